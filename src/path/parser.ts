// The grammar and the typing rules of RFC 9535.
import { parsePattern, TOO_LARGE, TOO_LARGE_REASON } from './regexp/parser.js';
import { Scanner } from './scanner.js';
import {
  type Condition,
  isSingular,
  type Operand,
  type Operator,
  type PatternTest,
  type Segment,
  type Selector,
  type Subquery,
} from './syntax.js';

/** Of parentheses, calls and segments that can select several nodes. Each is a level of recursion when it runs. */
const MAX_NESTING = 128;

/** What can stand alone in a filter, before its place says whether it must be an operand or a condition. */
type Term = Operand | PatternTest;

export function parsePath(text: string): Segment[] {
  return new Parser(text).wholePath();
}

export function parseFilter(text: string): Condition {
  return new Parser(text).wholeFilter();
}

class Parser extends Scanner {
  private nesting = 0;

  wholePath(): Segment[] {
    if (!this.takes('$'))
      this.fail(`a path starts with '$'${this.sees('/') ? '; this looks like a JSON Pointer' : ''}`);
    const segments = this.segments();
    if (this.atEnd) return segments;
    if (this.sees('-')) this.fail("a name with a '-' goes in brackets and quotes, as in ['a-b']");
    const end = this.at;
    this.skipBlanks();
    return this.atEnd ? this.fail('a path cannot end with white space', end) : this.expected("'.' or '['");
  }

  wholeFilter(): Condition {
    if (this.takesSpaced('?')) this.fail("leave out the '?' before this filter", this.text.indexOf('?'));
    const condition = this.condition();
    return this.atEnd ? condition : this.expected("an operator, such as '==' or '&&'");
  }

  private nest(offset: number): void {
    if (++this.nesting > MAX_NESTING) this.fail(`it is nested more than ${MAX_NESTING} levels deep`, offset);
  }

  private segments(): Segment[] {
    const outerNesting = this.nesting;
    const segments: Segment[] = [];
    for (let segment = this.segment(); segment; segment = this.segment()) {
      segments.push(segment);
      if (!isSingular(segment)) this.nest(segment.offset);
    }
    this.nesting = outerNesting;
    return segments;
  }

  private segment(): Segment | undefined {
    const start = this.at;
    this.skipBlanks();
    const offset = this.at;
    const descends = this.takes('..');
    if (this.takes('[')) return { descends, selectors: this.selectors(), offset };
    if (descends || this.takes('.')) return { descends, selectors: [this.shorthand()], offset };
    this.at = start;
    return undefined;
  }

  private shorthand(): Selector {
    if (this.takes('*')) return { type: 'wildcard' };
    const name = this.name();
    if (name !== undefined) return { type: 'name', name };
    if (/\d/.test(this.text.charAt(this.at))) this.fail("an index is written [0], and a name with a digit first ['0']");
    return this.expected("a name or '*'");
  }

  private selectors(): Selector[] {
    const selectors: Selector[] = [];
    this.skipBlanks();
    do selectors.push(this.selector());
    while (this.takesSpaced(','));
    return this.takes(']') ? selectors : this.expected("',' or ']'");
  }

  private selector(): Selector {
    if (this.takes('*')) return { type: 'wildcard' };
    if (this.takes('?')) return { type: 'filter', condition: this.nestedCondition() };
    const name = this.string();
    if (name !== undefined) return { type: 'name', name };
    const start = this.integer();
    if (this.takesSpaced(':')) {
      const end = this.integer();
      return { type: 'slice', start, end, step: (this.takesSpaced(':') ? this.integer() : undefined) ?? 1 };
    }
    if (start !== undefined) return { type: 'index', index: start };
    return this.expected("a name in quotes, an index, a slice, '*' or a '?' filter");
  }

  /** After a `?` or a `(`. */
  private nestedCondition(): Condition {
    this.nest(this.at - 1);
    this.skipBlanks();
    const condition = this.condition();
    this.nesting--;
    return condition;
  }

  /** Also moves past the blanks after it. */
  private condition(): Condition {
    return this.joined('or', '||', () => this.joined('and', '&&', () => this.basicCondition()));
  }

