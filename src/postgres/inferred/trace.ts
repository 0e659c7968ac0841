// Leads from a row back to its record. It reads the tables again, so it is only for errors.
import { jsonRenderer } from '../../native/cells.js';
import { parseMany } from '../../stream/parse-stream.js';
import type { Table } from '../../tables/columns.js';
import { cellText } from '../../tables/formats/cell-text.js';
import { type Origin, rowError, unstorable } from '../errors.js';
import type { Origins } from '../origins.js';
import type { PlacedTable } from './placement.js';

/** The first row whose cell in a column passes the test, and that cell. */
async function search(table: Table, column: number, test: (row: number, cell: () => string) => boolean) {
  let first = 0;
  for await (const { rows, vectors } of table.batches()) {
    const textOf = cellText(vectors[column]);
    for (let at = 0; at < rows; at++)
      if (test(first + at, () => textOf(at))) return { row: first + at, cell: textOf(at) };
    first += rows;
  }
  throw new RangeError(`Table ${table.name} lacks a row that it has had`);
}

export async function originOf(table: Table, row: number, origins: Origins): Promise<Origin> {
  if (!table.parent) return origins.of(row);
  const { table: parent, column } = table.parent;
  const { cell: id } = await search(table, column, (at) => at === row);
  return originOf(parent, (await search(parent, parent.idColumn, (_, cell) => cell() === id)).row, origins);
}

/** Throws for the first text that has NUL or a lone surrogate. In a column of JSON, they are escapes. */
export async function refuseUnstorable(table: PlacedTable, origins: Origins): Promise<void> {
  const { source } = table;
  const keys = source.columns.map((_, at) => `c${at}`);
  const render = jsonRenderer(keys, { hasNulls: false, hasCommas: false, quotesLongFractions: true });
  let row = 0;
  for await (const { bytes } of source.text(render)) {
    for (const cells of parseMany<Record<string, unknown>>(bytes, { maxBytes: bytes.length })) {
      for (const [key, cell] of Object.entries(cells)) {
        const reason = typeof cell === 'string' && unstorable(cell);
        if (!reason) continue;
        const columns = [table.columns[Number(key.slice(1))].name];
        const culprit = { ...(await originOf(source, row, origins)), table: table.name, columns };
        throw rowError('JSONLANE_BAD_VALUE', `the text ${reason}`, culprit);
      }
      row++;
    }
  }
}
