// The least and the greatest value of a column chunk, by which readers skip row groups.
import type { ByteBuffer } from '../byte-buffer.js';

export type Kind = 'boolean' | 'int64' | 'double' | 'text';

/** Both as Parquet's statistics hold them. */
export type Bounds = readonly [least: Buffer, greatest: Buffer];

/** Whether the PLAIN value at `a` comes before the one at `b`. */
type Order = (view: DataView, a: number, b: number) => boolean;

const ORDERS: Readonly<Record<Exclude<Kind, 'boolean'>, Order>> = {
  int64(view, a, b) {
    const difference = view.getInt32(a + 4, true) - view.getInt32(b + 4, true);
    return difference === 0 ? view.getUint32(a, true) < view.getUint32(b, true) : difference < 0;
  },
  double: (view, a, b) => view.getFloat64(a, true) < view.getFloat64(b, true),
  text(view, a, b) {
    const aLength = view.getInt32(a, true);
    const bLength = view.getInt32(b, true);
    const end = 4 + Math.min(aLength, bLength);
    let at = 4;
    while (at + 4 <= end && view.getInt32(a + at, true) === view.getInt32(b + at, true)) at += 4;
    for (; at < end; at++) {
      const difference = view.getUint8(a + at) - view.getUint8(b + at);
      if (difference !== 0) return difference < 0;
    }
    return aLength < bLength;
  },
};

/** Cuts PLAIN values down to the least and the greatest, and appends those to `into`. */
export function keepExtremes(kind: Exclude<Kind, 'boolean'>, { view, length }: ByteBuffer, into: ByteBuffer): void {
  if (length === 0) return;
  const isBefore = ORDERS[kind];
  const endOf = (at: number): number => at + (kind === 'text' ? 4 + view.getInt32(at, true) : 8);
  let least = 0;
  let greatest = 0;
  for (let at = endOf(0); at < length; at = endOf(at)) {
    if (isBefore(view, greatest, at)) greatest = at;
    else if (isBefore(view, at, least)) least = at;
  }
  into.copy(view, least, endOf(least));
  into.copy(view, greatest, endOf(greatest));
}

/** Reads what `keepExtremes` appended to an empty buffer. */
export function boundsOf(kind: Kind, extremes: Buffer): Bounds | undefined {
  if (extremes.length === 0) return undefined;
  if (kind === 'text') {
    const middle = 4 + extremes.readInt32LE(0);
    return [extremes.subarray(4, middle), extremes.subarray(middle + 4)];
  }
  // The two zeros are equal, so the format asks for the lower and the higher one.
  if (kind === 'double' && extremes.readDoubleLE(0) === 0) extremes.writeDoubleLE(-0, 0);
  if (kind === 'double' && extremes.readDoubleLE(8) === 0) extremes.writeDoubleLE(0, 8);
  return [extremes.subarray(0, 8), extremes.subarray(8)];
}
