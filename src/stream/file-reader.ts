import type { FileHandle } from 'node:fs/promises';
import { failure } from '../errors/failure.js';
import { markOf } from '../input/decoders.js';
import { markForbidden } from '../input/text.js';
import { ChunkReader } from './chunk-reader.js';
import { ignore, iteratorChunks } from './chunks.js';
import type { ChunkConverter, ConverterSettings } from './converter.js';
import { compressionOf, decompressed } from './decompress.js';
import type { FileSource } from './file.js';
import { LineRange } from './line-range.js';
import { type OpenFile, openFile } from './open-file.js';

async function headOf(handle: FileHandle): Promise<Buffer> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4), 0, 4, 0);
  return buffer.subarray(0, bytesRead);
}

/** Reads a `file()`: directly if it is a regular one in UTF-8, and otherwise as chunks. */
export class FileReader {
  totalBytes: number | undefined;
  private file: Promise<OpenFile> | undefined;
  private reader: LineRange | ChunkReader | undefined;
  private chunkBytes = 0;
  private isClosed = false;

  constructor(
    private readonly source: FileSource,
    private readonly settings: ConverterSettings,
    private readonly converter: ChunkConverter,
  ) {}

  get bytesRead(): number {
    if (!(this.reader instanceof LineRange)) return this.chunkBytes;
    const { range } = this.source;
    const { position } = this.reader;
    return range ? Math.max(0, Math.min(position - range.start, this.totalBytes ?? 0)) : position;
  }

  async read(into: Buffer, at: number): Promise<number> {
    this.file ??= openFile(this.source.path);
    this.reader ??= await this.choose(await this.file);
    return this.isClosed ? 0 : this.reader.read(into, at);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.reader instanceof ChunkReader) await this.reader.close().catch(ignore);
    await this.file?.then((file) => file.close(), ignore);
  }

  private async choose(file: OpenFile): Promise<LineRange | ChunkReader> {
    if (file.regular === undefined) return this.inChunks(file, 'not a regular file');
    const { handle, size } = file.regular;
    const { start, end } = this.source.range ?? { start: 0, end: Infinity };
    this.totalBytes = Math.max(0, Math.min(end, size) - start);
    const head = await headOf(handle);
    const compression = compressionOf(head);
    if (compression) return this.inChunks(file, `${compression} data`);
    const [encoding, markLength] = markOf(head) ?? [this.settings.encoding, 0];
    if (encoding !== 'utf-8') return this.inChunks(file, `in ${encoding}`);
    if (markLength > 0 && start === 0 && end > 0 && this.settings.strict) throw markForbidden(encoding);
    const lines = new LineRange(handle, markLength, end);
    await lines.seekLine(start);
    this.converter.origin.offset = lines.position;
    return lines;
  }

  private inChunks(file: OpenFile, what: string): ChunkReader {
    const { path, range } = this.source;
    if (range) throw failure('JSONLANE_BAD_RANGE', `A range needs an uncompressed UTF-8 file, but ${path} is ${what}`);
    return new ChunkReader(
      iteratorChunks(() => decompressed(this.counted(file.chunks()[Symbol.asyncIterator]()))),
      this.converter,
    );
  }

  private async *counted(chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
    for (let step = await chunks.next(); !step.done; step = await chunks.next()) {
      this.chunkBytes += step.value.length;
      yield step.value;
    }
  }
}
