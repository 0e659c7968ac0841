// The part of a stream's text that is in memory: what the last pass still needs, and then what has arrived since.
import { JsonError, START } from '../errors/json-error.js';

/** Large enough to make up for handing it to another thread, and small enough to stay in a cache. */
export const CHUNK = 1 << 20;

export const MOST_BYTES = 2 ** 32 - 1;

/** A buffer to read into, from `at`. The space before is for the text that is kept, so that new text is never copied. */
export interface Room {
  readonly buffer: Buffer;
  readonly at: number;
}

export class TextWindow {
  text: Buffer = Buffer.alloc(0);
  /** The offset in the stream's UTF-8 of the start of `text`. */
  start = 0;
  /** One is being read into, one split, and one built from. */
  private readonly rooms: (Room | undefined)[] = [undefined, undefined, undefined];
  private turn = 0;
  /** Holds `text` while a record is too long for the rooms. */
  private overflow: Buffer | undefined = undefined;

  constructor(holdsOneMore = false) {
    if (holdsOneMore) this.rooms.push(undefined);
  }

  /** Room for at least `size` bytes. It overwrites the oldest room's text. */
  room(size: number): Room {
    this.turn = (this.turn + 1) % this.rooms.length;
    let room = this.rooms[this.turn];
    if (!room || room.buffer.length - room.at < size) {
      const at = Math.max(1024, size >>> 2);
      room = { buffer: Buffer.allocUnsafeSlow(at + size), at };
      this.rooms[this.turn] = room;
    }
    return room;
  }

  /** Moves on without new text. */
  drop(count: number): void {
    this.text = this.text.subarray(count);
    this.start += count;
  }

  /** Appends the bytes that were read into a room. The text from before stays as it is. */
  add({ buffer, at }: Room, count: number): void {
    const kept = this.text;
    if (kept.length <= at) {
      buffer.set(kept, at - kept.length);
      this.text = buffer.subarray(at - kept.length, at + count);
      this.overflow = undefined;
      return;
    }
    const size = kept.length + count;
    if (size > MOST_BYTES) throw new JsonError('SIZE_LIMIT', 'A record is larger than 4 GiB', START);
    let from = kept.byteOffset;
    if (kept.buffer !== this.overflow?.buffer || from + size > this.overflow.length) {
      this.overflow = Buffer.allocUnsafeSlow(Math.min(2 * size, MOST_BYTES));
      this.overflow.set(kept);
      from = 0;
    }
    this.overflow.set(buffer.subarray(at, at + count), from + kept.length);
    this.text = this.overflow.subarray(from, from + size);
  }
}
