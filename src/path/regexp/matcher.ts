// Follows all the live states of an automaton at once, so it reads each character once and never goes back.
// It remembers where a character led, which makes the usual step one look-up.
import { JsonError, START } from '../../errors/json-error.js';
import type { Allowance } from './allowance.js';
import { ACCEPT, type Automaton, Type, toAutomaton } from './automaton.js';
import { INVALID, parsePattern, sizeOf, TOO_LARGE, TOO_LARGE_REASON } from './parser.js';

/** The states that are live after some text. */
interface Front {
  /** Those that wait for a character or for the end, and the accepting one. */
  readonly states: number[];
  /** The answer, if no further text can change it. */
  readonly verdict: boolean | undefined;
  acceptsAtEnd: boolean | undefined;
  readonly afterAscii: (Front | undefined)[];
  afterOther: Map<number, Front> | undefined;
}

const ASCII = 128;

/** In words, roughly. A matcher that has remembered more starts afresh. */
const MAX_REMEMBERED = 2 ** 17;
const MAP_ENTRY_WORDS = 4;

/** What making these costs, in steps of the allowance. */
const FRONT_STEPS = 12;
const STATE_STEPS = 2;

export class Matcher {
  private readonly fronts = new Map<number, Front>();
  private first: Front | undefined = undefined;
  private remembered = 0;
  private round = 0;
  /** For each state, the last round that reached it. */
  private readonly rounds: number[];
  /** A stack. It starts with at most a seed for each state and the entry, and grows by one at each fork. */
  private readonly pending: number[];
  private readonly reached: number[];
  private reachedCount = 0;

  constructor(
    private readonly automaton: Automaton,
    private readonly whole: boolean,
    private readonly allowance: Allowance,
  ) {
    this.rounds = new Array(automaton.types.length).fill(0);
    this.reached = this.rounds.slice();
    this.pending = this.rounds.concat(this.rounds, [0]);
  }

  test(text: string): boolean {
    this.allowance.earn(text.length + 1);
    if (text === '') return this.accepts([this.automaton.entry], true);
    let front = this.first ?? this.begin();
    for (let at = 0; at < text.length && front.verdict === undefined; at++) {
      const point = text.codePointAt(at) as number;
      if (point > 0xffff) at++;
      front = (point < ASCII ? front.afterAscii[point] : front.afterOther?.get(point)) ?? this.advance(front, point);
    }
    front.acceptsAtEnd ??= this.accepts(front.states, false);
    return front.acceptsAtEnd;
  }

  private begin(): Front {
    this.pending[0] = this.automaton.entry;
    this.reach(1, true, false);
    this.first = this.reachedFront();
    return this.first;
  }

  private accepts(seeds: readonly number[], atStart: boolean): boolean {
    for (let index = 0; index < seeds.length; index++) this.pending[index] = seeds[index];
    this.reach(seeds.length, atStart, true);
    return this.rounds[ACCEPT] === this.round;
  }

  private advance(from: Front, point: number): Front {
    if (this.remembered > MAX_REMEMBERED) {
      this.fronts.clear();
      this.first = undefined;
      this.remembered = 0;
    }
    const { pending, allowance } = this;
    const { entry, next, sets } = this.automaton;
    const { states } = from;
    let seeds = 0;
    if (!this.whole) pending[seeds++] = entry;
    for (let index = 0; index < states.length; index++) {
      if (sets[states[index]]?.has(point, allowance)) pending[seeds++] = next[states[index]];
    }
    this.reach(seeds, false, false);
    const to = this.reachedFront();
    if (point < ASCII) {
      from.afterAscii[point] = to;
    } else {
      from.afterOther ??= new Map();
      from.afterOther.set(point, to);
      this.remembered += MAP_ENTRY_WORDS;
    }
    return to;
  }

  /** Lists in `reached` where the first `seeds` of `pending` lead without a character. Stamps all it passes. */
  private reach(seeds: number, atStart: boolean, atEnd: boolean): void {
    const { pending, reached, rounds } = this;
    const { types, next, other } = this.automaton;
    const round = ++this.round;
    let count = 0;
    let visited = 0;
    for (let top = seeds; top > 0; ) {
      const state = pending[--top];
      if (rounds[state] === round) continue;
      visited++;
      rounds[state] = round;
      const type = types[state];
      if (type === Type.Fork) {
        pending[top++] = next[state];
        pending[top++] = other[state];
      } else if (type === Type.Start ? atStart : type === Type.End && atEnd) {
        pending[top++] = next[state];
      } else if (type !== Type.Start) {
        reached[count++] = state;
      }
    }
    this.reachedCount = count;
    this.allowance.spend(visited);
  }

  /** The front for the latest `reach`. */
  private reachedFront(): Front {
    const { reached, reachedCount: count, rounds, round } = this;
    let hash = 0;
    for (let index = 0; index < count; index++) {
      const id = reached[index] + 1;
      hash = (hash + Math.imul(id, Math.imul(id, 0x9e3779b1) >>> 7)) & 0x3fffffff;
    }
    const known = this.fronts.get(hash);
    if (known?.states.length === count && known.states.every((state) => rounds[state] === round)) return known;

    this.allowance.spend(FRONT_STEPS);
    const isFound = !this.whole && rounds[ACCEPT] === round;
    const verdict = isFound || (count === 0 ? false : undefined);
    const states = reached.slice(0, count);
    const front = { states, verdict, acceptsAtEnd: verdict, afterAscii: new Array(ASCII), afterOther: undefined };
    this.fronts.set(hash, front);
    this.remembered += count + ASCII;
    return front;
  }
}

/** For `match` if `whole`, else for `search`. `undefined` if `source` is not an I-Regexp. */
export function toMatcher(source: string, whole: boolean, allowance: Allowance): Matcher | undefined {
  const pattern = parsePattern(source);
  if (pattern === TOO_LARGE) throw new JsonError('SIZE_LIMIT', `A pattern in the document ${TOO_LARGE_REASON}`, START);
  if (pattern === INVALID) return undefined;
  allowance.earn(source.length);
  allowance.spend(STATE_STEPS * sizeOf(pattern));
  return new Matcher(toAutomaton(pattern), whole, allowance);
}
