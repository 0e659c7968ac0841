import type { ColumnType, Vector } from '../../columns.js';
import { ByteBuffer, dataViewOf, halvesOf } from '../byte-buffer.js';
import { Bits, writeIntegers } from './run-lengths.js';

export enum StreamKind {
  Present = 0,
  Data = 1,
  Length = 2,
  Secondary = 5,
}

/** ORC counts seconds from here. */
const EPOCH_SECONDS = Date.UTC(2015, 0, 1) / 1000;

/** A timestamp's seconds, and its nanoseconds with their six zeros counted, less one, in the lowest three bits. */
function splitTimestamp(milliseconds: number): [seconds: bigint, nanoseconds: bigint] {
  const fraction = milliseconds - 1000 * Math.floor(milliseconds / 1000);
  return [BigInt(Math.trunc(milliseconds / 1000) - EPOCH_SECONDS), BigInt(fraction && (fraction << 3) | 5)];
}

/** The streams of one column in one stripe, in the DIRECT encoding. */
export class StripeColumn {
  /** The rows that have a value. */
  count = 0;
  private rows = 0;
  private readonly present = new Bits();
  private readonly booleans = new Bits();
  private readonly data = new ByteBuffer();
  /** The lengths of text, or the nanoseconds of timestamps. */
  private readonly second = new ByteBuffer();

  constructor(private readonly type: ColumnType) {}

  get heldBytes(): number {
    return this.present.heldBytes + this.booleans.heldBytes + this.data.length + this.second.length;
  }

  /** `scratch` has room for two integers a row. */
  add(vector: Vector, rows: number, scratch: Int32Array): void {
    const { present } = vector;
    let count = 0;
    for (let row = 0; row < rows; row++) {
      this.present.add(present[row]);
      count += present[row];
    }
    this.rows += rows;
    this.count += count;
    if (count === 0) return;
    const halves = scratch.subarray(0, 2 * count);
    if ('offsets' in vector) {
      const { offsets } = vector;
      for (let row = 0, to = 0; row < rows; row++) {
        if (!present[row]) continue;
        halves[to++] = offsets[row + 1] - offsets[row];
        halves[to++] = 0;
      }
      this.data.append(vector.bytes.subarray(0, offsets[rows]));
      writeIntegers(this.second, halves, false);
    } else if (vector.type === 'boolean') {
      for (let row = 0; row < rows; row++) if (present[row]) this.booleans.add(vector.values[row]);
    } else {
      const all = halvesOf(vector.values);
      for (let row = 0, to = 0; row < rows; row++) {
        if (!present[row]) continue;
        halves[to++] = all[2 * row];
        halves[to++] = all[2 * row + 1];
      }
      if (vector.type === 'double') this.data.copy(dataViewOf(halves), 0, halves.byteLength);
      else if (vector.type === 'int64') writeIntegers(this.data, halves, true);
      else this.addTimestamps(new BigInt64Array(halves.buffer, 0, count));
    }
  }

  streams(): [kind: StreamKind, content: Buffer][] {
    const { type } = this;
    const streams: [StreamKind, Buffer][] = [];
    if (this.count < this.rows) streams.push([StreamKind.Present, this.present.encoded()]);
    streams.push([StreamKind.Data, type === 'boolean' ? this.booleans.encoded() : this.data.content()]);
    if (type === 'timestamp') streams.push([StreamKind.Secondary, this.second.content()]);
    if (type === 'text' || type === 'json' || type === 'decimal')
      streams.push([StreamKind.Length, this.second.content()]);
    return streams;
  }

  private addTimestamps(seconds: BigInt64Array): void {
    const nanoseconds = new BigInt64Array(seconds.length);
    for (let at = 0; at < seconds.length; at++) [seconds[at], nanoseconds[at]] = splitTimestamp(Number(seconds[at]));
    writeIntegers(this.data, halvesOf(seconds), true);
    writeIntegers(this.second, halvesOf(nanoseconds), false);
  }
}
