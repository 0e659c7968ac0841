// The database that the suites share. It is emptied before each test.
import { writeFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import pg from 'pg';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { loadTables, runLoad } from '../../dist/postgres/index.js';
import { startServer } from '../../scripts/postgres-server.mjs';
import { at, enterFolder } from '../support/command.mjs';

// No test may reach a database of the user's.
for (const name of Object.keys(process.env)) if (name.startsWith('PG')) delete process.env[name];

export const hasServer = process.env.JSONLANE_TEST_SERVER === '1';

/** `client` is a pg client or a PGlite, and `database` what the loads are given. `server` is only for a real one. */
export const shared = { client: undefined, database: undefined, server: undefined };

beforeAll(async () => {
  if (hasServer) {
    shared.server = await startServer(['fsync = off']);
    shared.client = new pg.Client(shared.server.fields);
    await shared.client.connect();
  } else {
    shared.client = await PGlite.create();
  }
  shared.database = shared.server?.url ?? shared.client;
});

afterAll(async () => {
  await (hasServer ? shared.client?.end() : shared.client?.close());
  shared.server?.stop();
});

beforeEach(enterFolder);
beforeEach(() => exec('DROP SCHEMA public CASCADE; CREATE SCHEMA public'));

export const exec = async (sql) => void (await (hasServer ? shared.client.query(sql) : shared.client.exec(sql)));

/** Each row as a list, with each value as the server prints it. */
export async function rowsOf(query, client = shared.client) {
  const sql = `SELECT (SELECT json_agg(value) FROM json_each_text(to_json(found)))::text AS cells FROM (${query}) found`;
  return (await client.query(sql)).rows.map(({ cells }) => JSON.parse(cells));
}

export const column = async (query) => (await rowsOf(query)).flat();

export const tableNames = () =>
  column("SELECT tablename FROM pg_tables WHERE schemaname = 'public' OR schemaname LIKE 'pg_temp%' ORDER BY 1");

const oidOf = (table) => `(SELECT oid FROM pg_class WHERE relname = '${table.replaceAll("'", "''")}')`;

export async function typesOf(table) {
  const query = `SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = ${oidOf(table)}`;
  return Object.fromEntries(await rowsOf(`${query} AND attnum > 0 ORDER BY attnum`));
}

export const keysOf = (table) =>
  column(
    `SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = ${oidOf(table)} AND contype <> 'n' ORDER BY 1`,
  );

/** Every table's columns, keys and rows. */
export async function snapshot() {
  const tables = {};
  for (const name of await tableNames()) {
    const rows = await column(`SELECT t::text FROM "${name.replaceAll('"', '""')}" t ORDER BY 1`);
    tables[name] = [await typesOf(name), await keysOf(name), rows];
  }
  return tables;
}

export const errorOf = (promise) =>
  promise.then(
    () => expect.unreachable('it did not fail'),
    (error) => error,
  );

/** The error of an attempt, which must leave the database as it was. */
export async function refusal(attempt) {
  const before = await snapshot();
  const error = await errorOf(attempt());
  expect(await snapshot()).toEqual(before);
  return error;
}

export const load = (data, options) => loadTables(data, { database: shared.database, ...options });
export const run = (config, options) => runLoad(config, { database: shared.database, ...options });

/** Writes each source's records as NDJSON, and gives the config's `dataSources`. */
export function sourcesOf(sources) {
  const entries = Object.entries(sources).map(([name, records]) => {
    const path = at(`${name}.ndjson`);
    writeFileSync(
      path,
      records.map((record) => (typeof record === 'string' ? record : JSON.stringify(record))).join('\n'),
    );
    return [name, { path }];
  });
  return Object.fromEntries(entries);
}

/** Columns from `{ name: type }`, where a type may also be an object of the column's other keys. */
export const columnsOf = (columns) =>
  Object.entries(columns).map(([name, rest]) => ({
    name,
    type: 'TEXT',
    ...(typeof rest === 'string' ? { type: rest } : rest),
  }));

/** A config of one table, `t`. */
export const single = (records, columns, table = {}, others = {}) => ({
  dataSources: sourcesOf({ t: records }),
  tables: { t: { columns: columnsOf(columns), ...table } },
  ...others,
});
