// A window on a source's characters, which knows where in the source it is.
import { badEncodingCause, notUtf8Cause } from '../../errors/causes.js';
import { excerpt } from '../../errors/excerpt.js';
import { foreignFormat, likelyEncoding, unmarkedEncoding } from '../../errors/foreign.js';
import { JsonError, type JsonErrorCode, START } from '../../errors/json-error.js';
import { Position } from '../../native/events.js';
import type { StreamSettings } from '../../stream/settings.js';
import { type ByteReader, openSource } from '../../stream/source.js';
import { findInvalidUtf8 } from '../../text/utf8.js';

export type InputSettings = Pick<StreamSettings, 'encoding' | 'strict' | 'maxBytes' | 'onFault' | 'onError' | 'signal'>;

/** Turns a `SourceText` into JSON. */
export interface Converter {
  /** Gives the JSON for all that is complete in the window, and drops that from it. Text before a fault comes first. */
  convert(): Iterable<string>;
  readonly skipped: number;
}

/** So much JSON is gathered before it is passed on. */
export const PIECE_LENGTH = 1 << 18;
/** The most characters of a row, a string or a comment. It is what bounds the memory after a quote that never closes. */
export const LONGEST_ITEM = 32 << 20;

const READ_BYTES = 1 << 16;
const CONTEXT = 256;
/** Enough of the bytes that are not UTF-8 to guess what they are. */
const SAMPLE_BYTES = 24;

export function countLineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** @internal */
export class SourceText {
  readonly reader: ByteReader;
  text = '';
  /** Whether the source ends with `text`. */
  isLast = false;

  private readonly position = new Position();
  /** The index in `text` that `position` and the reader's origin have reached. */
  private reached = 0;
  private before = '';
  private hasBegun = false;
  private readonly buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  /** The bytes at the buffer's start that are not decoded yet. */
  private held = 0;
  /** What ends the text. It waits until all before it has been converted. */
  private fault: (() => unknown) | undefined;

  constructor(source: unknown, settings: InputSettings) {
    this.reader = openSource(source, settings);
  }

  /** Whether `text` is all that could be read before a fault, which the next `readMore` throws. */
  get isCutShort(): boolean {
    return this.fault !== undefined;
  }

  /** At least doubles the window, so that an item that is scanned anew each time costs no more than twice its length. */
  async readMore(): Promise<void> {
    if (this.fault) throw this.fault();
    const wanted = 2 * this.text.length;
    try {
      do {
        const count = await this.reader.read(this.buffer, this.held);
        this.decode(this.buffer.subarray(0, this.held + count), count === 0);
      } while (this.text.length <= Math.min(wanted, LONGEST_ITEM) && !this.isLast && !this.fault);
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      this.fault = () => this.errorAt(this.text.length, error.code, error.reason);
    }
  }

  /** Lets go of the text before `index`. */
  drop(index: number): void {
    this.advanceTo(index);
    this.before = this.textBefore(index);
    this.text = this.text.slice(index);
    this.reached = 0;
  }

  /** Places must be asked for in ascending order. */
  errorAt(index: number, code: JsonErrorCode, reason: string, pointer = '', record?: number): JsonError {
    this.advanceTo(index);
    const { line, column } = this.position;
    const around = excerpt(Buffer.from(this.textBefore(index)), Buffer.from(this.text.slice(index, index + CONTEXT)));
    const place = { offset: this.reader.origin.offset, line, column, pointer, excerpt: around };
    return new JsonError(code, reason, place, record);
  }

  private textBefore(index: number): string {
    return (this.before + this.text.slice(Math.max(0, index - CONTEXT), index)).slice(-CONTEXT);
  }

  private advanceTo(index: number): void {
    const utf8 = Buffer.from(this.text.slice(this.reached, index));
    this.position.advance(utf8);
    this.reader.origin.advance(utf8);
    this.reached = index;
  }

  /** Its errors get their place from `readMore`. */
  private decode(bytes: Buffer, isEnd: boolean): void {
    this.held = bytes.length;
    if (!this.hasBegun) {
      if (bytes.length < SAMPLE_BYTES && !isEnd) return;
      this.hasBegun = true;
      const other = foreignFormat(bytes);
      if (other) throw new JsonError('UNEXPECTED_TOKEN', `The input is not text but ${other}`, START);
      const wide = unmarkedEncoding(bytes);
      if (wide) throw new JsonError(...notUtf8Cause(wide), START);
    }
    const bad = findInvalidUtf8(bytes);
    const end = bad < 0 ? bytes.length : bad;
    this.text += bytes.toString('utf8', 0, end);
    this.held -= end;
    if (this.held >= (isEnd ? 1 : SAMPLE_BYTES)) throw this.undecodable(bytes.subarray(end));
    bytes.copyWithin(0, end);
    this.isLast = isEnd;
  }

  private undecodable(bytes: Buffer): JsonError {
    const { badEncoding, isTrusted } = this.reader;
    if (badEncoding !== undefined) return new JsonError(...badEncodingCause(badEncoding), START);
    if (isTrusted) return new JsonError('INVALID_UTF8', 'The text holds half of a surrogate pair', START);
    return new JsonError(...notUtf8Cause(likelyEncoding(bytes)), START);
  }
}
