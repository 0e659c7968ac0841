const SHORT_COPY = 128;

/** Bytes that are appended to, with the number encodings that Parquet, ORC and Avro share. All are little-endian. */
export class ByteBuffer {
  bytes = Buffer.alloc(0);
  view: DataView = dataViewOf(this.bytes);
  length = 0;

  /** Makes room for `count` more bytes. That may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.length + count, Math.ceil(1.5 * this.bytes.length), 64));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = dataViewOf(larger);
  }

  /** A view, which the next change spoils. */
  content(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** The content, as `content` gives it, and empties the buffer. */
  take(): Buffer {
    const content = this.content();
    this.length = 0;
    return content;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  int32(value: number): void {
    this.reserve(4);
    this.view.setInt32(this.length, value, true);
    this.length += 4;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Appends a range. A loop beats making a view of a short one. */
  copy(from: DataView, start: number, end: number): void {
    if (end - start > SHORT_COPY) {
      this.append(new Uint8Array(from.buffer, from.byteOffset + start, end - start));
      return;
    }
    this.reserve(end - start);
    const { view } = this;
    let to = this.length;
    let at = start;
    for (; at + 4 <= end; at += 4, to += 4) view.setInt32(to, from.getInt32(at, true), true);
    for (; at < end; at++) view.setUint8(to++, from.getUint8(at));
    this.length = to;
  }

  /** A whole number from 0 to 2^53, seven bits a byte. */
  varint(value: number): void {
    this.varint64(value | 0, Math.floor(value / 2 ** 32));
  }

  /** The same for an unsigned 64-bit integer, given as its halves. */
  varint64(lowHalf: number, highHalf: number): void {
    this.reserve(10);
    const { bytes } = this;
    let low = lowHalf;
    for (let high = highHalf; high !== 0 || (low & ~0x7f) !== 0; high >>>= 7) {
      bytes[this.length++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
    }
    bytes[this.length++] = low;
  }

  /** A signed 64-bit integer as a varint, with its sign moved to the lowest bit. */
  zigzag(low: number, high: number): void {
    const sign = high >> 31;
    this.varint64((low << 1) ^ sign, ((high << 1) | (low >>> 31)) ^ sign);
  }
}

export function dataViewOf(array: ArrayBufferView): DataView {
  return new DataView(array.buffer, array.byteOffset, array.byteLength);
}

/** Each 64-bit value as its low and its high half, which spares a BigInt for each cell. */
export function halvesOf(values: BigInt64Array | Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** Flags of 0 and 1, eight to a byte, the first in the lowest bit. */
export function packedBits(flags: Uint8Array): Uint8Array {
  const packed = new Uint8Array((flags.length + 7) >> 3);
  for (let at = 0; at < flags.length; at++) packed[at >> 3] |= flags[at] << (at & 7);
  return packed;
}
