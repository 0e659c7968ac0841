// Parquet's hybrid of run lengths and bit-packing, for definition levels and dictionary indexes.
import type { ByteBuffer } from '../byte-buffer.js';

type Values = Uint8Array | Uint16Array;

const GROUP = 8;
const SHORTEST_RUN = 16;

/** Packs whole groups. */
function pack(out: ByteBuffer, values: Values, start: number, end: number, width: number): void {
  if (start === end) return;
  const groups = (end - start) / GROUP;
  out.varint(2 * groups + 1);
  out.reserve(groups * width);
  const { bytes } = out;
  let to = out.length;
  let held = 0;
  let heldBits = 0;
  for (let at = start; at < end; at++) {
    held |= values[at] << heldBits;
    for (heldBits += width; heldBits >= 8; heldBits -= 8, held >>>= 8) bytes[to++] = held;
  }
  out.length = to;
}

export function writeRun(out: ByteBuffer, value: number, count: number, width: number): void {
  out.varint(2 * count);
  out.byte(value);
  if (width > 8) out.byte(value >> 8);
}

/** Appends values of `width` bits, from 1 to 16. Nothing is padded, so more may follow. */
export function writeHybrid(out: ByteBuffer, values: Values, width: number): void {
  let packFrom = 0;
  for (let at = 0; at < values.length; ) {
    const value = values[at];
    let end = at + 1;
    while (end < values.length && values[end] === value) end++;
    if (end - at < SHORTEST_RUN && at + GROUP <= values.length) {
      at += GROUP;
      continue;
    }
    pack(out, values, packFrom, at, width);
    writeRun(out, value, end - at, width);
    packFrom = at = end;
  }
  pack(out, values, packFrom, values.length, width);
}
