// One column of one row group. The numbers in structs are the field ids of parquet.thrift.
import type { Column, ColumnType, Vector } from '../../columns.js';
import { ByteBuffer, dataViewOf, halvesOf, packedBits } from '../byte-buffer.js';
import type { Codec } from '../compression.js';
import { boundsOf, type Kind, keepExtremes } from './bounds.js';
import { Dictionary } from './dictionary.js';
import { writeHybrid, writeRun } from './hybrid.js';
import { binary, i32, i64, list, struct, type Value } from './thrift.js';

enum Encoding {
  Plain = 0,
  Rle = 3,
  RleDictionary = 8,
}

enum PageType {
  Data = 0,
  Dictionary = 2,
}

export const KINDS: Readonly<Record<ColumnType, Kind>> = {
  boolean: 'boolean',
  int64: 'int64',
  timestamp: 'int64',
  double: 'double',
  decimal: 'text',
  text: 'text',
  json: 'text',
};

export const PHYSICAL_TYPES: Readonly<Record<Kind, number>> = { boolean: 0, int64: 2, double: 5, text: 6 };

/** Longer text has no bounds, which would swell the footer. */
const LONGEST_BOUND = 64;

/** What the chunks of a file share. */
export interface Paging {
  readonly codec: Codec<number>;
  readonly pageBytes: number;
  readonly scratch: ByteBuffer;
}

export interface FinishedChunk {
  readonly pieces: readonly Uint8Array[];
  readonly bytes: number;
  readonly uncompressedBytes: number;
  /** A `ColumnChunk`. */
  readonly metadata: Value;
}

/** Writes a column's chunks, one after another. */
export class ColumnWriter {
  private readonly kind: Kind;
  /** The page being filled: its encoded levels if the column is nullable, and the values that are present. */
  private readonly levels = new ByteBuffer();
  private readonly values = new ByteBuffer();
  /** The page's last rows, if they are nulls that are not in `levels` yet. */
  private lastNulls = 0;
  private pageRows = 0;
  private pageValues = 0;
  private chunk: Chunk;

  constructor(
    private readonly name: string,
    private readonly column: Column,
    private readonly paging: Paging,
  ) {
    this.kind = KINDS[column.type];
    this.chunk = new Chunk(this.kind, paging);
  }

  /** The size of the chunk's finished pages. */
  get heldBytes(): number {
    return this.chunk.bytes;
  }

  add(vector: Vector, rows: number): void {
    this.pageRows += rows;
    if (vector.isEmpty) {
      this.lastNulls += rows;
      return;
    }
    const { present } = vector;
    const { values } = this;
    let count = 0;
    if ('offsets' in vector) {
      const { offsets } = vector;
      const bytes = dataViewOf(vector.bytes);
      for (let row = 0; row < rows; row++) {
        if (!present[row]) continue;
        values.int32(offsets[row + 1] - offsets[row]);
        values.copy(bytes, offsets[row], offsets[row + 1]);
        count++;
      }
    } else if (vector.type === 'boolean') {
      for (let row = 0; row < rows; row++) {
        if (!present[row]) continue;
        values.byte(vector.values[row]);
        count++;
      }
    } else if (this.column.isNullable) {
      const halves = halvesOf(vector.values);
      for (let row = 0; row < rows; row++) {
        if (!present[row]) continue;
        values.int32(halves[2 * row]);
        values.int32(halves[2 * row + 1]);
        count++;
      }
    } else {
      values.copy(dataViewOf(vector.values), 0, 8 * rows);
      count = rows;
    }
    this.endNulls();
    if (this.column.isNullable) writeHybrid(this.levels, present.subarray(0, rows), 1);
    this.pageValues += count;
    if (values.length + this.levels.length >= this.paging.pageBytes) this.endPage();
  }

