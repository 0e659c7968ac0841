// A parsed JSONPath. These types can hold only expressions that are well-typed (RFC 9535, section 2.4.3).

export interface Segment {
  descends: boolean;
  selectors: Selector[];
  /** Where it starts in the path. */
  offset: number;
}

export type Selector =
  | { type: 'name'; name: string }
  | { type: 'index'; index: number }
  | { type: 'wildcard' }
  | Slice
  | { type: 'filter'; condition: Condition };

export interface Slice {
  type: 'slice';
  start: number | undefined;
  end: number | undefined;
  step: number;
}

/** A query inside a filter. */
export interface Subquery {
  type: 'query';
  fromRoot: boolean;
  segments: Segment[];
}

export interface Literal {
  type: 'literal';
  /** As JSON. A number keeps its digits. */
  json: string;
  /** Its value, if it is a string. */
  string: string | undefined;
}

/** What can be compared. A subquery in this place is singular. */
export type Operand =
  | Literal
  | Subquery
  | { type: 'length'; of: Operand }
  | { type: 'count'; of: Subquery }
  | { type: 'value'; of: Subquery };

export type Operator = '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface Comparison {
  type: 'comparison';
  operator: Operator;
  left: Operand;
  right: Operand;
}

/** `match` if it is of the whole string, else `search`. */
export interface PatternTest {
  type: 'pattern';
  whole: boolean;
  subject: Operand;
  pattern: Operand;
}

/** What is true or false. A subquery in this place tests for existence. */
export type Condition =
  Subquery | Comparison | PatternTest | { type: 'not'; of: Condition } | { type: 'and' | 'or'; of: Condition[] };

/** Whether it selects one node at most. */
export function isSingular({ descends, selectors }: Segment): boolean {
  return !descends && selectors.length === 1 && (selectors[0].type === 'name' || selectors[0].type === 'index');
}

/** Whether its outcome depends on `@`. */
export function isRelative(expression: Condition | Operand): boolean {
  switch (expression.type) {
    case 'literal':
      return false;
    case 'query':
      return !expression.fromRoot;
    case 'comparison':
      return isRelative(expression.left) || isRelative(expression.right);
    case 'pattern':
      return isRelative(expression.subject) || isRelative(expression.pattern);
    case 'and':
    case 'or':
      return expression.of.some(isRelative);
    default:
      return isRelative(expression.of);
  }
}
