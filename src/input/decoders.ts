// Decoders from other encodings. None of them ever puts U+FFFD in place of what it cannot read.

/** Takes the bytes of one text in order. */
export interface Decoder {
  /** The characters that this chunk completes, up to the first invalid bytes. */
  decode(chunk: Uint8Array, isLast: boolean): string;
  /** Whether invalid bytes were met. The decoder is then of no more use. */
  readonly hasFailed: boolean;
}

/** The standard name for a label, or undefined if this Node cannot decode it. */
export function encodingName(label: string): string | undefined {
  const utf32 = /^utf-?32-?([lb]e)?$/i.exec(label.trim());
  if (utf32) return `utf-32${utf32[1]?.toLowerCase() ?? 'le'}`;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The encoding that a byte-order mark at the start of `bytes` names, and the mark's length. */
export function markOf(bytes: Uint8Array): [encoding: string, length: number] | undefined {
  const [a, b, c, d] = bytes.subarray(0, 4);
  if (a === 0xef && b === 0xbb && c === 0xbf) return ['utf-8', 3];
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? ['utf-32le', 4] : ['utf-16le', 2];
  if (a === 0xfe && b === 0xff) return ['utf-16be', 2];
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return ['utf-32be', 4];
  return undefined;
}

const LONE_SURROGATE = /\p{Cs}/u;

/** UTF-16 and UTF-32. Node has no decoder for the second, and its first cannot say where it failed. */
class UnicodeDecoder implements Decoder {
  hasFailed = false;
  private rest: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly unitSize: 2 | 4,
    private readonly isBigEndian: boolean,
  ) {}

  decode(chunk: Uint8Array, isLast: boolean): string {
    const bytes = Buffer.concat([this.rest, chunk]);
    let end = bytes.length - (bytes.length % this.unitSize);
    const lastHighByte = bytes[end - (this.isBigEndian ? 2 : 1)];
    if (this.unitSize === 2 && (lastHighByte & 0xfc) === 0xd8) end -= 2;
    this.rest = bytes.subarray(end);
    const text = this.unitSize === 2 ? this.decode16(bytes.subarray(0, end)) : this.decode32(bytes.subarray(0, end));
    if (isLast && this.rest.length > 0) this.hasFailed = true;
    return text;
  }

  private decode16(bytes: Buffer): string {
    const text = (this.isBigEndian ? bytes.swap16() : bytes).toString('utf16le');
    const bad = text.search(LONE_SURROGATE);
    this.hasFailed = bad >= 0;
    return bad < 0 ? text : text.slice(0, bad);
  }

  // In place: no character is longer in UTF-16.
  private decode32(bytes: Buffer): string {
    let end = 0;
    for (let at = 0; at < bytes.length; at += 4) {
      const point = this.isBigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
      this.hasFailed = point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff);
      if (this.hasFailed) break;
      if (point > 0xffff) end = bytes.writeUInt16LE(0xd7c0 + (point >> 10), end);
      end = bytes.writeUInt16LE(point > 0xffff ? 0xdc00 + (point & 0x3ff) : point, end);
    }
    return bytes.toString('utf16le', 0, end);
  }
}

// Bytes 0x80 to 0x9F in the WHATWG Encoding Standard's index. Some versions of Node read them all as controls.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const windows1252: Decoder = {
  hasFailed: false,
  decode: (chunk) =>
    Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]),
};

/** A fatal TextDecoder would not say where it failed. Code pages have no U+FFFD of their own, so that marks the place. */
class LegacyDecoder implements Decoder {
  hasFailed = false;
  private readonly decoder;

  constructor(encoding: string) {
    this.decoder = new TextDecoder(encoding);
  }

  decode(chunk: Uint8Array, isLast: boolean): string {
    const text = this.decoder.decode(chunk, { stream: !isLast });
    const bad = text.indexOf('\ufffd');
    this.hasFailed = bad >= 0;
    return bad < 0 ? text : text.slice(0, bad);
  }
}

/** A new decoder for an encoding other than UTF-8, by its standard name. */
export function decoderFor(encoding: string): Decoder {
  if (encoding.startsWith('utf-')) return new UnicodeDecoder(encoding[4] === '1' ? 2 : 4, encoding.endsWith('be'));
  return encoding === 'windows-1252' ? windows1252 : new LegacyDecoder(encoding);
}
