// Every kind of source, as one reader of UTF-8.
import { failure } from '../errors/failure.js';
import { type Input, kindOf, viewOf } from '../input/bytes.js';
import { ChunkReader } from './chunk-reader.js';
import { type Chunks, chunksOf, ignore, webChunks } from './chunks.js';
import { ChunkConverter, type ConverterSettings } from './converter.js';
import { FileSource } from './file.js';
import { FileReader } from './file-reader.js';
import type { Origin } from './origin.js';

export type { Origin };

/**
 * JSON text, at hand or still to come. Node streams and web streams are async iterables, so they are sources.
 *
 * @example
 * const sources: Source[] = ['[1]', file('a.json.gz'), process.stdin, new Blob(['[1]']), ['[', '1]']];
 */
export type Source = Input | FileSource | Blob | Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

/** @internal */
export interface SourceSettings extends ConverterSettings {
  readonly signal?: AbortSignal | undefined;
}

/** @internal What depends on the content (`isTrusted`, `origin`, a file's size) is settled by the first read. */
export interface ByteReader {
  /**
   * Fills `into` from `at`, where there must be room, and resolves to the count as soon as anything has arrived: 0 only
   * at the end. It may stop inside a character. One read at a time. After a rejection, `into` may still be written to.
   */
  read(into: Buffer, at: number): Promise<number>;
  /** Lets go of the source, and never rejects. A read that is under way rejects with `JSONLANE_CLOSED`. */
  close(): Promise<void>;
  /** For progress. These two count a compressed file's own bytes, and a string's UTF-8. */
  readonly totalBytes: number | undefined;
  readonly bytesRead: number;
  /** The size so far of a text whose origin is not direct: after decompression, but as it was encoded. */
  readonly bytesDecoded: number;
  readonly isRange: boolean;
  /** Whether the text came from strings. It then needs no UTF-8 check, and may hold lone surrogates. */
  readonly isTrusted: boolean;
  /** Set at bytes that are not valid in this encoding. The text ends there, with one 0xFF. */
  readonly badEncoding: string | undefined;
  readonly origin: Origin;
}

function chunksAndSize(source: unknown): [Chunks | undefined, (() => number)?] {
  if (typeof source === 'string') return [chunksOf([source]), () => Buffer.byteLength(source)];
  const bytes = viewOf(source);
  if (bytes) return [chunksOf([bytes]), () => bytes.length];
  if (typeof source !== 'object' || source === null || ArrayBuffer.isView(source)) return [undefined];
  if (source instanceof Blob) return [webChunks(() => source.stream()), () => source.size];
  return [chunksOf(source)];
}

function notASource(value: unknown): TypeError {
  const kind = kindOf(value);
  const hint = { 'a Promise': '; await it', 'a Response': '; pass its body', 'a URL': '; pass file(url)' }[kind] ?? '';
  return new TypeError(
    `The source must be a string, bytes, a file(), a Blob, a stream or an iterable of chunks, but it is ${kind}${hint}`,
  );
}

const closedError = (): Error => failure('JSONLANE_CLOSED', 'The source was closed');

class SourceReader implements ByteReader {
  readonly isRange: boolean;
  private readonly converter: ChunkConverter;
  private readonly reader: FileReader | ChunkReader;
  private readonly signal: AbortSignal | undefined;
  private readonly measure: (() => number) | undefined;
  private size: number | undefined;
  private closing: Promise<void> | undefined;
  private interrupt: (reason: unknown) => void = ignore;

  constructor(source: unknown, settings: SourceSettings) {
    this.converter = new ChunkConverter(settings);
    this.signal = settings.signal;
    this.isRange = source instanceof FileSource && source.range !== undefined;
    if (source instanceof FileSource) {
      this.reader = new FileReader(source, settings, this.converter);
    } else {
      const [chunks, measure] = chunksAndSize(source);
      if (chunks === undefined) throw notASource(source);
      this.reader = new ChunkReader(chunks, this.converter);
      this.measure = measure;
    }
  }

  get totalBytes(): number | undefined {
    this.size ??= this.measure?.();
    return this.reader instanceof FileReader ? this.reader.totalBytes : this.size;
  }

  get bytesRead(): number {
    return this.reader instanceof FileReader ? this.reader.bytesRead : this.converter.bytesTaken;
  }

  get bytesDecoded(): number {
    return this.converter.bytesTaken;
  }

  get isTrusted(): boolean {
    return this.converter.isTrusted;
  }

  get badEncoding(): string | undefined {
    return this.converter.badEncoding;
  }

  get origin(): Origin {
    return this.converter.origin;
  }

  async read(into: Buffer, at: number): Promise<number> {
    const { signal } = this;
    signal?.throwIfAborted();
    if (this.closing) throw closedError();
    if (at >= into.length) throw new RangeError('There is no room to read into');
    const abort = (): void => this.interrupt(signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      return await new Promise<number>((resolve, reject) => {
        this.interrupt = reject;
        this.reader.read(into, at).then(resolve, reject);
      });
    } finally {
      this.interrupt = ignore;
      signal?.removeEventListener('abort', abort);
    }
  }

  close(): Promise<void> {
    if (this.interrupt !== ignore) this.interrupt(closedError());
    this.closing ??= this.reader.close().catch(ignore);
    return this.closing;
  }
}

/** @internal Throws a TypeError for what is no source. Nothing is opened until the first read. */
export function openSource(source: unknown, settings: SourceSettings): ByteReader {
  return new SourceReader(source, settings);
}
