// Numbers a table's natural keys in the order in which they first come, which is the order of a new table's ids.
// A key is its cells as they are sent. Keys that are written alike are equal for the database too; the reverse is for
// the database to say, as with 1 and 1.0.
import { randomInt } from 'node:crypto';

const MOST_BYTES = 64 << 20;
const SEED = randomInt(2 ** 31);

/** The memory that is left for all the indexes of a load. */
export class Allowance {
  bytes = MOST_BYTES;
}

function hashOf(text: Buffer, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ text[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

export class KeyIndex {
  size = 0;
  hasRepeats = false;
  /** False once it has run out of memory, and has stopped taking keys. */
  isWhole = true;
  /** Key number `n`, from 1, is `texts[ends[n - 1]..ends[n]]`. */
  private texts = Buffer.alloc(64);
  private ends = new Uint32Array(4);
  /** Open addressing, at most half full: a key's number, or 0. */
  private slots = new Uint32Array(8);
  private found = 0;

  constructor(private readonly allowance: Allowance) {}

  add(text: Buffer, start: number, end: number): void {
    if (!this.isWhole || !this.makeRoom(end - start)) return;
    const slot = this.slotOf(text, start, end);
    if (this.slots[slot] !== 0) {
      this.hasRepeats = true;
      return;
    }
    const { texts } = this;
    let to = this.ends[this.size];
    for (let at = start; at < end; at++) texts[to++] = text[at];
    this.slots[slot] = ++this.size;
    this.ends[this.size] = to;
  }

  /** The key's number, or 0. */
  find(text: Buffer, start: number, end: number): number {
    // Nested rows name their records in turn, and trying those first spares a miss of the cache.
    const { found } = this;
    if (found > 0 && this.isKey(found, text, start, end)) return found;
    const isNext = found < this.size && this.isKey(found + 1, text, start, end);
    this.found = isNext ? found + 1 : this.slots[this.slotOf(text, start, end)];
    return this.found;
  }

  private slotOf(text: Buffer, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = hashOf(text, start, end) & mask;
    while (slots[slot] !== 0 && !this.isKey(slots[slot], text, start, end)) slot = (slot + 1) & mask;
    return slot;
  }

  private isKey(number: number, text: Buffer, start: number, end: number): boolean {
    const { ends, texts } = this;
    let own = ends[number - 1];
    if (ends[number] - own !== end - start) return false;
    let at = start;
    while (at < end && text[at] === texts[own++]) at++;
    return at === end;
  }

  private makeRoom(keyBytes: number): boolean {
    const wanted = this.ends[this.size] + keyBytes;
    if (wanted > this.texts.length) {
      if (!this.spend(2 * wanted - this.texts.length)) return false;
      this.texts = Buffer.concat([this.texts], 2 * wanted);
    }
    if (this.size + 1 < this.ends.length) return true;
    if (!this.spend(this.ends.byteLength + this.slots.byteLength)) return false;
    const ends = new Uint32Array(2 * this.ends.length);
    const slots = new Uint32Array(2 * ends.length);
    const mask = slots.length - 1;
    ends.set(this.ends);
    for (let number = 1; number <= this.size; number++) {
      let slot = hashOf(this.texts, ends[number - 1], ends[number]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = number;
    }
    [this.ends, this.slots] = [ends, slots];
    return true;
  }

  private spend(bytes: number): boolean {
    this.isWhole = bytes <= this.allowance.bytes;
    if (this.isWhole) this.allowance.bytes -= bytes;
    return this.isWhole;
  }
}
