// Reads the records of a source. Three things go on at once: the source fills one buffer, another thread splits the
// one before, and JS builds the records of the one before that.
import { tooLarge } from '../input/text.js';
import { Framing, PassEnd } from '../native/splitter.js';
import { ignore } from './chunks.js';
import type { Steps } from './delivery.js';
import { Session } from './session.js';
import type { StreamSettings } from './settings.js';
import { type ByteReader, openSource } from './source.js';
import { CHUNK, MOST_BYTES, type Room } from './text-window.js';

/** Less new text than this is split at once: another thread would take longer to wake. */
const WORTH_A_THREAD = 32 << 10;
const FIRST_READ = 64 << 10;
const COPIED_AT_ONCE = 1 << 20;
const LONGEST_TURN_MS = 3;

/** A read that may have ended already. */
class Read {
  count: number | undefined = undefined;
  bytesRead = 0;
  readonly done: Promise<void>;

  constructor(
    reader: ByteReader,
    readonly room: Room,
  ) {
    this.done = reader.read(room.buffer, room.at).then((count) => {
      this.count = count;
      this.bytesRead = reader.bytesRead;
    });
    this.done.catch(ignore); // it is awaited only when its turn comes
  }
}

export class Pump {
  private readonly session: Session;
  private readonly batches: AsyncGenerator<unknown[], void>;
  private read: Read | undefined = undefined;
  private readSize = FIRST_READ;
  private bytesRead = 0;
  private turnStart = 0;
  private closing: Promise<void> | undefined = undefined;
  private interrupt: (reason: unknown) => void = ignore;

  /** Opens nothing until the first batch is asked for. */
  constructor(
    source: unknown,
    private readonly settings: StreamSettings,
    private readonly reader: ByteReader = openSource(source, settings),
  ) {
    if (this.reader.isRange && settings.framing === Framing.Auto) settings.framing = Framing.Lines;
    this.session = new Session(settings, this.reader, source, true);
    this.batches = this.run();
  }

  /** The next records, or undefined at the end or once closed. One call at a time. */
  async next(): Promise<unknown[] | undefined> {
    const { signal } = this.settings;
    try {
      if (this.closing) signal?.throwIfAborted();
      else {
        const step = await this.batches.next();
        if (!step.done) return step.value;
      }
    } catch (error) {
      // Once closed, also by a callback in the middle of a batch, whatever was under way fails for that reason alone.
      const wasClosed = this.closing !== undefined;
      await this.close();
      if (wasClosed) signal?.throwIfAborted();
      else throw error;
    }
    await this.close();
    return undefined;
  }

  /** Lets go of the source and the thread, also while `next` is waiting for them. */
  close(): Promise<void> {
    if (!this.closing) {
      this.settings.signal?.removeEventListener('abort', this.onAbort);
      this.closing = this.reader.close();
      this.session.close();
      this.interrupt(this.settings.signal?.reason);
    }
    return this.closing;
  }

  private readonly onAbort = (): void => void this.close();

  /** Awaits something, unless the stream is closed first. */
  private async wait<T>(promise: Promise<T>): Promise<T> {
    const result = await new Promise<T>((resolve, reject) => {
      this.interrupt = reject;
      promise.then(resolve, reject);
    });
    this.checkOpen();
    return result;
  }

  private checkOpen(): void {
    this.settings.signal?.throwIfAborted();
    if (this.closing) throw new Error('The stream is closed');
  }

  /** Lets timers and I/O run, if they have waited long enough. */
  private async shareTurn(): Promise<void> {
    if (performance.now() - this.turnStart < LONGEST_TURN_MS) return;
    await this.wait(new Promise(setImmediate));
    this.turnStart = performance.now();
  }

