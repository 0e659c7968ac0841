// Gzip and zstd. Data that is cut off or damaged is an error, after all that could be decoded before it.
import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { failure } from '../errors/failure.js';
import { JsonError, START } from '../errors/json-error.js';
import { ignore } from './chunks.js';
import { isZstdMagic, ZstdFrames } from './zstd-frames.js';

export type Compression = 'gzip' | 'zstd';

const OUTPUT_CHUNK = 1 << 18;

/** The compression that the first four bytes of a file show. */
export function compressionOf(head: Buffer): Compression | undefined {
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  return head.length >= 4 && isZstdMagic(head.readUInt32LE(0)) ? 'zstd' : undefined;
}

/** Whether more bytes could change what `compressionOf` says. */
export function mayBeCompressed(head: Buffer): boolean {
  return head.length < 4 && (head.length === 0 || head[0] === 0x1f || head[0] === 0x28 || head[0] >> 4 === 5);
}

function createDecoder(compression: Compression): Transform & Zlib {
  const zlib = require('node:zlib');
  const create = compression === 'gzip' ? zlib.createGunzip : zlib.createZstdDecompress;
  if (create) return create({ chunkSize: OUTPUT_CHUNK });
  throw failure(
    'JSONLANE_NO_ZSTD',
    `The file is zstd data, which Node ${process.versions.node} cannot read. Use Node 22.15 or later, or decompress it first`,
  );
}

/** Drives a zlib stream one write at a time. Piping would drop the output that is still buffered at an error. */
class Decompressor {
  private readonly stream: Transform & Zlib;
  private error: NodeJS.ErrnoException | undefined;
  private wake = ignore;
  private bytesOut = 0;

  constructor(private readonly compression: Compression) {
    this.stream = createDecoder(compression);
    this.stream.on('readable', () => this.wake());
    this.stream.on('error', (error) => {
      this.error = error;
      this.wake();
    });
  }

  /** How much of its input the decoder has used. It stops early at what it takes for padding. */
  get bytesIn(): number {
    return this.stream.bytesWritten;
  }

  /** Yields what `input` decodes to. Without input, ends the data. */
  async *run(input?: Uint8Array): AsyncGenerator<Buffer> {
    let isDone = false;
    const done = (error?: Error | null): void => {
      this.error ??= error ?? undefined;
      isDone = true;
      this.wake();
    };
    if (input) this.stream.write(input, done);
    else this.stream.once('end', done).end();
    for (;;) {
      const output: Buffer | null = this.stream.read();
      if (output !== null) {
        this.bytesOut += output.length;
        yield output;
      } else if (this.error) throw this.error.code === 'Z_BUF_ERROR' ? this.cutOff() : this.damaged(this.error);
      else if (isDone) return;
      else {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
  }

  /** Only the offset is known here. Whoever counts the lines gives the error its place. */
  cutOff(): JsonError {
    const reason = `The ${this.compression} data is cut off`;
    return new JsonError('UNEXPECTED_END', reason, { ...START, offset: this.bytesOut });
  }

  damaged(cause: Error): Error {
    return failure('JSONLANE_BAD_COMPRESSION', `The ${this.compression} data is damaged: ${cause.message}`, cause);
  }

  destroy(): void {
    this.stream.destroy();
  }
}

async function* gunzip(input: AsyncIterable<Buffer>, decoder: Decompressor): AsyncGenerator<Buffer> {
  let offered = 0;
  for await (const chunk of input) {
    if (decoder.bytesIn === offered) yield* decoder.run(chunk);
    offered += chunk.length;
    const unused = chunk.subarray(Math.max(0, chunk.length - (offered - decoder.bytesIn)));
    if (unused.some((byte) => byte !== 0)) throw decoder.damaged(new Error('other data follows its end'));
  }
  if (decoder.bytesIn === offered) yield* decoder.run();
}

async function* unzstd(input: AsyncIterable<Buffer>, decoder: Decompressor): AsyncGenerator<Buffer> {
  const frames = new ZstdFrames();
  for await (const chunk of input) {
    for (let rest = chunk; rest.length > 0; ) {
      const count = frames.take(rest);
      if (frames.hasStrayData) throw decoder.damaged(new Error('other data follows its end'));
      yield* decoder.run(rest.subarray(0, count));
      rest = rest.subarray(count);
    }
  }
  if (!frames.isBetweenFrames) throw decoder.cutOff();
}

export async function* decompress(input: AsyncIterable<Buffer>, compression: Compression): AsyncGenerator<Buffer> {
  const decoder = new Decompressor(compression);
  try {
    yield* (compression === 'gzip' ? gunzip : unzstd)(input, decoder);
  } finally {
    decoder.destroy();
  }
}

/** The content, compressed or not. A pipe cannot be read twice, so its first bytes are gathered and put back in front. */
export async function* decompressed(chunks: AsyncIterableIterator<Buffer>): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  while (mayBeCompressed(head)) {
    const { done, value } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  const compression = compressionOf(head);
  yield* compression ? decompress(all(), compression) : all();
}
