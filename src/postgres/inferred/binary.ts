// Rows in COPY's binary format, which the server reads in two thirds of the time that CSV takes. A row is its number of
// cells, and a cell is its size, or -1 for a null, and then its bytes. All is big-endian. The types have to be exact.
import type { Batch, Vector } from '../../tables/columns.js';

/** PostgreSQL counts microseconds from the year 2000. */
const EPOCH_MS = BigInt(Date.UTC(2000, 0));
const LONG_TEXT = 128;

type TextVector = Extract<Vector, { offsets: Int32Array }>;

/** The rows in `[first, first + places.length)` of a batch, and where each one's next cell goes. */
interface Cursor {
  readonly out: Buffer;
  readonly view: DataView;
  readonly first: number;
  readonly places: Uint32Array;
}

function addSizes(vector: Vector, first: number, sizes: Uint32Array): void {
  const { present } = vector;
  if ('offsets' in vector) {
    const { offsets } = vector;
    for (let at = 0; at < sizes.length; at++) sizes[at] += 4 + offsets[first + at + 1] - offsets[first + at];
  } else {
    const width = vector.type === 'boolean' ? 1 : 8;
    for (let at = 0; at < sizes.length; at++) sizes[at] += 4 + width * present[first + at];
  }
}

function writeTexts({ present, offsets, bytes }: TextVector, { out, view, first, places }: Cursor): void {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < places.length; at++) {
    let from = offsets[first + at];
    const end = offsets[first + at + 1];
    let to = places[at] + 4;
    view.setInt32(to - 4, present[first + at] ? end - from : -1);
    places[at] = to + end - from;
    if (end - from > LONG_TEXT) {
      bytes.copy(out, to, from, end);
      continue;
    }
    for (; from + 4 <= end; from += 4, to += 4) view.setInt32(to, words.getInt32(from, true), true);
    while (from < end) out[to++] = bytes[from++];
  }
}

function writeNumbers(
  present: Uint8Array,
  values: BigInt64Array | Float64Array,
  { view, first, places }: Cursor,
): void {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let at = 0; at < places.length; at++) {
    const row = first + at;
    const to = places[at];
    view.setInt32(to, present[row] ? 8 : -1);
    places[at] = to + 4 + 8 * present[row];
    if (!present[row]) continue;
    view.setInt32(to + 4, halves[2 * row + 1]);
    view.setInt32(to + 8, halves[2 * row]);
  }
}

function writeBooleans(present: Uint8Array, values: Uint8Array, { out, view, first, places }: Cursor): void {
  for (let at = 0; at < places.length; at++) {
    const row = first + at;
    view.setInt32(places[at], present[row] ? 1 : -1);
    if (present[row]) out[places[at] + 4] = values[row];
    places[at] += 4 + present[row];
  }
}

/** Takes no decimals. */
function write(vector: Vector, cursor: Cursor): void {
  if ('offsets' in vector) writeTexts(vector, cursor);
  else if (vector.type === 'boolean') writeBooleans(vector.present, vector.values, cursor);
  else if (vector.type !== 'timestamp') writeNumbers(vector.present, vector.values, cursor);
  else {
    const times = vector.values.map((milliseconds) => 1000n * (milliseconds - EPOCH_MS));
    writeNumbers(vector.present, times, cursor);
  }
}

/** The result writes the rows in `[first, end)` of a batch, each time in the same memory. */
export function binaryWriter(): (batch: Batch, first: number, end: number) => Buffer {
  let out = Buffer.alloc(0);
  return ({ vectors }, first, end) => {
    const places = new Uint32Array(end - first).fill(2);
    for (const vector of vectors) addSizes(vector, first, places);
    const size = places.reduce((sum, rowSize) => sum + rowSize, 0);
    if (out.length < size) out = Buffer.allocUnsafeSlow(size + (size >>> 2));
    const view = new DataView(out.buffer);
    for (let at = 0, start = 0; at < places.length; at++) {
      view.setInt16(start, vectors.length);
      start += places[at];
      places[at] = start - places[at] + 2;
    }
    for (const vector of vectors) write(vector, { out, view, first, places });
    return out.subarray(0, size);
  };
}
