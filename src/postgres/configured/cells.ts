// Writes the cells of rows as CSV. Text is always in quotes, so no row can read as the end of the data.
import { bareEnd } from '../../document/scalars.js';
import { Kind, type Tape } from '../../document/tape.js';
import { kindOf } from '../../input/bytes.js';
import { decodeText } from '../../native/nodes.js';
import { minify } from '../../text/format.js';
import { stringify } from '../../text/stringify.js';
import type { Encoding } from '../config/model.js';
import { BadValue } from '../config/transformations.js';
import { COMMA, LINE_FEED, QUOTE } from '../csv.js';
import { unstorable } from '../errors.js';
import { marksOf, wordsOf } from './words.js';

const [SPACE, BACKSLASH] = [0x20, 0x5c];
const [POINT, ZERO, NINE, LETTER_E, LETTER_F, LETTER_T] = [0x2e, 0x30, 0x39, 0x65, 0x66, 0x74];
/** More than a bigint has. */
const MOST_DIGITS = 24;
const SHORT_STRING = 1024;

/** As it was written, without white space. */
export function jsonAt(tape: Tape, node: number): string {
  const text = decodeText(tape.bytes, tape.start(node), tape.end(node), false);
  return tape.kind(node) >= Kind.Array && /\s/.test(text) ? minify(text) : text;
}

export const textAt = (tape: Tape, node: number): string =>
  tape.kind(node) === Kind.String ? tape.string(node) : jsonAt(tape, node);

/** The integer that a number is exactly, if it is one. */
function wholeDigits(number: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(number) as string[];
  const digits = whole + fraction;
  const point = Math.max(whole.length + Number(exponent), 0);
  if (point > MOST_DIGITS || /[1-9]/.test(digits.slice(point))) return undefined;
  return sign + (digits.slice(0, point).padEnd(point, '0') || '0');
}

const element = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
const notAList = (found: string): BadValue => new BadValue(`the column is an array, but the value is ${found}`);

/** PostgreSQL's literal for an array. */
export function arrayAt(tape: Tape, items: Iterable<number>, encoding: Encoding): string {
  const elements = Array.from(items, (item) => {
    if (tape.kind(item) === Kind.Null) return 'NULL';
    if (encoding === 'json array') return element(jsonAt(tape, item));
    return tape.kind(item) === Kind.Array ? arrayAt(tape, tape.children(item), encoding) : element(textAt(tape, item));
  });
  return `{${elements.join(',')}}`;
}

function jsonOf(value: unknown): string {
  try {
    const json = stringify(value);
    if (json !== undefined) return json;
  } catch (cause) {
    throw new BadValue('the result of the transformation cannot be written as JSON', { cause });
  }
  throw new BadValue(`the result of the transformation is ${kindOf(value)}`);
}

