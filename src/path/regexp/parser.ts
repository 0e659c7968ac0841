// I-Regexp (RFC 9485). Its grammar has `^` and `$` as plain characters, but the JSONPath compliance suite has them
// as anchors, and so do we.
import { Cursor } from '../cursor.js';
import { CharacterSet, category, type Member } from './character-set.js';

export type Pattern =
  | { type: 'set'; set: CharacterSet }
  | { type: 'start' | 'end' }
  | { type: 'sequence' | 'choice'; of: Pattern[] }
  | { type: 'repeat'; of: Pattern; min: number; max: number };

/** Bounds the states of the automaton, and so the work for each character of a text. */
const MAX_SIZE = 5000;
const MAX_GROUP_DEPTH = 100;

export const INVALID: unique symbol = Symbol('invalid');
export const TOO_LARGE: unique symbol = Symbol('too large');
export const TOO_LARGE_REASON: string = `is too large: the limits are ${MAX_SIZE} characters, with counted repeats written out, and groups ${MAX_GROUP_DEPTH} deep`;

const PLAIN = /[^.\\?*+{}()[\]|\p{Cs}]/uy;
const PLAIN_IN_CLASS = /[^-[\\\]\p{Cs}]/uy;
const ESCAPE = /\\[-()*+.?[\\\]^nrt{|}]/y;
const CONTROLS = new Map([...'nrt'].map((letter, index) => [`\\${letter}`, '\n\r\t'[index]]));
const LINE_ENDS: Member[] = [
  [0x0a, 0x0a],
  [0x0d, 0x0d],
];

export function parsePattern(source: string): Pattern | typeof INVALID | typeof TOO_LARGE {
  if (source.length > MAX_SIZE) return TOO_LARGE;
  try {
    const parser = new PatternParser(source);
    const pattern = parser.choice(0);
    if (!parser.atEnd) return INVALID;
    return sizeOf(pattern) > MAX_SIZE ? TOO_LARGE : pattern;
  } catch (refusal) {
    if (refusal === INVALID || refusal === TOO_LARGE) return refusal as typeof INVALID | typeof TOO_LARGE;
    throw refusal;
  }
}

/** No less than the states it needs. An empty group counts too, or repeating it would be free. */
export function sizeOf(pattern: Pattern): number {
  switch (pattern.type) {
    case 'sequence':
      return pattern.of.reduce((sum, part) => sum + sizeOf(part), 0) || 1;
    case 'choice':
      return pattern.of.reduce((sum, part) => sum + sizeOf(part) + 1, -1);
    case 'repeat': {
      const { of, min, max } = pattern;
      if (max === 0) return 1;
      return max === Infinity ? sizeOf(of) * Math.max(min, 1) + 1 : sizeOf(of) * max + (max - min);
    }
    default:
      return 1;
  }
}

function invalid(): never {
  throw INVALID;
}

class PatternParser extends Cursor {
  choice(depth: number): Pattern {
    if (depth > MAX_GROUP_DEPTH) throw TOO_LARGE;
    const branches: Pattern[] = [];
    do {
      const pieces: Pattern[] = [];
      while (!this.atEnd && !this.sees('|') && !this.sees(')')) pieces.push(this.quantified(this.atom(depth)));
      branches.push({ type: 'sequence', of: pieces });
    } while (this.takes('|'));
    return { type: 'choice', of: branches };
  }

  private quantified(of: Pattern): Pattern {
    if (this.takes('*')) return { type: 'repeat', of, min: 0, max: Infinity };
    if (this.takes('+')) return { type: 'repeat', of, min: 1, max: Infinity };
    if (this.takes('?')) return { type: 'repeat', of, min: 0, max: 1 };
    if (!this.takes('{')) return of;
    const min = this.count() ?? invalid();
    const max = this.takes(',') ? (this.count() ?? Infinity) : min;
    return min <= max && this.takes('}') ? { type: 'repeat', of, min, max } : invalid();
  }

  private count(): number | undefined {
    const digits = this.read(/\d+/y);
    return digits === undefined ? undefined : Math.min(Number(digits), Number.MAX_SAFE_INTEGER);
  }

  private atom(depth: number): Pattern {
    if (this.takes('^')) return { type: 'start' };
    if (this.takes('$')) return { type: 'end' };
    if (!this.takes('(')) return { type: 'set', set: this.set() };
    const group = this.choice(depth + 1);
    return this.takes(')') ? group : invalid();
  }

  private set(): CharacterSet {
    if (this.takes('.')) return new CharacterSet(LINE_ENDS, true);
    if (this.takes('[')) return this.bracketed();
    const named = this.category();
    if (named) return new CharacterSet([named]);
    const point = this.character(PLAIN);
    return new CharacterSet([[point, point]]);
  }

  private bracketed(): CharacterSet {
    const isNegated = this.takes('^');
    const members: Member[] = [];
    do {
      const isHyphen = (members.length === 0 || this.sees('-]')) && this.takes('-');
      members.push(isHyphen ? [0x2d, 0x2d] : (this.category() ?? this.range()));
    } while (!this.takes(']'));
    return new CharacterSet(members, isNegated);
  }

  private range(): Member {
    const first = this.character(PLAIN_IN_CLASS);
    const last = !this.sees('-]') && this.takes('-') ? this.character(PLAIN_IN_CLASS) : first;
    return first <= last ? [first, last] : invalid();
  }

  private category(): RegExp | undefined {
    const text = this.read(/\\[pP]\{\w+\}/y);
    return text === undefined ? undefined : (category(text.slice(3, -1), text[1] === 'P') ?? invalid());
  }

  private character(plain: RegExp): number {
    const escaped = this.read(ESCAPE);
    const character = escaped ? (CONTROLS.get(escaped) ?? escaped[1]) : this.read(plain);
    return character?.codePointAt(0) ?? invalid();
  }
}
