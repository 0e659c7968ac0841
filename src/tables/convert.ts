// The public face of tables.
import { kindOf } from '../input/bytes.js';
import { jsonRenderer } from '../native/cells.js';
import { needRoom } from '../native/room.js';
import { WideIntegers } from '../native/shredder.js';
import { FileSource } from '../stream/file.js';
import { parseMany } from '../stream/parse-stream.js';
import { holdErrors, jsonInput } from './data.js';
import { prepareArrowTables } from './formats/arrow.js';
import type { ArrowTable } from './formats/arrow-table.js';
import type { Row, TableData, TableOptions, WriteOptions, WriteReport } from './options.js';
import { TABLE_OPTIONS, type TableSettings, tableSettings, WRITE_OPTIONS } from './settings.js';
import type { ShreddedTable } from './shredded-table.js';
import { type Feed, withTables } from './shredding.js';
import { writeFiles } from './write.js';

/** A flat row takes at most about this many times its text on the JS heap. */
const HEAP_GROWTH = 4;

/** @internal */
export function feedOf(data: unknown, settings: TableSettings): Feed {
  const input = jsonInput(data, settings);
  holdErrors(data);
  return (read) => read(input);
}

function byName<T>(data: unknown, settings: TableSettings, convert: (table: ShreddedTable) => Promise<T>) {
  return withTables(feedOf(data, settings), settings, async ({ tables }) => {
    const converted: [string, T][] = [];
    for (const table of tables) converted.push([table.name, await convert(table)]);
    return Object.fromEntries(converted);
  });
}

/** The rows go by way of JSON text, since nothing builds objects as quickly as the parser. */
async function rowsOf(table: ShreddedTable, settings: TableSettings): Promise<Row[]> {
  const names = table.columns.map(({ name }) => name);
  const render = jsonRenderer(names, { hasNulls: settings.includeNulls, hasCommas: false, quotesLongFractions: true });
  const bigInts = settings.wideIntegers === WideIntegers.Double ? 'double' : 'bigint';
  const rows: Row[] = [];
  for await (const { bytes } of table.text(render)) {
    needRoom(HEAP_GROWTH * bytes.length, 'More rows', 'use writeTables or toArrow');
    for (const row of parseMany<Row>(bytes, { bigInts, maxBytes: bytes.length })) rows.push(row);
  }
  return rows;
}

/**
 * Turns nested records into flat, related tables, by name. Objects become columns, and arrays of objects child tables.
 * The result is held in memory; `writeTables` takes input of any size.
 *
 * @example
 * const { data, data_items } = await toTables({ id: 7, user: { name: 'Ada' }, items: [{ sku: 'x' }] });
 * data; // [{ _id: 1, id: 7, user_name: 'Ada' }]
 * data_items; // [{ _id: 1, _parent_id: 1, _index: 0, sku: 'x' }]
 */
export async function toTables(data: TableData, options?: TableOptions): Promise<Record<string, Row[]>> {
  const settings = tableSettings(options, TABLE_OPTIONS);
  return byName(data, settings, (table) => rowsOf(table, settings));
}

/**
 * The tables of `toTables`, as those of the package apache-arrow, which has to be installed.
 *
 * @example
 * const { data } = await toArrow(file('orders.ndjson'));
 * data.getChild('total').toArray();
 */
export async function toArrow(data: TableData, options?: TableOptions): Promise<Record<string, ArrowTable>> {
  const settings = tableSettings(options, TABLE_OPTIONS);
  return byName(data, settings, prepareArrowTables());
}

/**
 * Writes the tables of `toTables` to files, in bounded memory. `output` is a folder that gets a file for each table.
 * It may be a file's name for XLSX and SQL, and when there is only one table. No file appears until all are complete.
 *
 * @example
 * const { tables } = await writeTables(file('orders.ndjson.gz'), 'out', { format: 'parquet' });
 * await writeTables(file('orders.json'), 'orders.xlsx', { path: '$.orders[*]' });
 */
export async function writeTables(data: TableData, output: string, options?: WriteOptions): Promise<WriteReport> {
  if (typeof output !== 'string' || output === '') {
    const found = output === '' ? 'empty' : kindOf(output);
    throw new TypeError(`The output must be the path of a folder or a file, but it is ${found}`);
  }
  const settings = tableSettings(options, WRITE_OPTIONS);
  const inputs = data instanceof FileSource ? [data.path] : [];
  const { tables, skipped, escaped } = await writeFiles({ feed: feedOf(data, settings), inputs, output, settings });
  return { tables, skipped, escaped };
}
