// Segments and selectors as closures. Each hands the nodes it selects to the next, so no list is made between them.
import { Key } from '../document/key.js';
import { Kind, NONE, type Nodes, type Tape } from '../document/tape.js';
import { checkPending } from './room.js';
import { type Condition, isSingular, type Segment, type Selector, type Slice } from './syntax.js';

/** Takes a node, and returns true to end the whole walk. */
export type Visit = (tape: Tape, node: number) => boolean;

/** Whether a condition holds, with `node` as `@`. */
export type Test = (tape: Tape, node: number) => boolean;

/** Gives a node or a count, or NONE for the RFC's Nothing. */
export type Lookup = (tape: Tape, node: number) => number;

/** Follows segments that are all singular. */
export function toLookup(segments: readonly Segment[]): Lookup {
  const steps = segments.map(({ selectors: [selector] }) => toStep(selector));
  if (steps.length === 1) return steps[0];
  return (tape, start) => {
    let node = start;
    for (let index = 0; index < steps.length && node !== NONE; index++) node = steps[index](tape, node);
    return node;
  };
}

function toStep(selector: Selector): Lookup {
  if (selector.type === 'name') {
    const key = new Key(selector.name);
    return (tape, node) => (tape.kind(node) === Kind.Object ? tape.member(node, key) : NONE);
  }
  const { index } = selector as Selector & { type: 'index' };
  return (tape, node) => (tape.kind(node) === Kind.Array ? tape.item(node, index) : NONE);
}

/** Visits what the segments select, in order. */
export function toWalk(segments: readonly Segment[], last: Visit, toTest: (condition: Condition) => Test): Visit {
  let walk = last;
  for (let end = segments.length; end > 0; ) {
    // A run of singular segments is one loop, so the path to a node of any depth takes no stack.
    let start = end;
    while (start > 0 && isSingular(segments[start - 1])) start--;
    if (start < end) {
      walk = ifFound(toLookup(segments.slice(start, end)), walk);
    } else {
      const { descends, selectors } = segments[--start];
      const next = walk;
      const select = inTurn(selectors.map((selector) => toSelection(selector, next, toTest)));
      walk = descends ? (tape, node) => visitContainers(tape, node, select) : select;
    }
    end = start;
  }
  return walk;
}

function toSelection(selector: Selector, next: Visit, toTest: (condition: Condition) => Test): Visit {
  switch (selector.type) {
    case 'wildcard':
      return (tape, node) => visitChildren(tape, node, next);
    case 'slice':
      return (tape, node) => tape.kind(node) === Kind.Array && visitSlice(tape, tape.children(node), selector, next);
    case 'filter': {
      const test = toTest(selector.condition);
      const ifPassing: Visit = (tape, child) => test(tape, child) && next(tape, child);
      return (tape, node) => visitChildren(tape, node, ifPassing);
    }
    default:
      return ifFound(toStep(selector), next);
  }
}

function ifFound(lookup: Lookup, next: Visit): Visit {
  return (tape, node) => {
    const found = lookup(tape, node);
    return found !== NONE && next(tape, found);
  };
}

/** Calls each until one returns true. */
export function inTurn(visits: readonly Visit[]): Visit {
  if (visits.length === 1) return visits[0];
  return (tape, node) => {
    for (let index = 0; index < visits.length; index++) if (visits[index](tape, node)) return true;
    return false;
  };
}

function visitChildren(tape: Tape, node: number, visit: Visit): boolean {
  const kind = tape.kind(node);
  if (kind === Kind.Array) {
    for (let item = node + 2, end = tape.next(node) - 1; item < end; item = tape.next(item)) {
      if (visit(tape, item)) return true;
    }
  } else if (kind === Kind.Object) {
    for (const member of tape.children(node)) if (visit(tape, member)) return true;
  }
  return false;
}

function visitSlice(tape: Tape, items: Nodes, { start, end, step }: Slice, visit: Visit): boolean {
  if (step === 0) return false;
  const { length } = items;
  const lowest = step > 0 ? 0 : -1;
  const place = (index: number): number =>
    Math.min(Math.max(index < 0 ? index + length : index, lowest), length + lowest);
  const from = place(start ?? (step > 0 ? 0 : length));
  const to = place(end ?? (step > 0 ? length : -length - 1));
  for (let index = from; step > 0 ? index < to : index > to; index += step) if (visit(tape, items[index])) return true;
  return false;
}

/** `top` and the containers in it, each before what it holds. No selector finds anything in a scalar. */
function visitContainers(tape: Tape, top: number, visit: Visit): boolean {
  // Runs of siblings still to visit, each as its first node and a bound past its last.
  const runs = [top, top + 1];
  while (runs.length > 0) {
    const end = runs.pop() as number;
    let node = runs.pop() as number;
    while (node < end && tape.kind(node) < Kind.Array) node++;
    if (node >= end) continue;
    if (visit(tape, node)) return true;
    const after = tape.next(node);
    if (after < end) runs.push(after, end);
    if (tape.kind(node) === Kind.Array) {
      runs.push(node + 2, after - 1);
    } else if (holdsContainer(tape, node)) {
      const members = tape.children(node);
      for (let index = members.length - 1; index >= 0; index--) {
        if (tape.kind(members[index]) >= Kind.Array) checkPending(runs.push(members[index], members[index] + 1));
      }
    }
  }
  return false;
}

/** Much cheaper than resolving the object's members. */
function holdsContainer(tape: Tape, object: number): boolean {
  for (let member = object + 3, end = tape.next(object) - 1; member < end; member += 2) {
    if (tape.kind(member) >= Kind.Array) return true;
  }
  return false;
}
