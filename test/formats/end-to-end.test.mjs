// Records go through writeTables in every format, and are rebuilt from what another program reads.
import { cpSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as arrow from 'apache-arrow';
import { expect, test } from 'vitest';
import { toArrow, toTables, writeTables } from '../../dist/tables/index.js';
import { inChild, root, temporaryFolder } from '../support/child.mjs';
import { AWKWARD_TEXTS, EDGE_INTEGERS } from '../support/made-tables.mjs';
import { cases, createRandom, times } from '../support/random.mjs';
import {
  describeWithReaders,
  readCsv,
  readParquet,
  readSql,
  readWithClickhouse,
  readXlsx,
  readXml,
} from '../support/readers.mjs';

const READERS = {
  csv: ({ file }) => readCsv(file),
  tsv: ({ file }) => readCsv(file, '\t'),
  parquet: ({ file }) => readParquet(file),
  arrow: ({ file }) => readWithClickhouse(file, 'Arrow'),
  avro: ({ file }) => readWithClickhouse(file, 'Avro'),
  orc: ({ file }) => readWithClickhouse(file, 'ORC'),
  xml: ({ file }) => readXml(file),
};

/** Each table as objects, with every cell as text, and without nulls. */
async function readBack(format, { tables }) {
  const [{ file }] = tables;
  const whole = format === 'xlsx' ? await readXlsx(file) : format === 'sql' ? (await readSql(file)).tables : undefined;
  const read = {};
  for (const table of tables) {
    const { names, rows } = whole ? whole[table.name] : await READERS[format](table);
    expect(rows.length).toBe(table.rows);
    read[table.name] = rows.map((row) =>
      Object.fromEntries(row.flatMap((cell, at) => (cell === null ? [] : [[names[at], String(cell)]]))),
    );
  }
  return read;
}

/** The generated keys have no underscore, so a name tells its path. */
function rebuilt(tables, name, row) {
  const record = {};
  const put = (path, value) => {
    const keys = path.split('_');
    keys.slice(0, -1).reduce((object, key) => (object[key] ??= {}), record)[keys.at(-1)] = value;
  };
  for (const [column, cell] of Object.entries(row)) if (!column.startsWith('_')) put(column, cell);
  const children = (tables[`${name}_list`] ?? []).filter((child) => child._parent_id === row._id);
  if (children.length > 0) record.list = [];
  for (const child of children) record.list[child._index] = rebuilt(tables, `${name}_list`, child);
  return record;
}

/** Gives a record as `[its JSON, what should come back]`. */
function recordMaker({ between, pick }) {
  const quoted = (text) => [JSON.stringify(text), text];
  const bare = (value) => [String(value), String(value)];
  const KINDS = [
    () => quoted(pick(AWKWARD_TEXTS.slice(1))),
    () => bare(pick(EDGE_INTEGERS)),
    () => bare(between(-999, 999) + 0.25),
    () => bare(pick([true, false])),
    () => bare(pick(['18446744073709551617', '0.10000000000000000001', '7'])),
    () => bare(pick(['[1,[2,"x"]]', '["a",null]'])),
  ];
  const mixed = () => pick(KINDS.slice(0, 4))();
  const kinds = times(6, () => pick([...KINDS, mixed]));
  const make = (depth) => {
    const members = [['n', bare(between(0, 9))]];
    for (const [at, kind] of kinds.entries()) if (between(0, 2) > 0) members.push([`k${at}`, kind()]);
    if (depth < 2 && between(0, 2) === 0) members.push(['inner', make(2)]);
    if (depth < 2 && between(0, 1) === 0) {
      const items = times(between(1, 3), () => make(depth + 1));
      members.push(['list', [`[${items.map(([json]) => json)}]`, items.map(([, expected]) => expected)]]);
    }
    return [
      `{${members.map(([key, [json]]) => `"${key}":${json}`)}}`,
      Object.fromEntries(members.map(([key, [, expected]]) => [key, expected])),
    ];
  };
  return () => make(0);
}

describeWithReaders('every format', () => {
  const random = createRandom();
  const inputs = times(cases(4), () => times(random.between(1, 25), recordMaker(random)));

  test.each([...Object.keys(READERS), 'xlsx', 'sql'])('random records can be rebuilt from %s', async (format) => {
    for (const records of inputs) {
      const text = records.map(([json]) => json).join('\n');
      const tables = await readBack(
        format,
        await writeTables(text, temporaryFolder(), { format, escapeFormulas: false }),
      );
      expect(tables.data.map((row) => rebuilt(tables, 'data', row))).toEqual(records.map(([, expected]) => expected));
    }
  });

  test.each([...Object.keys(READERS), 'xlsx', 'sql'])('no records make a valid empty %s file', async (format) => {
    expect(await readBack(format, await writeTables('[]', temporaryFolder(), { format }))).toEqual({ data: [] });
  });

  test.each(['parquet', 'arrow', 'orc'])('%s keeps columns that are empty for whole batches', async (format) => {
    const records = times(2500, (row) => ({
      [`n${(row * 7) % 400}`]: row,
      ...(row % 1100 === 3 && { text: `t${row}`, flag: row > 3 }),
      ...(row > 2000 && row % 3 > 0 && { late: row + 0.5 }),
    }));
    for (let key = 0; key < 400; key++) records[0][`first${key}`] = key % 2 ? 'x' : 1;
    const { data } = await readBack(format, await writeTables(records, temporaryFolder(), { format }));
    const asText = (record) => Object.fromEntries(Object.entries(record).map(([key, value]) => [key, String(value)]));
    expect(data).toEqual(records.map((record, row) => asText({ _id: row + 1, ...record })));
  });

  test.each(['parquet', 'arrow', 'avro', 'orc'])('%s holds the time of the run as a time', async (format) => {
    const before = Date.now();
    const { tables } = await writeTables('{"a":1}', temporaryFolder(), { format, timestampField: 'at' });
    const { names, rows } = await READERS[format](tables[0]);
    expect(rows[0][names.indexOf('at')].getTime()).toSatisfy((time) => time >= before && time <= Date.now());
  });
});

test("toArrow gives apache-arrow's tables, with types and nulls", async () => {
  const tables = await toArrow('{"id":9007199254740993,"ok":true,"items":[{"p":1.5},{"s":"é"}]}\n{"id":2}');
  expect(tables.data).toBeInstanceOf(arrow.Table);
  expect(tables.data.toArray().map((row) => row.toJSON())).toEqual([
    { _id: 1n, id: 9007199254740993n, ok: true },
    { _id: 2n, id: 2n, ok: null },
  ]);
  expect([...tables.data_items.getChild('p'), ...tables.data_items.getChild('s')]).toEqual([1.5, null, null, 'é']);
});

test('without apache-arrow, the error gives the command that installs it, and nothing is written', () => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  cpSync(join(root, 'dist'), join(cwd, 'dist'), { recursive: true });
  for (const path of ['package.json', 'build', 'node_modules/node-gyp-build']) {
    cpSync(join(root, path), join(cwd, path), {
      recursive: true,
      filter: (from) => !/CMakeFiles|obj\.target/.test(from),
    });
  }
  const attempt = (require) => {
    const { toArrow, writeTables } = require('./dist/tables/index.js');
    const calls = [toArrow('{}'), writeTables('{}', 'out', { format: 'arrow' })];
    return Promise.all(calls.map((call) => call.catch(({ code, message }) => ({ code, message }))));
  };
  const error = { code: 'JSONLANE_MISSING_PACKAGE', message: expect.stringContaining('`npm install apache-arrow`') };
  expect(inChild(attempt, { cwd })).toEqual([error, error]);
  expect(readdirSync(cwd)).not.toContain('out');
});

test('CSV that quotes only its text keeps a number in quotes as text', async () => {
  const read = async (text) => (await toTables(text, { inputOptions: { format: 'csv' } })).data;
  expect(await read('"id","version"\n7,"1.10"\n')).toEqual([{ _id: 1, id: 7, version: '1.10' }]);
  expect(await read('"id","price"\n"7","1.10"\n')).toEqual([{ _id: 1, id: 7, price: 1.1 }]);
});

test('a cell that is too long for Excel leaves no file', async () => {
  const folder = temporaryFolder();
  const writing = writeTables({ a: 'x'.repeat(40_000) }, join(folder, 'a.xlsx'));
  await expect(writing).rejects.toMatchObject({ code: 'JSONLANE_FORMAT_LIMIT' });
  expect(readdirSync(folder)).toEqual([]);
});
