// ORC files, after the ORC Specification v1. The numbers in messages are the field numbers of its orc_proto.proto.
import type { ColumnType, Table } from '../../columns.js';
import { ByteBuffer } from '../byte-buffer.js';
import { type Codec, type Codecs, chooseCodec } from '../compression.js';
import type { Changes, Format, Output } from '../format.js';
import { columnNames, type NameRules, plainName } from '../legal-names.js';
import { message, packed } from './protobuf.js';
import { StripeColumn } from './stripe-column.js';

const UNCOMPRESSED = 0;
const CODECS: Codecs<number> = {
  zlib: ['deflate', 1],
  snappy: ['snappy', 2],
  zstd: ['zstd', 5],
  none: ['none', UNCOMPRESSED],
};

const STRUCT = 12;
const TYPE_KINDS: Readonly<Record<ColumnType, number>> = {
  boolean: 0,
  int64: 4,
  double: 6,
  decimal: 7,
  text: 7,
  json: 7,
  timestamp: 9,
};

const NAMES: NameRules = { legal: plainName, isCaseBlind: true };
const MAGIC = 'ORC';
const STRIPE_BYTES = 16 << 20;
const CHUNK_BYTES = 256 << 10;
/** Readers apply no workaround for old writers from this version on. */
const WRITER_VERSION = 6;

class OrcFile {
  private readonly unwritten = new ByteBuffer();
  private offset = MAGIC.length;
  private readonly stripes: Buffer[] = [];
  /** For each column, the rows that have a value. */
  private readonly counts: number[];

  constructor(
    private readonly table: Table,
    private readonly codec: Codec<number>,
    private readonly output: Output,
  ) {
    this.counts = table.columns.map(() => 0);
    this.unwritten.append(Buffer.from(MAGIC));
  }

  async writeStripe(columns: readonly StripeColumn[], rows: number): Promise<void> {
    const start = this.offset;
    const streams: Buffer[] = [];
    // Column 0 is the struct that holds the others. It needs no stream.
    for (const [index, column] of columns.entries()) {
      for (const [kind, content] of column.streams()) {
        streams.push(message({ 1: kind, 2: index + 1, 3: await this.writeStream(content) }));
      }
      this.counts[index] += column.count;
    }
    const dataLength = this.offset - start;
    const encodings = Array<Buffer>(columns.length + 1).fill(message({ 1: 0 }));
    const footerLength = await this.writeStream(message({ 1: streams, 2: encodings, 3: 'GMT' }));
    this.stripes.push(message({ 1: start, 2: 0, 3: dataLength, 4: footerLength, 5: rows }));
  }

  async writeTail(names: readonly string[]): Promise<void> {
    const { columns, rows } = this.table;
    const root = message({ 1: STRUCT, 2: packed(names.map((_, index) => index + 1)), 3: names });
    const footer = message({
      1: MAGIC.length,
      2: this.offset,
      3: this.stripes,
      4: [root, ...columns.map(({ type }) => message({ 1: TYPE_KINDS[type] }))],
      6: rows,
      7: [rows, ...this.counts].map((count) => message({ 1: count, 10: Number(count < rows) })),
      8: 0, // there is no row index
    });
    const postscript = message({
      1: await this.writeStream(footer),
      2: this.codec.id,
      3: CHUNK_BYTES,
      4: packed([0, 12]),
      5: 0,
      6: WRITER_VERSION,
      8000: MAGIC,
    });
    this.unwritten.append(postscript);
    this.unwritten.byte(postscript.length);
    await this.output.write(this.unwritten.take());
  }

  /** Writes chunks, each compressed if that makes it smaller, and returns their size. */
  private async writeStream(content: Buffer): Promise<number> {
    const { unwritten, codec, offset } = this;
    for (let at = 0; at < content.length; at += CHUNK_BYTES) {
      const before = unwritten.length;
      const original = content.subarray(at, at + CHUNK_BYTES);
      const compressed = codec.compress(original);
      const chunk = compressed.length < original.length ? compressed : original;
      if (codec.id !== UNCOMPRESSED) {
        const header = 2 * chunk.length + Number(chunk === original);
        unwritten.append(Uint8Array.of(header, header >> 8, header >> 16));
      }
      unwritten.append(chunk);
      this.offset += unwritten.length - before;
      if (unwritten.length >= CHUNK_BYTES) await this.output.write(unwritten.take());
    }
    return this.offset - offset;
  }
}

async function writeFile(table: Table, codec: Codec<number>, output: Output, changes: Changes): Promise<void> {
  const names = columnNames(table, NAMES, changes);
  const file = new OrcFile(table, codec, output);
  const newStripe = (): StripeColumn[] => table.columns.map(({ type }) => new StripeColumn(type));
  let columns = newStripe();
  let rows = 0;
  for await (const batch of table.batches()) {
    const scratch = new Int32Array(2 * batch.rows);
    let heldBytes = 0;
    columns.forEach((column, index) => {
      column.add(batch.vectors[index], batch.rows, scratch);
      heldBytes += column.heldBytes;
    });
    rows += batch.rows;
    if (heldBytes < STRIPE_BYTES) continue;
    await file.writeStripe(columns, rows);
    columns = newStripe();
    rows = 0;
  }
  if (rows > 0) await file.writeStripe(columns, rows);
  await file.writeTail(names);
}

export const orc: Format = {
  extension: 'orc',
  holdsAllTables: false,
  async prepare(formatOptions) {
    const codec = chooseCodec('orc', formatOptions, CODECS);
    return ([table], output, changes) => writeFile(table, codec, output, changes);
  },
};
