import type { Position } from './commits.js';

/** An entry is a key's hash, and its record's offset, size and number. Offset and number count from the stretch's. */
export const ENTRY_WORDS = 4;

/** A stretch of the log takes no more once it is this long, so that an offset in it fits a word. */
export const LONGEST_STRETCH = 2 ** 30;

/** An index's entries for a stretch of the log, in memory. Those of one hash are in the log's order. */
export class Entries {
  private size: number;

  constructor(
    readonly from: Position,
    public to: Position = from,
    private room: Uint32Array = new Uint32Array(0),
  ) {
    this.size = room.length;
  }

  get words(): Uint32Array {
    return this.room.subarray(0, this.size);
  }

  get count(): number {
    return this.size / ENTRY_WORDS;
  }

  get span(): number {
    return this.to.bytes - this.from.bytes;
  }

  /** Adds the next records, whose `bounds` count from `offset` in the log. `keys` are pairs of a hash and a record. */
  add(keys: Uint32Array, bounds: Uint32Array, offset: number): void {
    const bytes = offset - this.from.bytes;
    const records = this.to.records - this.from.records;
    let out = this.grow((keys.length / 2) * ENTRY_WORDS);
    const { room } = this;
    for (let at = 0; at < keys.length; at += 2, out += ENTRY_WORDS) {
      const record = keys[at + 1];
      room[out] = keys[at];
      room[out + 1] = bytes + bounds[2 * record];
      room[out + 2] = bounds[2 * record + 1] - bounds[2 * record];
      room[out + 3] = records + record;
    }
    this.to = { bytes: offset + bounds[bounds.length - 1] + 1, records: this.to.records + bounds.length / 2 };
  }

  /** Adds the stretch that follows. */
  extend(next: Entries): void {
    const bytes = next.from.bytes - this.from.bytes;
    const records = next.from.records - this.from.records;
    const start = this.grow(next.size);
    const { room, size } = this;
    room.set(next.words, start);
    for (let at = start; at < size; at += ENTRY_WORDS) {
      room[at + 1] += bytes;
      room[at + 3] += records;
    }
    this.to = next.to;
  }

  /** Returns where the new words start. */
  private grow(count: number): number {
    const { words } = this;
    this.size += count;
    if (this.size > this.room.length) {
      this.room = new Uint32Array(Math.max(this.size, Math.ceil(1.5 * words.length)));
      this.room.set(words);
    }
    return words.length;
  }
}
