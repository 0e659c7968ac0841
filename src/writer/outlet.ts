// Node writables and web WritableStreams, behind one interface.
import { failure } from '../errors/failure.js';
import { kindOf } from '../input/bytes.js';

/** The first error of the destination is kept, and is what `ready` and `close` reject with. Later text is dropped. */
export interface Outlet {
  write(text: string): void;
  /** Waits until the destination wants more. */
  ready(): Promise<void>;
  /** Ends the destination, and waits until it has taken everything. */
  close(): Promise<void>;
}

type NodeWritable = NodeJS.WritableStream & { fd?: unknown };

class NodeOutlet implements Outlet {
  private error: unknown;
  private isFull = false;
  private isClosing = false;
  private isFinished = false;
  private unconfirmed = 0;
  private waiters: (() => void)[] = [];

  constructor(private readonly stream: NodeWritable) {
    const { finished }: typeof import('node:stream') = require('node:stream');
    finished(stream, { readable: false }, (error) => {
      this.isFinished = true;
      const isEarly = !error && !this.isClosing;
      this.changed(isEarly ? failure('JSONLANE_CLOSED', 'The writable was ended before its JsonWriter') : error);
    });
    stream.on('drain', this.onDrain);
  }

  write(text: string): void {
    if (this.error) return;
    this.unconfirmed++;
    try {
      this.isFull = !this.stream.write(Buffer.from(text), this.onWritten);
    } catch (error) {
      this.changed(error);
    }
  }

  ready(): Promise<void> {
    return this.until(() => !this.isFull || this.isFinished);
  }

  async close(): Promise<void> {
    const { stream } = this;
    // As with `pipe`, the process's own streams stay open.
    const staysOpen = (stream.fd === 1 && stream === process.stdout) || (stream.fd === 2 && stream === process.stderr);
    this.isClosing = true;
    if (!staysOpen && !this.error) stream.end();
    await this.until(() => (staysOpen ? this.unconfirmed === 0 : this.isFinished));
    stream.off('drain', this.onDrain);
  }

  private readonly onDrain = (): void => {
    this.isFull = false;
    this.changed(undefined);
  };

  private readonly onWritten = (error?: Error | null): void => {
    this.unconfirmed--;
    // A write to a destroyed stream says only that. The stream knows why.
    this.changed(error && ((this.stream as { errored?: unknown }).errored ?? error));
  };

  private changed(error: unknown): void {
    this.error ||= error;
    for (const wake of this.waiters.splice(0)) wake();
  }

  private async until(isTrue: () => boolean): Promise<void> {
    while (!this.error && !isTrue()) await new Promise<void>((resolve) => this.waiters.push(resolve));
    if (this.error) throw this.error;
  }
}

class WebOutlet implements Outlet {
  private readonly writer: WritableStreamDefaultWriter<Uint8Array>;
  private readonly encoder = new TextEncoder();
  private failure: { error: unknown } | undefined;

  constructor(stream: WritableStream<Uint8Array>) {
    this.writer = stream.getWriter();
  }

  write(text: string): void {
    if (this.failure) return;
    this.writer.write(this.encoder.encode(text)).catch((error) => {
      this.failure ??= { error };
    });
  }

  async ready(): Promise<void> {
    await this.writer.ready;
    if (this.failure) throw this.failure.error;
  }

  async close(): Promise<void> {
    // For a stream that has failed, `close` says only that. `closed` says why.
    await Promise.all([this.writer.closed, this.writer.close().catch(() => {})]);
    if (this.failure) throw this.failure.error;
    this.writer.releaseLock();
  }
}

export function outletOf(destination: unknown): Outlet {
  const { getWriter, write, end, on } = (destination ?? {}) as Record<string, unknown>;
  if (typeof getWriter === 'function') return new WebOutlet(destination as WritableStream);
  if ([write, end, on].every((method) => typeof method === 'function')) {
    return new NodeOutlet(destination as NodeWritable);
  }
  throw new TypeError(
    `The destination must be a Node writable or a web WritableStream, but it is ${kindOf(destination)}`,
  );
}
