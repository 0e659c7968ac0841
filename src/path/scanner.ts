import { Cursor } from './cursor.js';
import { pathFault } from './fault.js';

const BLANKS = /[ \t\n\r]*/y;
const NAME = /[A-Za-z_\u0080-\ud7ff\ue000-\u{10ffff}][\w\u0080-\ud7ff\ue000-\u{10ffff}]*/uy;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const UNESCAPED = /[ !#-&(-[\]-\ud7ff\ue000-\u{10ffff}]+/uy;
const UNICODE_ESCAPE = /\\u[0-9a-fA-F]{4}/y;
const ESCAPES = new Map([...'bfnrt/\\'].map((letter, index) => [letter, '\b\f\n\r\t/\\'[index]]));

/** Reads the tokens of a JSONPath. Each reader gives `undefined` if its kind of token does not start here. */
export class Scanner extends Cursor {
  fail(reason: string, offset: number = this.at): never {
    throw pathFault(this.text, offset, reason);
  }

  expected(what: string): never {
    this.fail(this.atEnd ? `it ends where ${what} should follow` : `expected ${what}`);
  }

  skipBlanks(): void {
    this.read(BLANKS);
  }

  /** Moves past `word` and the blanks on both sides of it, or else only past the blanks. */
  takesSpaced(word: string): boolean {
    this.skipBlanks();
    if (!this.takes(word)) return false;
    this.skipBlanks();
    return true;
  }

  name(): string | undefined {
    return this.read(NAME);
  }

  /** An index, or a part of a slice. */
  integer(): number | undefined {
    const start = this.at;
    const text = this.read(/-?\d+/y);
    if (text === undefined) return undefined;
    if (/^(?:-0|0\d)/.test(text)) this.fail('an index has no leading zero, and is not -0', start);
    if (!Number.isSafeInteger(Number(text))) this.fail('an index must be within ±(2^53 - 1)', start);
    return Number(text);
  }

  /** As it is written. */
  number(): string | undefined {
    const start = this.at;
    const text = this.read(/[-+.\d][-+.\w]*/y);
    if (text !== undefined && !NUMBER.test(text)) this.fail('a number must be written as in JSON', start);
    return text;
  }

  string(): string | undefined {
    const start = this.at;
    const quote = this.read(/['"]/y);
    if (quote === undefined) return undefined;
    let value = '';
    while (!this.takes(quote)) {
      if (this.atEnd) this.fail('this string has no closing quote', start);
      value += this.sees('\\') ? this.escape(quote) : (this.read(UNESCAPED) ?? this.read(/['"]/y) ?? this.badUnit());
    }
    return value;
  }

  private badUnit(): never {
    this.fail(
      this.text[this.at] < ' ' ? 'a control character in a string must be escaped' : 'half of a surrogate pair',
    );
  }

  private escape(quote: string): string {
    const start = this.at;
    const letter = this.text[start + 1];
    const simple = letter === quote ? quote : ESCAPES.get(letter);
    if (simple !== undefined) {
      this.at += 2;
      return simple;
    }
    if (letter !== 'u') this.fail('unknown escape; a backslash itself, as in a pattern, is written \\\\', start);
    let character = this.escapedUnit() ?? this.fail('\\u takes four hexadecimal digits', start);
    if (/[\ud800-\udbff]/.test(character)) character += this.escapedUnit() ?? '';
    if (/\p{Cs}/u.test(character)) this.fail('half of a surrogate pair', start);
    return character;
  }

  private escapedUnit(): string | undefined {
    const text = this.read(UNICODE_ESCAPE);
    return text && String.fromCharCode(Number.parseInt(text.slice(2), 16));
  }
}
