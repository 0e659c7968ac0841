import { ByteBuffer } from '../byte-buffer.js';

const MOST_ENTRIES = 2 ** 16;
/** Values that were made to collide end the dictionary, rather than make it slow. */
const MOST_PROBES = 64;

function hashOf(view: DataView, start: number, end: number): number {
  let hash = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

function isSame(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let at = 0;
  for (; at + 4 <= length; at += 4) if (a.getInt32(aStart + at, true) !== b.getInt32(bStart + at, true)) return false;
  for (; at < length; at++) if (a.getUint8(aStart + at) !== b.getUint8(bStart + at)) return false;
  return true;
}

/** The distinct values of a column chunk. Values come and stay in the PLAIN encoding: 8 bytes, or a length and text. */
export class Dictionary {
  readonly values = new ByteBuffer();
  size = 0;
  /** Where each entry starts in `values`, and where the last one ends. */
  private readonly starts = [0];
  /** An entry's index plus one, or 0. At most a quarter of the slots are used. */
  private slots = new Int32Array(16);

  constructor(
    private readonly isText: boolean,
    private readonly mostBytes: number,
  ) {}

  /**
   * The indexes of a page's values. If the page would bring too many new ones to be worth it, the result is undefined,
   * the entries are as they were, and no other page may be offered.
   */
  indexesOf(page: ByteBuffer, count: number): Uint16Array | undefined {
    const { size, isText } = this;
    const { view } = page;
    const mostEntries = Math.min(size + (count >> 1), MOST_ENTRIES);
    const indexes = new Uint16Array(count);
    for (let at = 0, done = 0; done < count; done++) {
      const end = at + (isText ? 4 + view.getInt32(at, true) : 8);
      const index = this.indexOf(view, at, end);
      if (index < 0 || this.size > mostEntries) {
        this.size = size;
        this.values.length = this.starts[size];
        return undefined;
      }
      indexes[done] = index;
      at = end;
    }
    return indexes;
  }

  /** Adds the value if it is new, or gives -1 if there is no room. */
  private indexOf(view: DataView, start: number, end: number): number {
    const { slots, starts, values } = this;
    const mask = slots.length - 1;
    let slot = hashOf(view, start, end) & mask;
    for (let probes = 0; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const index = slots[slot] - 1;
      // Text starts with its length, so texts of two lengths differ before either ends.
      if (isSame(view, start, values.view, starts[index], end - start)) return index;
      if (++probes > MOST_PROBES) return -1;
    }
    if (values.length + end - start > this.mostBytes) return -1;
    values.copy(view, start, end);
    starts.push(values.length);
    slots[slot] = ++this.size;
    if (4 * this.size > slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const { starts, values } = this;
    const slots = new Int32Array(2 * this.slots.length);
    const mask = slots.length - 1;
    for (let index = 0; index < this.size; index++) {
      let slot = hashOf(values.view, starts[index], starts[index + 1]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = index + 1;
    }
    this.slots = slots;
  }
}
