// A Node Transform over a pump. What is written to it is the pump's source.
import type { Transform, TransformCallback } from 'node:stream';
import { failure } from '../errors/failure.js';
import { ignore } from './chunks.js';
import { Pump } from './pump.js';
import type { StreamSettings } from './settings.js';

const NULL_RECORD = "A record is null, which would end one of Node's object streams. Pass `envelope: true` to get it";

type TransformClass = new (settings: StreamSettings) => Transform;

let ParseTransform: TransformClass | undefined;

export function createTransform(settings: StreamSettings): Transform {
  ParseTransform ??= defineClass(require('node:stream').Transform);
  return new ParseTransform(settings);
}

// The class waits for its first use, as loading node:stream takes milliseconds.
const defineClass = (Base: typeof Transform): TransformClass =>
  class ParseTransform extends Base {
    readonly #pump: Pump;
    /** A chunk that the pump has not asked for yet, or the end. */
    #written: IteratorResult<unknown> | undefined;
    #onWritten = ignore;
    /** Tells the writer that the pump is done with its chunk; after the last, that all records are out. */
    #release: TransformCallback | undefined;
    #onDemand = ignore;
    #onRead = ignore;

    constructor(settings: StreamSettings) {
      super({ readableObjectMode: true, decodeStrings: false });
      const chunks = { next: () => this.#nextChunk() };
      this.#pump = new Pump({ [Symbol.asyncIterator]: () => chunks }, settings);
      settings.signal?.addEventListener('abort', this.#onAbort);
      this.once('close', () => settings.signal?.removeEventListener('abort', this.#onAbort));
      this.#run().catch((error) => this.#fail(error));
    }

    override _transform(chunk: Buffer | string, encoding: BufferEncoding, callback: TransformCallback): void {
      const value = typeof chunk === 'string' && !/^utf-?8$/i.test(encoding) ? Buffer.from(chunk, encoding) : chunk;
      this.#offer({ value, done: false }, callback);
    }

    override _flush(callback: TransformCallback): void {
      this.#offer({ value: undefined, done: true }, callback);
    }

    override _read(size: number): void {
      this.#onDemand();
      super._read(size);
    }

    override read(size?: number): unknown {
      const record = super.read(size);
      this.#onRead();
      return record;
    }

    override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
      this.#onDemand();
      this.#pump.close().then(() => callback(error));
    }

    readonly #onAbort = (event: Event): void => void this.destroy((event.target as AbortSignal).reason);

    #offer(step: IteratorResult<unknown>, release: TransformCallback): void {
      this.#written = step;
      this.#release = release;
      this.#onWritten();
    }

    async #nextChunk(): Promise<IteratorResult<unknown>> {
      if (!this.#written) {
        const release = this.#release;
        this.#release = undefined;
        await new Promise<void>((resolve) => {
          this.#onWritten = resolve;
          release?.();
        });
      }
      const step = this.#written as IteratorResult<unknown>;
      this.#written = undefined;
      return step;
    }

    async #run(): Promise<void> {
      for (let batch = await this.#pump.next(); batch; batch = await this.#pump.next()) {
        for (const record of batch) {
          if (this.destroyed) return;
          if (record === null || record === undefined) throw failure('JSONLANE_NULL_RECORD', NULL_RECORD);
          if (this.push(record)) continue;
          await new Promise<void>((resolve) => {
            this.#onDemand = resolve;
          });
        }
      }
      if (!this.destroyed) this.#release?.();
    }

    /** Destroying a stream drops the records that it still holds, so the error waits until they have been read. */
    #fail(error: Error): void {
      this.#onRead = () => {
        if (this.readableLength > 0) return;
        this.#onRead = ignore;
        process.nextTick(() => this.destroy(error));
      };
      this.#onRead();
    }
  };
