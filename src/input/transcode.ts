import { JsonError, START } from '../errors/json-error.js';
import { decoderFor } from './decoders.js';

const CHUNK = 1 << 16;
const MOST_BYTES = 2 ** 32 - 1;

/** Where a text came from, if its offsets are not the input's. */
export interface TextOrigin {
  readonly encoding: string;
  readonly isCutShort: boolean;
  detached(): TextOrigin;
  offsetOf(target: number): number;
}

/** The bytes that a text in another encoding came from. */
export class Transcoded implements TextOrigin {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    readonly encoding: string,
    /** Whether the UTF-8 is only the text up to invalid bytes, and then 0xFF, at which the engine fails if not before. */
    readonly isCutShort: boolean,
  ) {}

  /** The same, on a copy of the bytes. */
  detached(): Transcoded {
    return new Transcoded(new Uint8Array(this.bytes), this.start, this.encoding, this.isCutShort);
  }

  /** The offset in the original bytes of an offset in the UTF-8. */
  offsetOf(target: number): number {
    // Chunks find the neighbourhood, and then single bytes the place.
    const near = this.reach(target, this.bytes.length);
    return this.reach(target, Math.max(this.start, near - 2 * CHUNK));
  }

  /** Decodes in chunks up to `bytewiseFrom`, then byte by byte, and returns how far it took to give `target` bytes. */
  private reach(target: number, bytewiseFrom: number): number {
    const decoder = decoderFor(this.encoding);
    let at = this.start;
    for (let given = 0; given < target && at < this.bytes.length && !decoder.hasFailed; ) {
      const end = at < bytewiseFrom ? Math.min(at + CHUNK, bytewiseFrom) : at + 1;
      given += Buffer.byteLength(decoder.decode(this.bytes.subarray(at, end), false));
      at = end;
    }
    return at;
  }
}

/** The bytes from `start` on as UTF-8. */
export function transcode(bytes: Uint8Array, start: number, encoding: string): [utf8: Buffer, origin: Transcoded] {
  const decoder = decoderFor(encoding);
  const pieces = Array.from({ length: Math.ceil((bytes.length - start) / CHUNK) }, (_, index) => {
    const at = start + index * CHUNK;
    return Buffer.from(
      decoder.hasFailed ? '' : decoder.decode(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length),
    );
  });
  if (pieces.reduce((size, { length }) => size + length, 0) >= MOST_BYTES) {
    throw new JsonError('SIZE_LIMIT', 'As UTF-8, the input is larger than 4 GiB', START);
  }
  const { hasFailed } = decoder;
  return [
    Buffer.concat(hasFailed ? [...pieces, Buffer.of(0xff)] : pieces),
    new Transcoded(bytes, start, encoding, hasFailed),
  ];
}
