// Rows as COPY reads them in CSV: a null is nothing, and text that is in quotes may hold line feeds.
import type { CopyData } from './connection/session.js';

export const [QUOTE, COMMA, LINE_FEED] = [0x22, 0x2c, 0x0a];

/** Where the row after the one that holds `start` begins. `start` is outside quotes. */
export function nextRow(text: Buffer, start: number): number {
  let at = start;
  for (let isQuoted = false; at < text.length; ) {
    const byte = text[at++];
    if (byte === QUOTE) isQuoted = !isQuoted;
    else if (byte === LINE_FEED && !isQuoted) break;
  }
  return at;
}

export function countRows(text: Buffer): number {
  let rows = 0;
  for (let at = 0; at < text.length; rows++) at = nextRow(text, at);
  return rows;
}

/** The rows in `[from, to)`, of `rows` in all. */
export async function* rowsBetween(data: CopyData, from: number, to: number, rows: number): CopyData {
  if (from === 0 && to === rows) return yield* data;
  let row = 0;
  for await (const chunk of data) {
    let start = 0;
    for (; row < from && start < chunk.length; row++) start = nextRow(chunk, start);
    let end = start;
    for (; row < to && end < chunk.length; row++) end = nextRow(chunk, end);
    if (end > start) yield chunk.subarray(start, end);
    if (row === to) return;
  }
}

/** Runs of at most `size` rows. Each has to be read to its end before the next is asked for. */
export async function* inBatches(data: CopyData, size: number): AsyncGenerator<CopyData> {
  const chunks = data[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  const hasMore = async (): Promise<boolean> => {
    if (rest.length === 0) rest = (await chunks.next()).value ?? rest;
    return rest.length > 0;
  };
  async function* batch(): CopyData {
    for (let left = size; left > 0 && (await hasMore()); ) {
      let end = 0;
      for (; left > 0 && end < rest.length; left--) end = nextRow(rest, end);
      yield rest.subarray(0, end);
      rest = rest.subarray(end);
    }
  }
  while (await hasMore()) yield batch();
}

/** Adds `shifts[n]` to the whole number in each row's nth cell. */
export function numberShifter(shifts: readonly number[]): (text: Buffer) => Buffer {
  const mostGrowth = 16 * shifts.length;
  let room = Buffer.alloc(0);
  return (text) => {
    let size = 0;
    for (let at = 0; at < text.length; ) {
      const end = nextRow(text, at);
      if (room.length < size + end - at + mostGrowth)
        room = Buffer.concat([room.subarray(0, size)], size + 2 * text.length + mostGrowth);
      const out = room;
      for (const shift of shifts) {
        let number = 0;
        for (; text[at] >= 0x30; at++) number = 10 * number + text[at] - 0x30;
        const digits = String(number + shift);
        for (let digit = 0; digit < digits.length; digit++) out[size++] = digits.charCodeAt(digit);
        out[size++] = text[at++];
      }
      while (at < end) out[size++] = text[at++];
    }
    return room.subarray(0, size);
  };
}
