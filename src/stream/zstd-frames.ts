// Follows the framing of zstd data (RFC 8878, section 3.1), without decoding it. Node's decoder can end quietly, both
// after the first frame of several and at data that is cut off, so it has to be told where frames end.

enum Field {
  Magic,
  SkippedSize,
  Descriptor,
  BlockHeader,
}

const FIELD_BYTES = [4, 4, 1, 3];

const isSkippableFrame = (magic: number): boolean => magic >>> 4 === 0x184d2a5;

export const isZstdMagic = (magic: number): boolean => magic === 0xfd2fb528 || isSkippableFrame(magic);

export class ZstdFrames {
  /** Whether something else was found where a frame should start. */
  hasStrayData = false;
  private field = Field.Magic;
  private value = 0;
  private valueBytes = 0;
  /** The bytes to pass before the field. */
  private gap = 0;
  private checksumBytes = 0;

  get isBetweenFrames(): boolean {
    return this.field === Field.Magic && this.valueBytes === 0 && this.gap === 0;
  }

  /** Takes bytes up to the end of a frame at most, and returns how many. */
  take(bytes: Uint8Array): number {
    let at = 0;
    do {
      if (this.gap > 0) {
        const count = Math.min(this.gap, bytes.length - at);
        this.gap -= count;
        at += count;
      } else {
        this.value += bytes[at++] * 256 ** this.valueBytes++;
        if (this.valueBytes === FIELD_BYTES[this.field]) this.finishField();
      }
    } while (at < bytes.length && !this.isBetweenFrames);
    return at;
  }

  // What is wrong inside a frame is left for the decoder to find.
  private finishField(): void {
    const { value } = this;
    this.value = this.valueBytes = 0;
    switch (this.field) {
      case Field.Magic:
        this.hasStrayData ||= !isZstdMagic(value);
        this.field = isSkippableFrame(value) ? Field.SkippedSize : Field.Descriptor;
        break;
      case Field.SkippedSize:
        this.gap = value;
        this.field = Field.Magic;
        break;
      case Field.Descriptor: {
        const singleSegment = (value >> 5) & 1;
        const windowBytes = 1 - singleSegment;
        this.gap = windowBytes + [0, 1, 2, 4][value & 3] + [singleSegment, 2, 4, 8][value >> 6];
        this.checksumBytes = value & 4;
        this.field = Field.BlockHeader;
        break;
      }
      case Field.BlockHeader: {
        const isRun = ((value >> 1) & 3) === 1;
        const isLast = (value & 1) === 1;
        this.gap = (isRun ? 1 : value >> 3) + (isLast ? this.checksumBytes : 0);
        if (isLast) this.field = Field.Magic;
      }
    }
  }
}
