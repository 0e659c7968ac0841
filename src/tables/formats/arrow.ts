// Arrow tables and IPC files, by apache-arrow. The vectors have Arrow's layout already, but for bitmaps.
import type * as Arrow from 'apache-arrow';
import type { Batch, Column, Table, Vector } from '../columns.js';
import { loadOptional } from '../optional.js';
import type { ArrowTable } from './arrow-table.js';
import { packedBits } from './byte-buffer.js';
import type { Changes, Format, Output } from './format.js';
import { refuseOtherOptions } from './format-options.js';
import { columnNames, type NameRules, plainName } from './legal-names.js';

type Library = typeof Arrow;

const NAMES: NameRules = { legal: (name) => name && plainName(name), isCaseBlind: false };

function typeOf(library: Library, { type }: Column): Arrow.DataType {
  if (type === 'boolean') return new library.Bool();
  if (type === 'int64') return new library.Int64();
  if (type === 'double') return new library.Float64();
  return type === 'timestamp' ? new library.TimestampMillisecond('UTC') : new library.Utf8();
}

function schemaOf(library: Library, table: Table, changes: Changes): Arrow.Schema {
  const names = columnNames(table, NAMES, changes);
  return new library.Schema(
    table.columns.map((column, index) => new library.Field(names[index], typeOf(library, column), column.isNullable)),
  );
}

function dataOf(library: Library, type: Arrow.DataType, vector: Vector, length: number): Arrow.Data {
  const present = vector.present.subarray(0, length);
  let nullCount = length;
  for (let row = 0; row < length; row++) nullCount -= present[row];
  const nullBitmap = nullCount > 0 ? packedBits(present) : undefined;
  const buffers =
    'offsets' in vector
      ? { valueOffsets: vector.offsets, data: vector.bytes }
      : { data: vector.type === 'boolean' ? packedBits(vector.values) : vector.values };
  return library.makeData({ type, length, nullCount, nullBitmap, ...buffers });
}

function recordBatchOf(library: Library, schema: Arrow.Schema, { rows, vectors }: Batch): Arrow.RecordBatch {
  const children = vectors.map((vector, index) => dataOf(library, schema.fields[index].type, vector, rows));
  const type = new library.Struct(schema.fields);
  return new library.RecordBatch(schema, library.makeData({ type, length: rows, nullCount: 0, children }));
}

async function writeFile(library: Library, table: Table, output: Output, changes: Changes): Promise<void> {
  // The library's own sinks take all that they are given, so a slow disk would fill the memory.
  const pieces: Uint8Array[] = [];
  const sink = new (class extends library.AsyncByteQueue {
    override write(piece: Uint8Array): void {
      pieces.push(piece);
    }
  })();
  const schema = schemaOf(library, table, changes);
  const writer = new library.RecordBatchFileWriter().reset(sink, schema);
  for await (const batch of table.batches()) {
    writer.write(recordBatchOf(library, schema, batch));
    await output.write(Buffer.concat(pieces.splice(0)));
  }
  writer.finish();
  await output.write(Buffer.concat(pieces));
}

export const arrow: Format = {
  extension: 'arrow',
  holdsAllTables: false,
  async prepare(formatOptions) {
    refuseOtherOptions('arrow', formatOptions);
    const library = loadOptional<Library>('apache-arrow', 'The arrow format');
    return ([table], output, changes) => writeFile(library, table, output, changes);
  },
};

/** For `toArrow`. Loads the package, so that its absence shows before any input is read, and gives the converter. */
export function prepareArrowTables(): (table: Table) => Promise<ArrowTable> {
  const library = loadOptional<Library>('apache-arrow', 'toArrow');
  return async (table) => {
    const schema = schemaOf(library, table, { escaped() {}, renamed() {} });
    const batches = [];
    for await (const batch of table.batches()) batches.push(recordBatchOf(library, schema, batch));
    return new library.Table(schema, batches);
  };
}