  /** Ends the chunk, which will stand at `offset` in the file, and starts the next. */
  finish(offset: number): FinishedChunk {
    this.endPage();
    const { chunk, kind } = this;
    this.chunk = new Chunk(kind, this.paging);
    const dataBytes = chunk.bytes;
    const dictionary = chunk.usesDictionary ? chunk.dictionary : undefined;
    if (dictionary) {
      const header = struct({ 1: i32(dictionary.size), 2: i32(Encoding.Plain) });
      chunk.addPage(dictionary.values.content(), { 1: i32(PageType.Dictionary), 7: header });
      this.keepExtremes(dictionary.values, chunk.extremes);
    }
    const extremes = new ByteBuffer();
    this.keepExtremes(chunk.extremes, extremes);
    const bounds = boundsOf(kind, extremes.content());
    const metadata = struct({
      1: i32(PHYSICAL_TYPES[kind]),
      2: list([Encoding.Plain, Encoding.Rle, ...(dictionary ? [Encoding.RleDictionary] : [])].map(i32)),
      3: list([binary(this.name)]),
      4: i32(this.paging.codec.id),
      5: i64(chunk.rows),
      6: i64(chunk.uncompressedBytes),
      7: i64(chunk.bytes),
      9: i64(offset + chunk.bytes - dataBytes),
      11: dictionary && i64(offset),
      12: struct({ 3: i64(chunk.nulls), 5: bounds && binary(bounds[1]), 6: bounds && binary(bounds[0]) }),
    });
    return {
      // The dictionary was added last, and goes first.
      pieces: [chunk.pages.content().subarray(dataBytes), chunk.pages.content().subarray(0, dataBytes)],
      bytes: chunk.bytes,
      uncompressedBytes: chunk.uncompressedBytes,
      metadata: struct({ 2: i64(0), 3: metadata }),
    };
  }

  private keepExtremes(values: ByteBuffer, into: ByteBuffer): void {
    const { kind } = this;
    if (kind === 'boolean' || (kind === 'text' && this.column.longest > LONGEST_BOUND)) return;
    keepExtremes(kind, values, into);
  }

  private endNulls(): void {
    if (this.lastNulls > 0) writeRun(this.levels, 0, this.lastNulls, 1);
    this.lastNulls = 0;
  }

  private endPage(): void {
    const { chunk, values, pageRows, pageValues } = this;
    if (pageRows === 0) return;
    const page = this.paging.scratch;
    if (this.column.isNullable) {
      this.endNulls();
      page.int32(this.levels.length);
      page.append(this.levels.take());
    }
    const indexes = chunk.indexesOf(values, pageValues);
    if (indexes) {
      const width = Math.max(1, 32 - Math.clz32(chunk.dictionary.size - 1));
      page.byte(width);
      writeHybrid(page, indexes, width);
    } else {
      page.append(this.kind === 'boolean' ? packedBits(values.content()) : values.content());
      this.keepExtremes(values, chunk.extremes);
    }
    const encoding = indexes ? Encoding.RleDictionary : Encoding.Plain;
    const header = struct({ 1: i32(pageRows), 2: i32(encoding), 3: i32(Encoding.Rle), 4: i32(Encoding.Rle) });
    chunk.addPage(page.take(), { 1: i32(PageType.Data), 5: header });
    chunk.rows += pageRows;
    chunk.nulls += pageRows - pageValues;
    values.length = this.pageRows = this.pageValues = 0;
  }
}

/** The finished pages of a chunk. */
class Chunk {
  readonly pages = new ByteBuffer();
  readonly dictionary: Dictionary;
  /** The least and the greatest value of each page. */
  readonly extremes = new ByteBuffer();
  usesDictionary = false;
  rows = 0;
  nulls = 0;
  uncompressedBytes = 0;
  private isDictionaryOpen: boolean;

  constructor(
    kind: Kind,
    private readonly paging: Paging,
  ) {
    this.dictionary = new Dictionary(kind === 'text', paging.pageBytes);
    this.isDictionaryOpen = kind !== 'boolean';
  }

  get bytes(): number {
    return this.pages.length;
  }

  /** Once a page is PLAIN, so are all after it: some readers allow no way back. */
  indexesOf(values: ByteBuffer, count: number): Uint16Array | undefined {
    if (!this.isDictionaryOpen) return undefined;
    const indexes = count > 0 || this.usesDictionary ? this.dictionary.indexesOf(values, count) : undefined;
    this.isDictionaryOpen = indexes !== undefined;
    this.usesDictionary ||= this.isDictionaryOpen;
    return indexes;
  }

  addPage(content: Uint8Array, fields: Record<number, Value>): void {
    const compressed = this.paging.codec.compress(content);
    const header = struct({ ...fields, 2: i32(content.length), 3: i32(compressed.length) }).bytes;
    this.pages.append(header);
    this.pages.append(compressed);
    this.uncompressedBytes += header.length + content.length;
  }
}
