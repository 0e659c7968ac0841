// Reads table files with programs that did not write them. They live in test/readers, and are large.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, test } from 'vitest';
import { root } from './child.mjs';

const FOLDER = join(root, 'test/readers');

/** A package of test/readers. */
export const reader = createRequire(join(FOLDER, 'package.json'));

/** A suite that needs test/readers. Without it, it says that it was skipped, or fails if JSONLANE_REQUIRE_READERS is 1. */
export function describeWithReaders(title, define) {
  if (existsSync(join(FOLDER, 'node_modules'))) return describe(title, define);
  const reason = 'the readers are not installed; run `npm install --no-save --prefix test/readers`';
  test(title, ({ skip }) => {
    if (process.env.JSONLANE_REQUIRE_READERS === '1') throw new Error(reason);
    process.stderr.write(`Skipped "${title}": ${reason}\n`);
    skip(reason);
  });
}

/** Tests of millions of rows run only where the readers are required. */
export const largeTest = test.runIf(process.env.JSONLANE_REQUIRE_READERS === '1');

const literal = (text) => `'${text.replaceAll("'", "''")}'`;
const unescaped = (text) =>
  text.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

// Each reader gives { names, rows }, where a row is an array of null, booleans, BigInts, numbers, strings and Dates.

let duckdbConnection;

export async function duckdb(query) {
  duckdbConnection ??= reader('@duckdb/node-api')
    .DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
    .then((instance) => instance.connect());
  const result = await (await duckdbConnection).runAndReadAll(query);
  return { names: result.columnNames(), rows: result.getRowsJS() };
}

export const readParquet = (path) => duckdb(`FROM read_parquet(${literal(path)})`);

/** Every cell is text, or null if it is empty and has no quotes. */
export function readCsv(path, delimiter = ',') {
  const dialect = `delim = ${literal(delimiter)}, quote = '"', escape = '"', header = true`;
  return duckdb(`FROM read_csv(${literal(path)}, ${dialect}, all_varchar = true, allow_quoted_nulls = false)`);
}

export function clickhouse(query, format = 'JSONCompactStrings') {
  return reader('chdb').query(query, format);
}

const FROM_CLICKHOUSE = [
  [/Bool|UInt8|Int8/, (text) => text === 'true' || text === '1'],
  [/DateTime64/, (text) => new Date(text)],
  [/Int64/, BigInt],
  [/Float64/, Number],
  [/String/, String],
];

export function readWithClickhouse(path, format) {
  const settings = "date_time_output_format = 'iso', max_threads = 1, schema_inference_use_cache_for_file = 0";
  const { meta, data } = JSON.parse(clickhouse(`SELECT * FROM file(${literal(path)}, ${format}) SETTINGS ${settings}`));
  const converters = meta.map(({ type }) => FROM_CLICKHOUSE.find(([pattern]) => pattern.test(type))[1]);
  return {
    names: meta.map(({ name }) => name),
    rows: data.map((row) => row.map((text, index) => (text === 'ᴺᵁᴸᴸ' ? null : converters[index](text)))),
  };
}

/** Cells are text. A column with no value at all is not in the file, so the names are given. */
export function readXml(path, names) {
  const parser = new (reader('saxes').SaxesParser)({ xmlns: true });
  const records = [];
  let depth = 0;
  let text = '';
  let table;
  parser.on('opentag', ({ attributes }) => {
    if (++depth === 1) table = unescaped(attributes.name.value);
    if (depth === 2) records.push(new Map());
    text = '';
  });
  parser.on('text', (piece) => {
    text += piece;
  });
  parser.on('closetag', ({ name }) => {
    if (depth-- === 3) records.at(-1).set(unescaped(name), unescaped(text));
  });
  parser.write(readFileSync(path, 'utf8')).close();
  const found = names ?? [...new Set(records.flatMap((record) => [...record.keys()]))];
  return { table, names: found, rows: records.map((record) => found.map((name) => record.get(name) ?? null)) };
}

/** By sheet name. Each has the exceljs worksheet as `sheet`. */
export async function readXlsx(path) {
  const workbook = await new (reader('exceljs').Workbook)().xlsx.readFile(path);
  // exceljs decodes the escapes of shared strings only.
  const cellValue = ({ value }) => (typeof value === 'string' ? unescaped(value) : value);
  const tables = workbook.worksheets.map((sheet) => {
    const width = sheet.getRow(1).cellCount;
    const [names, ...rows] = sheet
      .getRows(1, sheet.rowCount)
      .map((row) => Array.from({ length: width }, (_, index) => cellValue(row.getCell(index + 1))));
    return [sheet.name, { names, rows, sheet }];
  });
  return Object.fromEntries(tables);
}

let database;

/** Runs a script in an empty database, and gives its tables by name, and the database. */
export async function readSql(path) {
  const { PGlite, types } = reader('@electric-sql/pglite');
  database ??= new PGlite({ parsers: { [types.INT8]: BigInt, [types.JSON]: String } });
  await database.exec('ROLLBACK; DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  await database.exec(readFileSync(path, 'utf8'));
  const tables = {};
  const listed = await database.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  for (const { tablename } of listed.rows) {
    const query = `SELECT * FROM public."${tablename.replaceAll('"', '""')}" ORDER BY 1`;
    const { fields, rows } = await database.query(query, [], { rowMode: 'array' });
    const restored = (cell) => (typeof cell === 'string' ? cell.replace(/_x00(00|5F)_/g, unescaped) : cell);
    tables[tablename] = { names: fields.map(({ name }) => name), rows: rows.map((row) => row.map(restored)) };
  }
  return { tables, database };
}