function textOf(value: unknown, encoding: Encoding): string {
  if (encoding === 'json') return jsonOf(value);
  if (encoding !== 'text') {
    if (!Array.isArray(value)) throw notAList(kindOf(value));
    const elements = Array.from(value, (item) => {
      if (item === null || item === undefined) return 'NULL';
      if (encoding === 'json array') return element(jsonOf(item));
      return Array.isArray(item) ? textOf(item, encoding) : element(textOf(item, 'text'));
    });
    return `{${elements.join(',')}}`;
  }
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw new BadValue('the result of the transformation is an invalid Date');
    return value.toISOString();
  }
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`;
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : jsonOf(value);
}

/** Each cell is followed by a comma, and `endRow` replaces the last. */
export class Cells {
  size = 0;
  bytes: Buffer = Buffer.allocUnsafe(2 * SHORT_STRING);
  private words = wordsOf(this.bytes);
  /** The text that was last copied from. */
  private text = this.bytes;
  private textWords = this.words;

  addNull(): void {
    this.reserve(1)[this.size++] = COMMA;
  }

  addText(text: string): void {
    const reason = unstorable(text);
    if (reason) throw new BadValue(`the text ${reason}`);
    const cell = `"${text.replaceAll('"', '""')}",`;
    this.size += this.reserve(Buffer.byteLength(cell)).write(cell, this.size);
  }

  /** Takes the result of a transformation. */
  addValue(value: unknown, encoding: Encoding): void {
    if (value === null || value === undefined) this.addNull();
    else this.addText(textOf(value, encoding));
  }

  /** Takes any node but a null. */
  addNode(tape: Tape, node: number, encoding: Encoding): void {
    const kind = tape.kind(node);
    if (encoding === 'json' || (encoding === 'text' && kind >= Kind.Array)) this.copyJson(tape, node);
    else if (encoding === 'text') this.addScalar(tape, node) || this.addText(tape.string(node));
    else if (kind === Kind.Array) this.addText(arrayAt(tape, tape.children(node), encoding));
    else throw notAList('not a list');
  }

  /** The short way to a column of the encoding 'text'. Returns false for a null, and for what needs `addNode`. */
  addScalar({ bytes, words }: Tape, node: number): boolean {
    const start = words[node];
    const first = bytes[start];
    if (first === QUOTE) return this.copyString(bytes, start);
    if (first > NINE && first !== LETTER_T && first !== LETTER_F) return false;
    this.copyBare(bytes, start);
    return true;
  }

  /** For a column of integers, which would refuse 1.0 and 1e3. Returns false for all but a whole number. */
  addWhole(tape: Tape, node: number): boolean {
    const text = tape.bytes;
    const start = tape.start(node);
    if (text[start] > NINE || text[start] === QUOTE) return false;
    const out = this.reserve(MOST_DIGITS + 2);
    let { size } = this;
    let at = start;
    do out[size++] = text[at++];
    while (text[at] >= ZERO && text[at] <= NINE && at - start <= MOST_DIGITS);
    if (text[at] === POINT || (text[at] | 0x20) === LETTER_E) {
      const digits = wholeDigits(jsonAt(tape, node));
      if (digits !== undefined) this.size += out.write(`${digits},`, this.size);
      return digits !== undefined;
    }
    if (at - start > MOST_DIGITS) return false;
    out[size] = COMMA;
    this.size = size + 1;
    return true;
  }

  /** Adds cells that it has already. */
  repeat(start: number, end: number): void {
    const out = this.reserve(end - start);
    for (let at = start; at < end; at++) out[this.size++] = out[at];
  }

  endRow(): void {
    this.bytes[this.size - 1] = LINE_FEED;
  }

  /** Moves all that was written into a buffer of `size` bytes. */
  readonly take = (into: Buffer): void => {
    this.bytes.copy(into, 0, 0, this.size);
    this.size = 0;
  };

  /** A number and a literal are CSV as they stand. */
  private copyBare(text: Buffer, start: number): void {
    const end = bareEnd(text, start);
    const out = this.reserve(end - start + 1);
    let { size } = this;
    for (let at = start; at < end; at++) out[size++] = text[at];
    out[size] = COMMA;
    this.size = size + 1;
  }

  /** So is a string with no escapes. Returns false for any other, and for a long one. */
  private copyString(text: Buffer, start: number): boolean {
    if (text !== this.text) [this.text, this.textWords] = [text, wordsOf(text)];
    const out = this.reserve(SHORT_STRING + 3);
    const { textWords, words } = this;
    const end = Math.min(start + SHORT_STRING, text.length);
    let { size } = this;
    let at = start + 1;
    out[size++] = QUOTE;
    for (; at + 4 <= end; at += 4, size += 4) {
      const word = textWords.getInt32(at, true);
      if ((marksOf(word, QUOTE) | marksOf(word, BACKSLASH)) !== 0) break;
      words.setInt32(size, word, true);
    }
    for (let byte = 0; byte !== QUOTE; at++) {
      byte = text[at];
      if (byte === BACKSLASH || at >= end) return false;
      out[size++] = byte;
    }
    out[size] = COMMA;
    this.size = size + 1;
    return true;
  }

  /** Without its white space. The text of a file has no raw NUL or surrogate. */
  private copyJson(tape: Tape, node: number): void {
    const text = tape.bytes;
    const start = tape.start(node);
    const end = tape.end(node);
    const out = this.reserve(2 * (end - start) + 3);
    let { size } = this;
    out[size++] = QUOTE;
    for (let at = start, isInString = false, isEscaped = false; at < end; at++) {
      const byte = text[at];
      if (byte === QUOTE) {
        out[size++] = QUOTE;
        if (!isEscaped) isInString = !isInString;
      }
      isEscaped = byte === BACKSLASH && !isEscaped;
      if (isInString || byte > SPACE) out[size++] = byte;
    }
    out[size++] = QUOTE;
    out[size] = COMMA;
    this.size = size + 1;
  }

  private reserve(more: number): Buffer {
    const wanted = this.size + more;
    if (wanted > this.bytes.length) this.grow(wanted + (wanted >>> 1));
    return this.bytes;
  }

  private grow(length: number): void {
    this.bytes = Buffer.concat([this.bytes.subarray(0, this.size)], length);
    this.words = wordsOf(this.bytes);
  }
}
