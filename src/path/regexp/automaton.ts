// Thompson's construction: a pattern as a graph of states, of which several can be live at once.
import type { CharacterSet } from './character-set.js';
import type { Pattern } from './parser.js';

/** A `Set` takes one character. The others take none: a fork goes both ways, and an anchor only at its place. */
export enum Type {
  Set,
  Fork,
  Start,
  End,
  Accept,
}

/** A state is a place in each of the arrays. The accepting one comes first. */
export const ACCEPT = 0;

export interface Automaton {
  readonly entry: number;
  readonly types: readonly Type[];
  readonly next: readonly number[];
  /** A fork's other way. */
  readonly other: readonly number[];
  readonly sets: readonly (CharacterSet | undefined)[];
}

export function toAutomaton(whole: Pattern): Automaton {
  const types: Type[] = [];
  const nexts: number[] = [];
  const others: number[] = [];
  const sets: (CharacterSet | undefined)[] = [];

  function add(type: Type, next = ACCEPT, other = ACCEPT, set?: CharacterSet): number {
    nexts.push(next);
    others.push(other);
    sets.push(set);
    return types.push(type) - 1;
  }

  /** The way in to `pattern`, which then leads to `next`. */
  function link(pattern: Pattern, next: number): number {
    switch (pattern.type) {
      case 'set':
        return add(Type.Set, next, ACCEPT, pattern.set);
      case 'sequence':
        return pattern.of.reduceRight((rest, part) => link(part, rest), next);
      case 'choice':
        return pattern.of.map((branch) => link(branch, next)).reduce((left, right) => add(Type.Fork, left, right));
      case 'repeat':
        return linkRepeat(pattern.of, pattern.min, pattern.max, next);
      default:
        return add(pattern.type === 'start' ? Type.Start : Type.End, next);
    }
  }

  function linkRepeat(body: Pattern, min: number, max: number, next: number): number {
    let entry = next;
    let required = min;
    if (max === Infinity) {
      const loop = add(Type.Fork, ACCEPT, next);
      const first = link(body, loop);
      nexts[loop] = first;
      entry = required-- > 0 ? first : loop;
    } else {
      for (let copy = min; copy < max; copy++) entry = add(Type.Fork, link(body, entry), next);
    }
    for (; required > 0; required--) entry = link(body, entry);
    return entry;
  }

  return { entry: link(whole, add(Type.Accept)), types, next: nexts, other: others, sets };
}