  private joined(type: 'and' | 'or', operator: string, part: () => Condition): Condition {
    const of = [part()];
    while (this.takesSpaced(operator)) of.push(part());
    if (this.sees(operator[0])) this.fail(`'${type}' is written '${operator}'`);
    return of.length === 1 ? of[0] : { type, of };
  }

  private basicCondition(): Condition {
    const isNegated = this.takesSpaced('!');
    const condition = this.takes('(') ? this.parenthesized() : this.testOrComparison(isNegated);
    return isNegated ? { type: 'not', of: condition } : condition;
  }

  private parenthesized(): Condition {
    const condition = this.nestedCondition();
    return this.takes(')') ? condition : this.expected("')'");
  }

  private testOrComparison(isNegated: boolean): Condition {
    const start = this.at;
    const term = this.term();
    const operator = this.operator();
    if (operator === undefined) {
      if (term.type === 'query' || term.type === 'pattern') return term;
      const what = term.type === 'literal' ? 'a literal' : `the result of ${term.type}()`;
      this.fail(`${what} must be compared with something`, start);
    }
    if (isNegated) this.fail("a comparison after '!' needs parentheses", start);
    return { type: 'comparison', operator, left: this.asOperand(term, start), right: this.operand() };
  }

  private operator(): Operator | undefined {
    this.skipBlanks();
    if (this.sees('=~')) this.fail("there is no '=~'; use match() or search()");
    const start = this.at;
    const text = this.read(/!?=+|[<>]=?/y);
    if (text === '=' || (text && text.length > 2)) this.fail("equality is written '==', and its opposite '!='", start);
    this.skipBlanks();
    return text as Operator | undefined;
  }

  private operand(): Operand {
    const start = this.at;
    return this.asOperand(this.term(), start);
  }

  private asOperand(term: Term, start: number): Operand {
    if (term.type === 'pattern') this.fail('match() and search() are tests, and give no value to compare', start);
    const plural = term.type === 'query' && term.segments.find((segment) => !isSingular(segment));
    if (plural) this.fail('one value is needed here, but this step can select several', plural.offset);
    return term;
  }

  private term(): Term {
    const query = this.subquery();
    if (query) return query;
    const string = this.string();
    const json = string === undefined ? this.number() : JSON.stringify(string);
    if (json !== undefined) return { type: 'literal', json, string };
    const start = this.at;
    const word = this.name();
    if (word === undefined) this.expected("'@', '$', a literal or a function");
    if (this.takes('(')) return this.call(word, start);
    if (word === 'true' || word === 'false' || word === 'null') return { type: 'literal', json: word, string };
    if (this.takesSpaced('(')) this.fail("a function's '(' must follow its name at once", start + word.length);
    return this.fail("unknown word; a member is written @.name, and a string 'in quotes'", start);
  }

  private subquery(): Subquery | undefined {
    const origin = this.read(/[@$]/y);
    return origin === undefined ? undefined : { type: 'query', fromRoot: origin === '$', segments: this.segments() };
  }

  private call(name: string, start: number): Term {
    this.nest(start);
    this.skipBlanks();
    const term = this.callArguments(name, start);
    if (this.takesSpaced(',')) this.fail(`too many arguments for ${name}()`);
    if (!this.takes(')')) this.expected("')'");
    this.nesting--;
    return term;
  }

  private callArguments(name: string, start: number): Term {
    switch (name) {
      case 'length':
        return { type: name, of: this.operand() };
      case 'count':
      case 'value':
        return {
          type: name,
          of: this.subquery() ?? this.fail(`${name}() takes a query, which starts with '@' or '$'`),
        };
      case 'match':
      case 'search':
        return { type: 'pattern', whole: name === 'match', subject: this.operand(), pattern: this.pattern(name) };
      default:
        return this.fail('unknown function; there are length(), count(), match(), search() and value()', start);
    }
  }

  private pattern(caller: string): Operand {
    if (!this.takesSpaced(',')) this.expected(`',' and the pattern for ${caller}()`);
    const start = this.at;
    const pattern = this.operand();
    if (pattern.type === 'literal' && parsePattern(pattern.string ?? '') === TOO_LARGE) {
      this.fail(`this pattern ${TOO_LARGE_REASON}`, start);
    }
    return pattern;
  }
}
