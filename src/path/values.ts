// What filters ask about the value of a node, answered without building it.
import { Key } from '../document/key.js';
import { MemberTable } from '../document/members.js';
import { Kind, NONE, type Nodes, type Tape } from '../document/tape.js';
import { compareNumbers, compareStrings, needsDecoding, Order } from './order.js';
import { checkPending } from './room.js';

/** Either may be NONE, which equals only itself. */
export function compareNodes(tape: Tape, a: number, b: number): Order {
  if (a === b) return Order.Equal;
  if (a === NONE || b === NONE) return Order.Apart;
  const kind = tape.kind(a);
  if (kind !== tape.kind(b)) return Order.Apart;
  if (kind >= Kind.Array) return areContainersEqual(tape, a, b) ? Order.Equal : Order.Apart;
  return compareScalars(kind, tape.bytes, tape.start(a), tape.bytes, tape.start(b));
}

/** Two of one kind. */
export function compareScalars(kind: Kind, a: Buffer, aStart: number, b: Buffer, bStart: number): Order {
  if (kind === Kind.Number) return compareNumbers(a, aStart, b, bStart);
  return kind === Kind.String ? compareStrings(a, aStart, b, bStart) : Order.Equal;
}

function areContainersEqual(tape: Tape, first: number, second: number): boolean {
  const pending = [first, second];
  while (pending.length > 0) {
    const b = pending.pop() as number;
    const a = pending.pop() as number;
    const left = tape.children(a);
    let right = tape.children(b);
    if (left.length !== right.length) return false;
    if (tape.kind(a) === Kind.Object) right = pairMembers(tape, left, right);
    for (let index = 0; index < left.length; index++) {
      const ours = left[index];
      const theirs = right[index];
      if (theirs !== NONE && tape.kind(ours) >= Kind.Array && tape.kind(ours) === tape.kind(theirs)) {
        checkPending(pending.push(ours, theirs));
      } else if (compareNodes(tape, ours, theirs) !== Order.Equal) {
        return false;
      }
    }
  }
  return true;
}

/** For each member of `left`, the one of `right` with its name, or NONE. */
function pairMembers(tape: Tape, left: Nodes, right: Nodes): Nodes {
  // A key is the string node before its member.
  let same = 0;
  while (same < left.length && compareNodes(tape, left[same] - 1, right[same] - 1) === Order.Equal) same++;
  if (same === left.length) return right;
  const byName = new MemberTable(tape, right);
  const paired = new Int32Array(left.length);
  return paired.map((_, index) => byName.find(new Key(tape.keyOf(left[index]))) ?? NONE);
}

/** The code points of a string or the children of a container. NONE for anything else. */
export function lengthOf(tape: Tape, node: number): number {
  if (node === NONE) return NONE;
  const kind = tape.kind(node);
  if (kind === Kind.Object) return tape.children(node).length;
  let length = 0;
  if (kind === Kind.Array) {
    for (let item = node + 2, end = tape.next(node) - 1; item < end; item = tape.next(item)) length++;
    return length;
  }
  if (kind !== Kind.String) return NONE;
  const { bytes } = tape;
  for (let at = tape.start(node) + 1; bytes[at] !== 0x22; at++) {
    if (needsDecoding(bytes[at])) return countCodePoints(tape.string(node));
    if ((bytes[at] & 0xc0) !== 0x80) length++;
  }
  return length;
}

export function countCodePoints(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; count++) at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  return count;
}
