/// <reference lib="es2024.string" />
// Reshapes a list of documents: packs them into slices, and gives each result the kind of its item.
import { JsonError } from '../errors/json-error.js';
import { textOf } from '../input/text.js';
import { encodeWtf8 } from '../input/wtf8.js';
import { decodeText } from '../native/nodes.js';
import { Field } from '../native/reshaper.js';
import { ALWAYS_FITS, needRoom } from '../native/room.js';
import { isSource, reshapeDocument } from './document.js';
import { type Job, threadsOf } from './settings.js';
import { byShortcut } from './shortcuts.js';
import { type Piece, SLICE_BYTES, type Slice, SliceQueue } from './slices.js';
import { buildValue, isContainer, spell } from './values.js';

enum Kind {
  Bytes,
  String,
  Value,
  /** A value that needed no engine. */
  Done,
}

const STAND_IN = Buffer.from('0');

const MOST_RECORDS = 2048;
const LONGEST_TURN_MS = 3;

/** A value takes about this many times the room of its JSON, or less. */
const VALUE_GROWTH = 2;

function naming(index: number, error: unknown): unknown {
  if (error instanceof JsonError) return new JsonError(error.code, error.reason, error, index);
  return error instanceof TypeError ? new TypeError(`Item ${index}: ${error.message}`, { cause: error }) : error;
}

class Batch {
  readonly results: unknown[];
  private readonly kinds: Uint8Array;
  private readonly leaves = new Map<number, unknown[]>();
  /** What the results have taken since the heap was last looked at. */
  private heapBytes = 0;

  constructor(
    private readonly items: readonly unknown[],
    private readonly job: Job,
  ) {
    this.results = items.map(() => undefined);
    this.kinds = new Uint8Array(items.length);
  }

  *slices(): Generator<Slice> {
    const { items, kinds } = this;
    let held: Uint8Array | string | undefined;
    for (let index = 0; index < items.length; ) {
      const first = index;
      const records = new Uint32Array(Math.min(MOST_RECORDS, items.length - first) * Field.Count);
      let text: Uint8Array = Buffer.allocUnsafe(Math.min(SLICE_BYTES, 2048 * (items.length - first)));
      let size = 0;
      let at = 0;
      for (; at < records.length; at += Field.Count, index++) {
        const data: Uint8Array | string = held ?? this.dataOf(index);
        const fits = size + (typeof data === 'string' ? 3 : 1) * data.length <= text.length;
        held = fits || at === 0 ? undefined : data;
        if (held !== undefined) break;
        records[at + Field.Start] = size;
        if (!fits) {
          // A copy, since the caller's memory could shrink or be transferred while a thread reads it.
          text = typeof data === 'string' ? encodeWtf8(data) : Buffer.from(data);
          size = text.length;
        } else if (typeof data === 'string' && data.isWellFormed()) {
          size += (text as Buffer).write(data, size);
        } else if (data.length > 0) {
          const bytes = typeof data === 'string' ? encodeWtf8(data) : data;
          text.set(bytes, size);
          size += bytes.length;
        }
        records[at + Field.End] = size;
        records[at + Field.IsTrusted] = kinds[index] === Kind.Bytes ? 0 : 1;
      }
      yield { text, records: records.subarray(0, at), first };
    }
  }

  take({ first, records, output }: Piece): void {
    const { results, kinds, job } = this;
    let index = first;
    try {
      if (!output) {
        results[index] = reshapeDocument(this.items[first], job);
        return;
      }
      for (let at = 0, start = 0; at < records.length; at += Field.Count, index++) {
        const end = records[at + Field.OutputEnd] - 1;
        const kind: Kind = kinds[index];
        if (kind !== Kind.Bytes) this.charge((end - start) * (kind === Kind.Value ? VALUE_GROWTH : 1));
        if (kind === Kind.Bytes) results[index] = output.subarray(start, end);
        else if (kind === Kind.String) results[index] = decodeText(output, start, end, false);
        else if (kind === Kind.Value)
          results[index] = buildValue(output.subarray(start, end), this.leaves.get(index), job);
        start = end + 1;
      }
    } catch (error) {
      throw naming(index, error);
    }
  }

  /** V8 aborts when its heap is full, and a short item with gaps has a long result. */
  private charge(bytes: number): void {
    this.heapBytes += bytes;
    if (this.heapBytes < ALWAYS_FITS) return;
    needRoom(this.heapBytes, 'More results', 'use reshapeStream');
    this.heapBytes = 0;
  }

  /** An item's JSON. One that has none gives the empty text, so it is refused in its turn, and then tried alone. */
  private dataOf(index: number): Uint8Array | string {
    const item = this.items[index];
    try {
      if (!(item instanceof Uint8Array) && isContainer(item) && !isSource(item)) {
        const result = byShortcut(item, this.job);
        if (result) {
          this.kinds[index] = Kind.Done;
          this.results[index] = result;
          return STAND_IN;
        }
        const { text, leaves } = spell(item, this.job);
        if (leaves) this.leaves.set(index, leaves);
        this.kinds[index] = Kind.Value;
        return text;
      }
      const { data, mark } = textOf(item, this.job.settings);
      if (typeof data !== 'string') return mark > 0 ? data.subarray(mark) : data;
      this.kinds[index] = Kind.String;
      return mark > 0 ? data.slice(1) : data;
    } catch {
      return '';
    }
  }
}

export async function reshapeItems(items: readonly unknown[], job: Job): Promise<unknown[]> {
  const batch = new Batch([...items], job);
  const queue = new SliceQueue(job, threadsOf(job));
  const slices = batch.slices();
  let turnStart = performance.now();
  try {
    queue.add(slices);
    for (const step of queue.drain(slices)) {
      if (step instanceof Promise) await step;
      else batch.take(step);
      if (performance.now() - turnStart < LONGEST_TURN_MS) continue;
      await new Promise(setImmediate);
      turnStart = performance.now();
    }
    return batch.results;
  } finally {
    queue.close();
  }
}
