// Avro object container files. The libraries want an object for each row, and a BigInt for each long.
import { randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { Column, Table, Vector } from '../columns.js';
import { ByteBuffer, dataViewOf, halvesOf } from './byte-buffer.js';
import { hexEscape } from './cell-text.js';
import { type Codec, type Codecs, chooseCodec } from './compression.js';
import type { Changes, Format, Output } from './format.js';
import { columnNames, type NameRules } from './legal-names.js';

const CODECS: Codecs<string> = {
  deflate: ['deflate', 'deflate'],
  snappy: ['snappy', 'snappy'],
  zstd: ['zstd', 'zstandard'],
  zstandard: ['zstd', 'zstandard'],
  none: ['none', 'null'],
  null: ['none', 'null'],
};

const BLOCK_BYTES = 1 << 18;

const TYPES = {
  boolean: 'boolean',
  int64: 'long',
  double: 'double',
  decimal: 'string',
  text: 'string',
  json: 'string',
  timestamp: { type: 'long', logicalType: 'timestamp-millis' },
};

/** Accents are dropped, other letters escaped, and all else becomes an underscore. */
function legalName(name: string): string {
  const ascii = name
    .normalize('NFD')
    .replace(/(?<=[A-Za-z])\p{Mn}+/gu, '')
    .normalize('NFC')
    .replace(/\W/gu, (character) => (/[\p{L}\p{M}\p{N}]/u.test(character) ? hexEscape(character) : '_'));
  return /^[A-Za-z_]/.test(ascii) ? ascii : `_${ascii}`;
}

const NAMES: NameRules = { legal: legalName, isCaseBlind: true };
const NAME_OF_A_TYPE = /^(null|boolean|int|long|float|double|bytes|string|record|enum|array|map|union|fixed|error)$/;

function schemaOf(table: Table, changes: Changes): object {
  const names = columnNames(table, NAMES, changes);
  const fields = table.columns.map(({ name, type, isNullable }, index) => ({
    name: names[index],
    ...(names[index] !== name && { doc: name.replace(/\p{Cs}/gu, hexEscape) }),
    ...(isNullable ? { type: ['null', TYPES[type]], default: null } : { type: TYPES[type] }),
  }));
  return { type: 'record', name: legalName(table.name).replace(NAME_OF_A_TYPE, '$1_'), fields };
}

function headerOf(schema: object, codec: string, sync: Buffer): Buffer {
  const header = new ByteBuffer();
  header.append(Buffer.from('Obj\x01'));
  header.zigzag(2, 0);
  for (const text of ['avro.schema', JSON.stringify(schema), 'avro.codec', codec]) {
    const bytes = Buffer.from(text);
    header.zigzag(bytes.length, 0);
    header.append(bytes);
  }
  header.byte(0);
  header.append(sync);
  return header.content();
}

type Encode = (row: number) => void;

function valueEncoder(vector: Vector, block: ByteBuffer): Encode {
  if ('offsets' in vector) {
    const { offsets } = vector;
    const bytes = dataViewOf(vector.bytes);
    return (row) => {
      block.zigzag(offsets[row + 1] - offsets[row], 0);
      block.copy(bytes, offsets[row], offsets[row + 1]);
    };
  }
  if (vector.type === 'boolean') return (row) => block.byte(vector.values[row]);
  if (vector.type === 'double') {
    const bytes = dataViewOf(vector.values);
    return (row) => block.copy(bytes, 8 * row, 8 * row + 8);
  }
  const halves = halvesOf(vector.values);
  return (row) => block.zigzag(halves[2 * row], halves[2 * row + 1]);
}

function cellEncoder({ isNullable }: Column, vector: Vector, block: ByteBuffer): Encode {
  const value = valueEncoder(vector, block);
  if (!isNullable) return value;
  const { present } = vector;
  return (row) => {
    block.zigzag(present[row], 0); // which branch of the union
    if (present[row]) value(row);
  };
}

function framed(rows: number, block: Buffer, { id, compress }: Codec<string>, sync: Buffer): Buffer {
  const checksum = Buffer.alloc(id === 'snappy' ? 4 : 0);
  if (id === 'snappy') checksum.writeUInt32BE(crc32(block));
  const compressed = compress(block);
  const counts = new ByteBuffer();
  counts.zigzag(rows, 0);
  counts.zigzag(compressed.length + checksum.length, 0);
  return Buffer.concat([counts.content(), compressed, checksum, sync]);
}

async function writeFile(table: Table, codec: Codec<string>, output: Output, changes: Changes): Promise<void> {
  const sync = randomBytes(16);
  await output.write(headerOf(schemaOf(table, changes), codec.id, sync));
  const block = new ByteBuffer();
  let held = 0;
  for await (const { rows, vectors } of table.batches()) {
    const encoders = vectors.map((vector, index) => cellEncoder(table.columns[index], vector, block));
    for (let row = 0; row < rows; row++) {
      for (const encode of encoders) encode(row);
      held++;
      if (block.length < BLOCK_BYTES) continue;
      await output.write(framed(held, block.take(), codec, sync));
      held = 0;
    }
  }
  if (held > 0) await output.write(framed(held, block.take(), codec, sync));
}

export const avro: Format = {
  extension: 'avro',
  holdsAllTables: false,
  async prepare(formatOptions) {
    const codec = chooseCodec('avro', formatOptions, CODECS);
    return ([table], output, changes) => writeFile(table, codec, output, changes);
  },
};
