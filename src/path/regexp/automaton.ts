// Thompson's construction: a pattern as a graph of states, of which several can be live at once.
import type { CharacterSet } from './character-set.js';
import type { Pattern } from './parser.js';

export class State {
  /** The last round of the matcher that reached it. */
  round = 0;

  constructor(
    readonly id: number,
    /** A `set` takes one character. The others take none: a fork goes both ways, and an anchor only at its place. */
    readonly type: 'set' | 'fork' | 'start' | 'end' | 'accept',
    public next: State | undefined,
    readonly other: State | undefined,
    readonly set: CharacterSet | undefined,
  ) {}
}

export interface Automaton {
  entry: State;
  accept: State;
  size: number;
}

export function toAutomaton(whole: Pattern): Automaton {
  let count = 0;
  const add = (type: State['type'], next?: State, other?: State, set?: CharacterSet): State =>
    new State(count++, type, next, other, set);

  /** The way in to `pattern`, which then leads to `next`. */
  function link(pattern: Pattern, next: State): State {
    switch (pattern.type) {
      case 'set':
        return add('set', next, undefined, pattern.set);
      case 'sequence':
        return pattern.of.reduceRight((rest, part) => link(part, rest), next);
      case 'choice':
        return pattern.of.map((branch) => link(branch, next)).reduce((left, right) => add('fork', left, right));
      case 'repeat':
        return linkRepeat(pattern.of, pattern.min, pattern.max, next);
      default:
        return add(pattern.type, next);
    }
  }

  function linkRepeat(body: Pattern, min: number, max: number, next: State): State {
    let entry = next;
    let required = min;
    if (max === Infinity) {
      const loop = add('fork', undefined, next);
      loop.next = link(body, loop);
      entry = required-- > 0 ? loop.next : loop;
    } else {
      for (let copy = min; copy < max; copy++) entry = add('fork', link(body, entry), next);
    }
    for (; required > 0; required--) entry = link(body, entry);
    return entry;
  }

  const accept = add('accept');
  const entry = link(whole, accept);
  return { entry, accept, size: count };
}
