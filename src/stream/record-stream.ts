// Hands out a pump's records one by one. It is written out, because an async generator costs several promises a record.
import { ALWAYS_FITS, LONGEST_LIST, needRoom } from '../native/room.js';
import { ignore } from './chunks.js';
import type { RecordStream } from './options.js';
import type { Pump } from './pump.js';

type Batches = Pick<Pump, 'next' | 'close'>;

const DONE: IteratorReturnResult<undefined> = { value: undefined, done: true };

/** To grow, an array is copied into one that has half as many places again, of 8 bytes each. */
function needRoomToGrow(length: number): void {
  const bytes = length <= LONGEST_LIST ? 12 * length : Infinity;
  needRoom(bytes, `An array of ${length} records or more`, 'iterate over the stream');
}

export class Records<T> implements RecordStream<T>, AsyncIterator<T> {
  #batch: T[] = [];
  #at = 0;
  #hasEnded = false;
  /** Calls that are waiting for the pump, and the last of them. Later calls queue behind it. */
  #waiting = 0;
  #last: Promise<unknown> = Promise.resolve();
  readonly #pump: Batches;
  readonly #signal: AbortSignal | undefined;

  constructor(pump: Batches, signal: AbortSignal | undefined) {
    this.#pump = pump;
    this.#signal = signal;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<T>> {
    if (this.#at < this.#batch.length && this.#waiting === 0 && !this.#signal?.aborted) {
      return Promise.resolve({ value: this.#batch[this.#at++], done: false });
    }
    return this.#whenReady(() => this.#batch[this.#at++]);
  }

  async return(): Promise<IteratorReturnResult<undefined>> {
    this.#hasEnded = true;
    this.#batch = [];
    await this.#pump.close();
    return { ...DONE };
  }

  batches(): AsyncIterable<T[]> {
    const rest = (): T[] => {
      const batch = this.#at === 0 ? this.#batch : this.#batch.slice(this.#at);
      this.#batch = [];
      return batch;
    };
    const iterator = {
      next: () => this.#whenReady(rest),
      return: () => this.return(),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  async toArray(): Promise<T[]> {
    const all: T[] = [];
    for await (const batch of this.batches()) {
      if (all.length >= ALWAYS_FITS) needRoomToGrow(all.length + batch.length);
      for (const record of batch) all.push(record);
    }
    return all;
  }

  #whenReady<R>(take: () => R): Promise<IteratorResult<R>> {
    this.#waiting++;
    const result = this.#last.then(async (): Promise<IteratorResult<R>> => {
      try {
        if (!this.#hasEnded && (this.#at >= this.#batch.length || this.#signal?.aborted)) await this.#refill();
        return this.#hasEnded ? { ...DONE } : { value: take(), done: false };
      } finally {
        this.#waiting--;
      }
    });
    this.#last = result.then(ignore, ignore);
    return result;
  }

  async #refill(): Promise<void> {
    this.#batch = [];
    this.#at = 0;
    let batch: unknown[] | undefined;
    try {
      batch = await this.#pump.next();
    } finally {
      if (batch && !this.#hasEnded) this.#batch = batch as T[];
      else this.#hasEnded = true;
    }
  }
}
