// How tables are laid out in PostgreSQL: their names and types, and the parts of one that is too wide.
import type { Batch, Column, ColumnType, Table } from '../../columns.js';
import { cellText } from '../cell-text.js';
import type { Changes } from '../format.js';
import { columnNames, type NameRules, partNames, plainName } from '../legal-names.js';

export interface SqlColumn {
  readonly name: string;
  readonly type: string;
  /** Among the table's columns. */
  readonly index: number;
}

/** A table of the database. Every part of a table has the id column; the first has the parent's id too. */
export interface SqlTable {
  readonly name: string;
  readonly columns: readonly SqlColumn[];
}

export const MOST_COLUMNS = 1600;
/** A row must fit 8,160 bytes, with its header and its bitmap of nulls. */
const ROW_BYTES = 8160 - 24 - MOST_COLUMNS / 8;
/** A longer value moves out of the row, and leaves a pointer that is no longer. */
const INLINE_BYTES = 24;

export const TYPES: Readonly<Record<ColumnType, string>> = {
  boolean: 'boolean',
  int64: 'bigint',
  double: 'double precision',
  decimal: 'numeric',
  text: 'text',
  json: 'json', // jsonb would refuse \u0000, reorder keys and drop repeated ones
  timestamp: 'timestamptz',
};

const limit = { most: 63, sizeOf: (text: string) => Buffer.byteLength(text) };

// Quoted names keep their case, so they never collide by it. Every table has the system columns, and the catalog's
// tables hide any others of their names.
export const COLUMN_NAMES: NameRules = {
  legal: (name) => plainName(name).replace(/^(tableoid|[xc]min|[xc]max|ctid)$/, '$1_'),
  isCaseBlind: false,
  limit,
};
export const TABLE_NAMES: NameRules = {
  legal: (name) => plainName(name).replace(/^pg_/, '_pg_'),
  isCaseBlind: false,
  limit,
};

/** The most that a value with this much text takes in a row, padding included. */
function storedBytes({ type }: Column, textBytes: number): number {
  if (type === 'boolean' || type === 'int64' || type === 'double' || type === 'timestamp') return 8;
  const bytes = Math.min(textBytes + (type === 'decimal' ? 8 : 1), INLINE_BYTES);
  return 8 * Math.ceil(bytes / 8);
}

/** `numeric` holds 131,072 digits before the point and 16,383 after it. */
function fitsNumeric(number: string): boolean {
  const [mantissa, exponent = '0'] = number.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  return whole.length + Number(exponent) <= 131_072 && fraction.length - Number(exponent) <= 16_383;
}

function widestRow(columns: readonly Column[], { rows, vectors }: Batch): number {
  const sizes = new Int32Array(rows);
  vectors.forEach((vector, index) => {
    for (let row = 0; row < rows; row++) {
      if (!vector.present[row]) continue;
      sizes[row] += storedBytes(
        columns[index],
        'offsets' in vector ? vector.offsets[row + 1] - vector.offsets[row] : 0,
      );
    }
  });
  return sizes.reduce((most, size) => Math.max(most, size), 0);
}

/** Finds what the columns alone do not tell. It reads the rows only if it has to. */
async function examine(table: Table): Promise<{ types: string[]; isTooWide: boolean }> {
  const { columns } = table;
  const types = columns.map(({ type }) => TYPES[type]);
  let isTooWide = columns.length > MOST_COLUMNS;
  const mayBeTooWide = columns.reduce((sum, column) => sum + storedBytes(column, column.longest), 0) > ROW_BYTES;
  if (!types.includes('numeric') && (isTooWide || !mayBeTooWide)) return { types, isTooWide };
  for await (const batch of table.batches()) {
    isTooWide ||= mayBeTooWide && widestRow(columns, batch) > ROW_BYTES;
    batch.vectors.forEach((vector, index) => {
      if (types[index] !== 'numeric') return;
      const textOf = cellText(vector);
      for (let row = 0; row < batch.rows; row++) if (!fitsNumeric(textOf(row))) types[index] = 'text';
    });
  }
  return { types, isTooWide };
}

/** The indexes of the columns in each part. */
function cut({ columns, idColumn, parent }: Table): number[][] {
  const bytesOf = (index: number): number => storedBytes(columns[index], columns[index].longest);
  const parts = [parent ? [idColumn, parent.column] : [idColumn]];
  let bytes = 2 * INLINE_BYTES;
  for (const index of columns.keys()) {
    if (index === idColumn || index === parent?.column) continue;
    if (bytes + bytesOf(index) > ROW_BYTES) {
      parts.push([idColumn]);
      bytes = INLINE_BYTES;
    }
    parts[parts.length - 1].push(index);
    bytes += bytesOf(index);
  }
  return parts;
}

/** For each table, the tables of the database that hold it. */
export async function layOut(tables: readonly Table[], changes: Changes): Promise<SqlTable[][]> {
  const parts: SqlColumn[][][] = [];
  for (const table of tables) {
    const names = columnNames(table, COLUMN_NAMES, changes);
    const { types, isTooWide } = await examine(table);
    const indexes = isTooWide ? cut(table) : [[...names.keys()]];
    parts.push(indexes.map((part) => part.map((index) => ({ name: names[index], type: types[index], index }))));
  }
  const counts = parts.map(({ length }) => length);
  return partNames(tables, counts, TABLE_NAMES, changes).map((names, index) =>
    names.map((name, part) => ({ name, columns: parts[index][part] })),
  );
}
