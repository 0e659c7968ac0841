// Tables as the formats get them, made from arrays, so that a test chooses every type and every batch.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { temporaryFolder } from './child.mjs';

const ARRAYS = { boolean: Uint8Array, int64: BigInt64Array, timestamp: BigInt64Array, double: Float64Array };

function vectorOf(type, cells) {
  const present = Uint8Array.from(cells, (cell) => cell !== null);
  if (type in ARRAYS) {
    const stored = type === 'int64' ? BigInt : type === 'timestamp' ? (date) => BigInt(Number(date)) : Number;
    return { type, present, values: ARRAYS[type].from(cells, (cell) => stored(cell ?? 0)) };
  }
  const offsets = new Int32Array(cells.length + 1);
  cells.forEach((cell, row) => {
    offsets[row + 1] = offsets[row] + Buffer.byteLength(cell ?? '');
  });
  return { type, present, offsets, bytes: Buffer.from(cells.join('')) };
}

/** `columns` are `[name, type, cells]`. An `_id` goes before them. `expected` holds the rows as arrays. */
export function makeTable(name, columns, batchRows = 1000) {
  const rows = columns[0][2].length;
  const all = [['_id', 'int64', Array.from({ length: rows }, (_, row) => BigInt(row + 1))], ...columns];
  return {
    name,
    rows,
    idColumn: 0,
    columns: all.map(([name, type, cells]) => ({
      name,
      type,
      isNullable: cells.includes(null),
      longest: type in ARRAYS ? 24 : cells.reduce((most, cell) => Math.max(most, Buffer.byteLength(cell ?? '')), 0),
    })),
    async *batches() {
      for (let at = 0; at < rows; at += batchRows) {
        const vectors = all.map(([, type, cells]) => vectorOf(type, cells.slice(at, at + batchRows)));
        yield { rows: Math.min(batchRows, rows - at), vectors };
      }
    },
    get expected() {
      return Array.from({ length: rows }, (_, row) => all.map(([, , cells]) => cells[row]));
    },
  };
}

/** Writes one file, and gives its path and what the format reported. */
export async function writeMade(format, tables, formatOptions = {}) {
  const write = await format.prepare(formatOptions);
  const result = { path: join(temporaryFolder(), `made.${format.extension}`), escaped: 0, renamed: [] };
  const handle = await open(result.path, 'w');
  const changes = {
    escaped(cells) {
      result.escaped += cells;
    },
    renamed: (_, from, to) => result.renamed.push([from, to]),
  };
  try {
    await write(tables, { write: (bytes) => handle.writeFile(bytes) }, changes);
  } finally {
    await handle.close();
  }
  return result;
}

export const AWKWARD_TEXTS = [
  '',
  ' ',
  ' padded ',
  'Ann\'s "big"; kit',
  "\\'); DROP TABLE data; --",
  'C:\\new\\',
  '\\N',
  'a\0b',
  '\x01\x08\x1a\x1f\x7f',
  'one\r\ntwo\rthree\nfour\t',
  '<a href="x">&amp;]]></a>',
  '_x0041_ _x000a_ _x0000_ _x005F_x0000_ _x0000\0',
  '=1+1',
  'é中😀\u2028\ufffd\ufffe\uffff\ufeff',
  '007',
];

export const EDGE_INTEGERS = [
  0n,
  -1n,
  63n,
  -65n,
  2n ** 31n,
  -(2n ** 31n) - 1n,
  2n ** 32n - 1n,
  2n ** 32n,
  999_999_999_999_999n,
  2n ** 53n + 1n,
  2n ** 63n - 1n,
  -(2n ** 63n),
];

export const EDGE_DOUBLES = [0, -0, 0.1, -1.5, 0.1 + 0.2, 1e21, 1e-7, 5e-324, Number.MAX_VALUE, 2 ** 53];
