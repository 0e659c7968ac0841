// Turns the chunks of one text into UTF-8, wherever they are cut.
import { kindOf, viewOf } from '../input/bytes.js';
import { type Decoder, decoderFor, markOf } from '../input/decoders.js';
import { markForbidden } from '../input/text.js';
import { encodeWtf8 } from '../input/wtf8.js';
import { findInvalidUtf8 } from '../text/utf8.js';
import { SourceCursor } from './origin.js';

export type Chunk = Uint8Array | string;

export interface ConverterSettings {
  readonly encoding: string;
  readonly strict: boolean;
}

const NOTHING: Uint8Array = Buffer.alloc(0);
const BAD_BYTE = Buffer.of(0xff);
const PARTIAL_MARK = /^(\xef\xbb?|\xff(\xfe\0?)?|\xfe|\0(\0\xfe?)?)$/;

/** A chunk as a string or a view, or a TypeError. */
export function chunkOf(value: unknown): Chunk {
  const chunk = typeof value === 'string' ? value : viewOf(value);
  if (chunk === undefined) throw new TypeError(`A chunk must be a string or bytes, but it is ${kindOf(value)}`);
  return chunk;
}

export function sliceOf(chunk: Chunk, from: number, to: number): Chunk {
  if (from === 0 && to >= chunk.length) return chunk;
  return typeof chunk === 'string' ? chunk.slice(from, to) : chunk.subarray(from, to);
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  return first.length === 0 ? second : second.length === 0 ? first : Buffer.concat([first, second]);
}

/**
 * Skips a byte-order mark, decodes other encodings and encodes strings. The first chunk that is not empty decides
 * whether the text counts as strings or as bytes. Bytes in UTF-8 pass through unchecked.
 */
export class ChunkConverter {
  readonly origin = new SourceCursor();
  /** Whether the text came from strings. It then needs no UTF-8 check, and may hold lone surrogates. */
  isTrusted = false;
  /** Set at bytes that are not valid in this encoding. The output then ends, with one 0xFF. */
  badEncoding: string | undefined;
  /** The size of the chunks so far. Strings count as their UTF-8. */
  bytesTaken = 0;

  private hasBegun = false;
  private encoding = 'utf-8';
  private decoder: Decoder | undefined;
  /** What may be the start of a mark; or, among strings, of a character. */
  private heldBytes = NOTHING;
  private heldSurrogate = '';

  constructor(private readonly settings: ConverterSettings) {}

  /** The UTF-8 that this chunk completes. It may be a view of the chunk, to which no reference is kept. */
  push(chunk: Chunk): Uint8Array {
    if (chunk.length === 0 || this.badEncoding !== undefined) return NOTHING;
    if (typeof chunk === 'string') return this.fromString(chunk);
    this.bytesTaken += chunk.length;
    return this.fromBytes(chunk, false);
  }

  /** What was held back. */
  end(): Uint8Array {
    return this.badEncoding === undefined ? this.fromBytes(NOTHING, true) : NOTHING;
  }

  private fromString(chunk: string): Uint8Array {
    let text = this.heldSurrogate + chunk;
    if (!this.hasBegun && this.heldBytes.length === 0) {
      this.hasBegun = this.isTrusted = true;
      this.origin.countStringUnits();
      if (text.charCodeAt(0) === 0xfeff) {
        if (this.settings.strict) throw markForbidden('Unicode');
        text = text.slice(1);
        this.origin.offset = 1;
        this.bytesTaken = 3;
      }
    }
    if (this.decoder) throw new TypeError(`A chunk is a string, but those before it were bytes in ${this.encoding}`);
    if (this.heldBytes.length > 0) return this.fail(NOTHING);
    const endsInHalf = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    this.heldSurrogate = endsInHalf ? text.slice(-1) : '';
    const utf8 = encodeWtf8(endsInHalf ? text.slice(0, -1) : text);
    this.bytesTaken += utf8.length;
    return utf8;
  }

  private fromBytes(chunk: Uint8Array, isLast: boolean): Uint8Array {
    if (!this.hasBegun) return this.begin(joined(this.heldBytes, chunk), isLast);
    if (this.heldSurrogate !== '') {
      const lone = encodeWtf8(this.heldSurrogate);
      this.heldSurrogate = '';
      this.bytesTaken += lone.length;
      return joined(lone, this.fromBytes(chunk, isLast));
    }
    if (this.isTrusted) return this.checked(joined(this.heldBytes, chunk), isLast);
    if (this.decoder === undefined) return chunk;
    this.origin.decoded(chunk);
    const utf8 = Buffer.from(this.decoder.decode(chunk, isLast));
    return this.decoder.hasFailed ? this.fail(utf8) : utf8;
  }

  private begin(head: Uint8Array, isLast: boolean): Uint8Array {
    if (!isLast && head.length < 4 && PARTIAL_MARK.test(String.fromCharCode(...head))) {
      this.heldBytes = new Uint8Array(head);
      return NOTHING;
    }
    const [encoding, markLength] = markOf(head) ?? [this.settings.encoding, 0];
    if (markLength > 0 && this.settings.strict) throw markForbidden(encoding);
    this.hasBegun = true;
    this.heldBytes = NOTHING;
    this.encoding = encoding;
    this.origin.offset = markLength;
    if (encoding !== 'utf-8') {
      this.decoder = decoderFor(encoding);
      this.origin.countBytesOf(encoding);
    }
    return this.fromBytes(head.subarray(markLength), isLast);
  }

  /** Bytes among strings: the reader trusts what it gets, so they are checked here. */
  private checked(bytes: Uint8Array, isLast: boolean): Uint8Array {
    const bad = findInvalidUtf8(bytes);
    const end = bad < 0 ? bytes.length : bad;
    const left = bytes.length - end;
    if (left > 0 && (isLast || left >= 4)) return this.fail(bytes.subarray(0, end));
    this.heldBytes = new Uint8Array(bytes.subarray(end));
    return bytes.subarray(0, end);
  }

  private fail(before: Uint8Array): Uint8Array {
    this.badEncoding = this.encoding;
    return joined(before, BAD_BYTE);
  }
}
