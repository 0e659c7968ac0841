// Follows all the live states of an automaton at once, so it reads each character once and never goes back.
// It remembers where a character led, which makes the usual step one look-up.
import { JsonError, START } from '../../errors/json-error.js';
import type { Allowance } from './allowance.js';
import { type Automaton, type State, toAutomaton } from './automaton.js';
import { INVALID, parsePattern, TOO_LARGE, TOO_LARGE_REASON } from './parser.js';

/** The states that are live after some text. */
interface Front {
  /** Those that wait for a character or for the end, and the accepting one. */
  readonly states: State[];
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

export class Matcher {
  private readonly fronts = new Map<number, Front>();
  private first: Front | undefined = undefined;
  private remembered = 0;
  private round = 0;

  constructor(
    private readonly automaton: Automaton,
    private readonly whole: boolean,
    private readonly allowance: Allowance,
  ) {
    allowance.spend(automaton.size);
  }

  test(text: string): boolean {
    this.allowance.earn(text.length + 1);
    if (text === '') return this.accepts([this.automaton.entry], true);
    this.first ??= this.frontOf(this.reach([this.automaton.entry], true, false));
    let front = this.first;
    for (let at = 0; at < text.length && front.verdict === undefined; at++) {
      const point = text.codePointAt(at) as number;
      if (point > 0xffff) at++;
      front = (point < ASCII ? front.afterAscii[point] : front.afterOther?.get(point)) ?? this.advance(front, point);
    }
    front.acceptsAtEnd ??= this.accepts([...front.states], false);
    return front.acceptsAtEnd;
  }

  private accepts(seeds: State[], atStart: boolean): boolean {
    this.reach(seeds, atStart, true);
    return this.automaton.accept.round === this.round;
  }

  private advance(from: Front, point: number): Front {
    if (this.remembered > MAX_REMEMBERED) {
      this.fronts.clear();
      this.first = undefined;
      this.remembered = 0;
    }
    const seeds = this.whole ? [] : [this.automaton.entry];
    for (const state of from.states) if (state.set?.has(point)) seeds.push(state.next as State);
    const to = this.frontOf(this.reach(seeds, false, false));
    if (point < ASCII) {
      from.afterAscii[point] = to;
    } else {
      from.afterOther ??= new Map();
      from.afterOther.set(point, to);
      this.remembered += MAP_ENTRY_WORDS;
    }
    return to;
  }

  /** Where `pending`, which it empties, leads without a character. Stamps all it passes with a new round. */
  private reach(pending: State[], atStart: boolean, atEnd: boolean): State[] {
    const round = ++this.round;
    const reached: State[] = [];
    let visited = 0;
    for (let state = pending.pop(); state; state = pending.pop()) {
      if (state.round === round) continue;
      visited++;
      state.round = round;
      if (state.type === 'fork') pending.push(state.next as State, state.other as State);
      else if (state.type === 'start' ? atStart : state.type === 'end' && atEnd) pending.push(state.next as State);
      else if (state.type !== 'start') reached.push(state);
    }
    this.allowance.spend(visited);
    return reached;
  }

  /** Takes the result of the latest `reach`. */
  private frontOf(states: State[]): Front {
    let hash = 0;
    for (const { id } of states) hash = (hash + Math.imul(id + 1, Math.imul(id + 1, 0x9e3779b1) >>> 7)) & 0x3fffffff;
    const known = this.fronts.get(hash);
    if (known?.states.length === states.length && known.states.every(({ round }) => round === this.round)) return known;

    const isFound = !this.whole && this.automaton.accept.round === this.round;
    const verdict = isFound || (states.length === 0 ? false : undefined);
    const front = { states, verdict, acceptsAtEnd: verdict, afterAscii: new Array(ASCII), afterOther: undefined };
    this.fronts.set(hash, front);
    this.remembered += states.length + ASCII;
    return front;
  }
}

/** For `match` if `whole`, else for `search`. `undefined` if `source` is not an I-Regexp. */
export function toMatcher(source: string, whole: boolean, allowance: Allowance): Matcher | undefined {
  const pattern = parsePattern(source);
  if (pattern === TOO_LARGE) throw new JsonError('SIZE_LIMIT', `A pattern in the document ${TOO_LARGE_REASON}`, START);
  return pattern === INVALID ? undefined : new Matcher(toAutomaton(pattern), whole, allowance);
}
