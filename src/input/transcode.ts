import { decoderFor } from './decoders.js';

const CHUNK = 1 << 16;

/** A text in another encoding, as UTF-8. */
export class Transcoded {
  /** If `isCutShort`, the text up to the invalid bytes, and then 0xFF, at which the engine fails if not before. */
  readonly utf8: Buffer;
  readonly isCutShort: boolean;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    readonly encoding: string,
  ) {
    const decoder = decoderFor(encoding);
    const pieces = Array.from({ length: Math.ceil((bytes.length - start) / CHUNK) }, (_, index) => {
      const at = start + index * CHUNK;
      return Buffer.from(
        decoder.hasFailed ? '' : decoder.decode(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length),
      );
    });
    this.isCutShort = decoder.hasFailed;
    this.utf8 = Buffer.concat(this.isCutShort ? [...pieces, Buffer.of(0xff)] : pieces);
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
