import type { StreamOptions } from '../stream/options.js';
import type { Source } from '../stream/source.js';
import type { InputOptions } from './inputs/index.js';

/**
 * Records: JSON text from any source, a JS object, or an iterable of objects. An iterable whose first item is a string
 * or bytes is the chunks of one text.
 *
 * @example
 * const data: TableData[] = [file('orders.ndjson.gz'), '[{"id":1}]', { id: 1 }, [{ id: 1 }, { id: 2 }]];
 */
export type TableData = Source | Iterable<unknown> | AsyncIterable<unknown> | object;

/**
 * A row of a table. An integer that a number cannot hold is a bigint, and such a fraction is a string of its digits.
 *
 * @example
 * const row: Row = { _id: 1, user_name: 'Ada', tags: '["a"]' };
 */
export type Row = Record<string, string | number | bigint | boolean | null>;

/**
 * How records become tables. The options of streams say what the records are, and what a bad one does.
 *
 * @example
 * const options: TableOptions = { name: 'orders', path: '$.orders[*]', ids: { fields: ['number'] } };
 */
export interface TableOptions extends Omit<StreamOptions, 'lazy' | 'envelope'> {
  /** Of the table of records, and the start of every other table's. By default `'data'`. */
  name?: string | undefined;
  /** Joins keys into the names of columns and tables. By default `'_'`. */
  separator?: string | undefined;
  /**
   * `'smart'`: an array of objects becomes a child table, and any other stays JSON text. `'separate'`: all become
   * tables. `'inline'`: all stay JSON text. `'skip'`: they are left out.
   */
  arrays?: 'smart' | 'separate' | 'inline' | 'skip' | undefined;
  /**
   * `'sequence'` counts each table's rows from 1, and `'random'` gives UUIDs. The others are the same on every run:
   * `'hash'` covers a record's text and offset, and `{ fields }` the values at these keys or JSON Pointers.
   */
  ids?: 'sequence' | 'random' | 'hash' | { fields: readonly string[] } | undefined;
  /** By default `'_id'`. */
  idField?: string | undefined;
  /** By default `'_parent_id'`. */
  parentField?: string | undefined;
  /** Adds a column of this name to every table, with the time at which the call began. */
  timestampField?: string | undefined;
  /** With `false`, JS and JSON rows leave their nulls out, and a column of nothing but nulls is not made. */
  includeNulls?: boolean | undefined;
  /** Makes every column of the data text. */
  stringifyValues?: boolean | undefined;
  /** How many keys a column may be from its record. An object or array that far down stays JSON text. */
  flattenDepth?: number | undefined;
  inputOptions?: InputOptions | undefined;
}

/**
 * A file format for tables.
 *
 * @example
 * const format: TableFormat = 'parquet';
 */
export type TableFormat =
  'csv' | 'tsv' | 'json' | 'ndjson' | 'parquet' | 'arrow' | 'avro' | 'orc' | 'xlsx' | 'xml' | 'sql';

/**
 * The options of one format. Each refuses those of the others.
 *
 * @example
 * const forExcel: FormatOptions = { delimiter: ';', bom: true };
 */
export interface FormatOptions {
  /** CSV and TSV: one ASCII character. */
  delimiter?: string | undefined;
  /** CSV and TSV: quotes where they are needed (the default), around all text, or around every value. */
  quoting?: 'minimal' | 'strings' | 'all' | undefined;
  /** CSV and TSV. By default `'lf'`. */
  lineEnding?: 'lf' | 'crlf' | undefined;
  /** CSV and TSV: starts the file with a byte-order mark, without which Excel does not take it for UTF-8. */
  bom?: boolean | undefined;
  /** CSV, TSV, JSON and NDJSON take `'none'` and `'gzip'`. Parquet, Avro and ORC have lists of their own. */
  compression?: string | undefined;
  /** Avro's word for `compression`. */
  codec?: string | undefined;
}

/**
 * The options of `writeTables`.
 *
 * @example
 * const options: WriteOptions = { format: 'csv', formatOptions: { compression: 'gzip' }, onError: 'skip' };
 */
export interface WriteOptions extends TableOptions {
  /** By default what the output's extension says, and otherwise `'csv'`. */
  format?: TableFormat | undefined;
  formatOptions?: FormatOptions | undefined;
  /** Puts `'` before text in CSV and TSV that a spreadsheet would run. By default `true`. */
  escapeFormulas?: boolean | undefined;
}

/**
 * What `writeTables` wrote.
 *
 * @example
 * const { tables, skipped }: WriteReport = await writeTables(file('orders.json'), 'out');
 */
export interface WriteReport {
  /** Parents come before their children. */
  tables: { name: string; file: string; rows: number; columns: number }[];
  /** The bad records that `onError` let pass. */
  skipped: number;
  /** The cells that were changed to stay text: formulas, and characters that the format cannot hold. */
  escaped: number;
}
