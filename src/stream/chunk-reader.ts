import { type Chunks, ignore } from './chunks.js';
import { type Chunk, type ChunkConverter, chunkOf, sliceOf } from './converter.js';

/** A large chunk is converted in slices, so that it is never held twice. */
const SLICE = 1 << 16;
const NOTHING = new Uint8Array(0);

/** Copies chunks into the caller's buffers, as UTF-8. It asks for a chunk only when it is done with the one before. */
export class ChunkReader {
  private chunk: Chunk = NOTHING;
  private chunkAt = 0;
  private utf8: Uint8Array = NOTHING;
  private isWaiting = false;
  private isOver = false;
  private failure: { error: unknown } | undefined;
  private wake = ignore;

  constructor(
    private readonly chunks: Chunks,
    private readonly converter: ChunkConverter,
  ) {}

  async read(into: Buffer, at: number): Promise<number> {
    let end = this.fill(into, at);
    // Once there is something to deliver, only chunks that come within this turn of the event loop join it.
    let turn: NodeJS.Immediate | undefined;
    let isTurnOver = false;
    while (this.isWaiting && !this.isOver && end < into.length && !isTurnOver) {
      if (end > at) {
        turn ??= setImmediate(() => {
          isTurnOver = true;
          this.wake();
        });
      }
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      end = this.fill(into, end);
    }
    clearImmediate(turn);
    if (end === at && this.failure) throw this.failure.error;
    return end - at;
  }

  async close(): Promise<void> {
    this.isOver = true;
    this.chunk = this.utf8 = NOTHING;
    this.wake();
    await this.chunks.close(this.isWaiting);
  }

  /** Takes all that needs no waiting, and returns where it ends. */
  private fill(into: Buffer, at: number): number {
    let end = at;
    try {
      while (end < into.length) {
        if (this.utf8.length > 0) end += this.copy(into, end);
        else if (this.isOver || this.isWaiting || this.converter.badEncoding !== undefined) break;
        else if (this.chunkAt < this.chunk.length) this.convert();
        else this.request();
      }
    } catch (error) {
      this.fail(error);
    }
    return end;
  }

  private copy(into: Buffer, at: number): number {
    const { utf8 } = this;
    const count = Math.min(utf8.length, into.length - at);
    into.set(count < utf8.length ? utf8.subarray(0, count) : utf8, at);
    this.utf8 = count < utf8.length ? utf8.subarray(count) : NOTHING;
    return count;
  }

  private convert(): void {
    this.utf8 = this.converter.push(sliceOf(this.chunk, this.chunkAt, this.chunkAt + SLICE));
    this.chunkAt += SLICE;
  }

  private request(): void {
    const step = this.chunks.next();
    if (!('then' in step)) {
      this.accept(step);
      return;
    }
    this.isWaiting = true;
    const settle = (action: () => void): void => {
      this.isWaiting = false;
      try {
        if (!this.isOver) action();
      } catch (error) {
        this.fail(error);
      }
      this.wake();
    };
    step.then(
      (result) => settle(() => this.accept(result)),
      (error) => settle(() => this.fail(error)),
    );
  }

  private accept(step: IteratorResult<unknown, unknown>): void {
    this.chunk = step.done ? NOTHING : chunkOf(step.value);
    this.chunkAt = 0;
    if (!step.done) return;
    this.isOver = true;
    this.utf8 = this.converter.end();
  }

  /** The error waits until the bytes before it have been delivered. */
  private fail(error: unknown): void {
    this.isOver = true;
    this.failure = { error };
  }
}