  private async *run(): AsyncGenerator<unknown[], void> {
    const { session, settings } = this;
    settings.signal?.throwIfAborted();
    settings.signal?.addEventListener('abort', this.onAbort);
    this.turnStart = performance.now();
    let splitting: Promise<void> | undefined;
    if (settings.readsAll) {
      session.window.text = await this.readAll();
      splitting = this.split(true, session.window.text.length);
    }
    for (;;) {
      if (!splitting) {
        this.read ??= new Read(this.reader, session.window.room(this.readSize));
        await this.wait(this.read.done).catch((error) => Promise.reject(session.placed(error)));
        splitting = this.splitNewText(this.read);
      }
      await this.wait(splitting);
      // The end of the read may be next in the event loop's queue.
      if (this.read && this.read.count === undefined && this.readSize === CHUNK)
        await this.wait(new Promise(setImmediate));
      const { bytesRead } = this;
      const pass = session.reap();
      const { end } = pass.harvest;
      splitting = undefined;
      if (end === PassEnd.Full) splitting = this.split(pass.isLast, session.window.text.length);
      else if (end === PassEnd.Starved && this.read?.count !== undefined) splitting = this.splitNewText(this.read);
      yield* this.drive(session.deliver(pass, bytesRead, () => this.reader.totalBytes));
      if (end === PassEnd.Over) return;
      await this.shareTurn();
    }
  }

  private splitNewText({ room, count = 0, bytesRead }: Read): Promise<void> {
    const { window } = this.session;
    window.add(room, count);
    this.bytesRead = bytesRead;
    if (count >= this.readSize) this.readSize = CHUNK;
    // The read goes first, so that it is likely to end first, and the next pass can start without waiting for JS.
    this.read = count === 0 ? undefined : new Read(this.reader, window.room(this.readSize));
    return this.split(count === 0, count);
  }

  private split(isLast: boolean, newBytes: number): Promise<void> {
    const isAtOnce = newBytes < WORTH_A_THREAD || this.settings.staysOnThread;
    const splitting = new Promise<void>((done) => {
      this.session.split(isLast, isAtOnce ? undefined : done);
      if (isAtOnce) done();
    });
    splitting.catch(ignore);
    return splitting;
  }

  private async *drive(steps: Steps): AsyncGenerator<unknown[], void> {
    for (let step = steps.next(); !step.done; ) {
      const { value } = step;
      if (!Array.isArray(value)) {
        const [outcome] = await this.wait(Promise.allSettled([value]));
        step = outcome.status === 'fulfilled' ? steps.next(outcome.value) : steps.throw(outcome.reason);
        continue;
      }
      if (value.length > 0) yield value;
      else await this.shareTurn();
      this.checkOpen();
      step = steps.next();
    }
  }

  /** The whole text, for `parseAsync`, in memory that nothing else can change. */
  private async readAll(): Promise<Buffer> {
    const { reader, session } = this;
    const { maxBytes } = this.settings;
    let buffer = Buffer.allocUnsafeSlow(FIRST_READ);
    for (let size = 0; ; await this.shareTurn()) {
      if (size === buffer.length) {
        const expected = reader.origin.isDirect ? (reader.totalBytes ?? 0) + 1 : 0;
        if (expected - 4 > maxBytes) throw tooLarge(maxBytes);
        const most = reader.origin.isDirect ? maxBytes : MOST_BYTES;
        buffer = await this.copied(buffer, Math.min(expected > size ? expected : 2 * size, most + 1));
      }
      const count = await this.wait(reader.read(buffer.subarray(size, size + COPIED_AT_ONCE), 0)).catch((error) => {
        session.window.text = buffer.subarray(0, size);
        throw session.placed(error);
      });
      size += count;
      const mark = reader.isRange ? 0 : reader.origin.offset;
      if ((reader.origin.isDirect ? mark + size : reader.bytesDecoded) > maxBytes || size > MOST_BYTES)
        throw tooLarge(maxBytes);
      if (count > 0) continue;
      // A lazy document keeps its buffer.
      const text = buffer.subarray(0, size);
      return this.settings.isLazy && size < 0.9 * buffer.length ? this.copied(text, size) : text;
    }
  }

  private async copied(bytes: Buffer, capacity: number): Promise<Buffer<ArrayBuffer>> {
    const copy = Buffer.allocUnsafeSlow(capacity);
    for (let at = 0; at < bytes.length; at += COPIED_AT_ONCE, await this.shareTurn()) {
      copy.set(bytes.subarray(at, at + COPIED_AT_ONCE), at);
    }
    return copy;
  }
}
