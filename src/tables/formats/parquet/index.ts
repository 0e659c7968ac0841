// Parquet files. The libraries want a JS value for each cell, which takes several times as long as all the rest.
// The numbers in structs are the field ids of parquet.thrift.
import type { Column, Table } from '../../columns.js';
import { ByteBuffer } from '../byte-buffer.js';
import { type Codec, type Codecs, chooseCodec } from '../compression.js';
import type { Changes, Format, Output } from '../format.js';
import { columnNames, type NameRules, plainName } from '../legal-names.js';
import { ColumnWriter, KINDS, PHYSICAL_TYPES } from './column-writer.js';
import { binary, i32, i64, list, struct, TRUE, type Value } from './thrift.js';

const CODECS: Codecs<number> = { snappy: ['snappy', 1], gzip: ['gzip', 2], zstd: ['zstd', 6], none: ['none', 0] };

const NAMES: NameRules = { legal: plainName, isCaseBlind: true };
const MAGIC = Buffer.from('PAR1');

// A row group is held until it is complete, and every column has a page under way.
const GROUP_ROWS = 2 ** 20;
const GROUP_BYTES = 32 << 20;
const PAGE_BYTES = 256 << 10;
const ALL_PAGES_BYTES = 16 << 20;

const EMPTY = struct({});
// Each as a converted type, for older readers, and as a logical type.
const STRING = { 6: i32(0), 10: struct({ 1: EMPTY }) };
const UTC_MILLISECONDS = { 6: i32(9), 10: struct({ 8: struct({ 1: TRUE, 2: struct({ 1: EMPTY }) }) }) };

function schemaElement(name: string, { type, isNullable }: Column): Value {
  return struct({
    1: i32(PHYSICAL_TYPES[KINDS[type]]),
    3: i32(isNullable ? 1 : 0),
    4: binary(name),
    ...(KINDS[type] === 'text' && STRING),
    ...(type === 'timestamp' && UTC_MILLISECONDS),
  });
}

function footerOf(table: Table, names: readonly string[], groups: readonly Value[]): Uint8Array {
  const root = struct({ 4: binary('schema'), 5: i32(names.length) });
  const { bytes } = struct({
    1: i32(1),
    2: list([root, ...table.columns.map((column, index) => schemaElement(names[index], column))]),
    3: i64(table.rows),
    4: list(groups),
    // parquet-java distrusts the bounds of text unless this has the form "name version 1.2.3".
    6: binary('jsonlane version 1.0.0'),
    7: list(names.map(() => struct({ 1: EMPTY }))), // bounds follow the order of each type
  });
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([bytes, length, MAGIC]);
}

async function writeFile(table: Table, codec: Codec<number>, output: Output, changes: Changes): Promise<void> {
  const names = columnNames(table, NAMES, changes);
  const paging = { codec, pageBytes: Math.min(PAGE_BYTES, ALL_PAGES_BYTES / names.length), scratch: new ByteBuffer() };
  const writers = table.columns.map((column, index) => new ColumnWriter(names[index], column, paging));
  const groups: Value[] = [];
  const unwritten = new ByteBuffer();
  let offset = MAGIC.length;
  let rows = 0;

  async function endGroup(): Promise<void> {
    const chunks: Value[] = [];
    let uncompressedBytes = 0;
    for (const writer of writers) {
      const chunk = writer.finish(offset);
      for (const piece of chunk.pieces) {
        if (unwritten.length + piece.length >= PAGE_BYTES) await output.write(unwritten.take());
        if (piece.length >= PAGE_BYTES) await output.write(piece);
        else unwritten.append(piece);
      }
      chunks.push(chunk.metadata);
      offset += chunk.bytes;
      uncompressedBytes += chunk.uncompressedBytes;
    }
    groups.push(struct({ 1: list(chunks), 2: i64(uncompressedBytes), 3: i64(rows) }));
    rows = 0;
  }

  unwritten.append(MAGIC);
  for await (const batch of table.batches()) {
    let heldBytes = 0;
    writers.forEach((writer, index) => {
      writer.add(batch.vectors[index], batch.rows);
      heldBytes += writer.heldBytes;
    });
    rows += batch.rows;
    if (rows >= GROUP_ROWS || heldBytes >= GROUP_BYTES) await endGroup();
  }
  if (rows > 0) await endGroup();
  await output.write(unwritten.take());
  await output.write(footerOf(table, names, groups));
}

export const parquet: Format = {
  extension: 'parquet',
  holdsAllTables: false,
  async prepare(formatOptions) {
    const codec = chooseCodec('parquet', formatOptions, CODECS);
    return ([table], output, changes) => writeFile(table, codec, output, changes);
  },
};
