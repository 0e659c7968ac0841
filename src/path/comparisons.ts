// A comparison as a closure, chosen by what its two sides are.
import { Key } from '../document/key.js';
import { Kind, NONE } from '../document/tape.js';
import { Order, orderOf } from './order.js';
import type { Literal, Operator } from './syntax.js';
import { compareNodes, compareScalars } from './values.js';
import type { Lookup, Test } from './walks.js';

/** An operand that is ready to run. */
export type Side = Literal | { type: 'node'; find: Lookup } | { type: 'count'; find: Lookup };

const OUTCOMES: Record<Operator, number> = {
  '==': Order.Equal,
  '!=': Order.Less | Order.Greater | Order.Apart,
  '<': Order.Less,
  '<=': Order.Less | Order.Equal,
  '>': Order.Greater,
  '>=': Order.Greater | Order.Equal,
};
const MIRRORED: Record<Operator, Operator> = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const RANKS: Record<Side['type'], number> = { node: 0, count: 1, literal: 2 };

export function toComparison(left: Side, operator: Operator, right: Side): Test {
  if (RANKS[left.type] > RANKS[right.type]) return toComparison(right, MIRRORED[operator], left);
  const wanted = OUTCOMES[operator];
  if (left.type === 'literal') {
    const holds = (compareLiterals(left, right as Literal) & wanted) !== 0;
    return () => holds;
  }
  const { find } = left;
  if (right.type === 'literal') {
    return left.type === 'node' ? nodeWithLiteral(find, operator, right) : countWithLiteral(find, wanted, right);
  }
  const findOther = right.find;
  if (right.type === 'node') {
    return (tape, node) => (compareNodes(tape, find(tape, node), findOther(tape, node)) & wanted) !== 0;
  }
  const isCount = left.type === 'count';
  return (tape, node) => {
    const found = find(tape, node);
    const count = findOther(tape, node);
    let order = Order.Apart;
    if (found === NONE || count === NONE) order = found === count ? Order.Equal : Order.Apart;
    else if (isCount) order = orderOf(found, count);
    else if (tape.kind(found) === Kind.Number) order = orderOf(tape.number(found), count);
    return (order & wanted) !== 0;
  };
}

function kindOf({ json, string }: Literal): Kind {
  if (string !== undefined) return Kind.String;
  return json === 'null' ? Kind.Null : json === 'true' ? Kind.True : json === 'false' ? Kind.False : Kind.Number;
}

function compareLiterals(a: Literal, b: Literal): Order {
  const kind = kindOf(a);
  return kind === kindOf(b) ? compareScalars(kind, Buffer.from(a.json), 0, Buffer.from(b.json), 0) : Order.Apart;
}

function countWithLiteral(find: Lookup, wanted: number, literal: Literal): Test {
  const isNumber = kindOf(literal) === Kind.Number;
  const value = Number(literal.json);
  return (tape, node) => {
    const count = find(tape, node);
    return ((isNumber && count !== NONE ? orderOf(count, value) : Order.Apart) & wanted) !== 0;
  };
}

/** What most filters are made of, so the commonest kinds have closures of their own. */
function nodeWithLiteral(find: Lookup, operator: Operator, literal: Literal): Test {
  const wanted = OUTCOMES[operator];
  const ifApart = operator === '!=';
  const kind = kindOf(literal);
  if (literal.string !== undefined && (operator === '==' || operator === '!=')) {
    const key = new Key(literal.string);
    return (tape, node) => {
      const found = find(tape, node);
      return (found !== NONE && tape.kind(found) === Kind.String && tape.spells(found, key)) !== ifApart;
    };
  }
  const value = Number(literal.json);
  if (kind === Kind.Number && literal.json.length <= 15 && Math.abs(value) <= Number.MAX_SAFE_INTEGER) {
    return (tape, node) => {
      const found = find(tape, node);
      if (found === NONE || tape.kind(found) !== Kind.Number) return ifApart;
      return (orderOf(tape.number(found), value) & wanted) !== 0;
    };
  }
  const bytes = Buffer.from(literal.json);
  return (tape, node) => {
    const found = find(tape, node);
    if (found === NONE || tape.kind(found) !== kind) return ifApart;
    return (compareScalars(kind, tape.bytes, tape.start(found), bytes, 0) & wanted) !== 0;
  };
}
