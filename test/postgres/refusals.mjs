import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { file } from '../../dist/index.js';
import { at, write } from '../support/command.mjs';
import { column, errorOf, exec, load, refusal, run, single, sourcesOf } from './database.mjs';

describe('a bad record leaves the database as it was, and is named', () => {
  const columns = { k: 'TEXT', n: 'INT', u: { unique: true }, j: 'JSONB', v: 'VARCHAR(2)', l: 'INT[]' };
  const faults = [
    ['{"k":"c","n":1.5}', 'BAD_VALUE', 'n'],
    ['{"k":"c","n":1.0000000000000000000001}', 'BAD_VALUE', 'n'],
    ['{"k":"c","n":3000000000}', 'BAD_VALUE', 'n'],
    ['{"k":"c","v":"long"}', 'BAD_VALUE', 'v'],
    ['{"k":"c","l":5}', 'BAD_VALUE', 'l'],
    ['{"k":"c\\u0000"}', 'BAD_VALUE', 'k'],
    ['{"k":"\\ud800"}', 'BAD_VALUE', 'k'],
    ['{"k":"c","j":{"a":"\\u0000"}}', 'BAD_VALUE', 'j'],
    ['{"k":"c","j":["\\ud800"]}', 'BAD_VALUE', 'j'],
    ['{"k":"c","u":"taken"}', 'CONSTRAINT', 'u'],
  ];

  test.each([[{ naturalKey: ['k'] }], [{ batchSize: 2 }]])('in a new table and a truncated one: %j', async (table) => {
    const config = (line) => single([{ k: 'a', u: 'taken' }, { k: 'b\n' }, line, { k: 'd' }], columns, table);
    for (const _ of ['new', 'truncated']) {
      for (const [line, code, name] of faults) {
        const error = await refusal(() => run(config(line), { truncate: true }));
        expect(error, line).toMatchObject({
          code: `JSONLANE_${code}`,
          source: 't',
          record: 2,
          line: 3,
          table: 't',
          column: name,
        });
      }
      await run(config({ k: 'fine' }), { truncate: true });
    }
  });

  test('for bad JSON, a missing key, a path with many values, and constraints of the table', async () => {
    await exec("CREATE TABLE t (id serial, k text, n int NOT NULL CHECK (n > 0)); INSERT INTO t VALUES (7, 'old', 1)");
    const attempt = (line, n = 'INT') =>
      refusal(() => run(single([{ k: 'a', n: 1 }, line], { k: 'TEXT', n }, { naturalKey: ['k'] }), { truncate: true }));
    expect(await attempt('{"k":')).toMatchObject({ name: 'JsonError', source: 't', record: 1 });
    expect(await attempt({ n: 1 })).toMatchObject({ record: 1, column: 'k' });
    expect(await attempt({ k: 'b' })).toMatchObject({ code: 'JSONLANE_CONSTRAINT', record: 1, column: 'n' });
    expect(await attempt({ k: 'b', n: 0 })).toMatchObject({ code: 'JSONLANE_CONSTRAINT', record: 1, column: 'n' });
    expect((await attempt({ k: 'b', n: 1, m: { n: 2 } }, { jsonPath: '$..n' })).message).toMatch(
      /record 1.*selects 2 values/,
    );
  });
});

test("a key in the records cannot have a table of the user's dropped", async () => {
  await exec('CREATE TABLE data_archive (x int); INSERT INTO data_archive VALUES (1)');
  const error = await refusal(() => load({ archive: [{ x: 2 }] }, { ifExists: 'replace' }));
  expect(error).toMatchObject({ code: 'JSONLANE_TABLE_EXISTS', message: expect.stringContaining('"data_archive"') });
});

describe('input with nothing in it empties no table', () => {
  test('without a config', async () => {
    for (const data of ['', '', { a: 1 }]) await load(data, { ifExists: 'replace' });
    for (const [data, path] of [['\n'], ['{"rows":[{"a":2}]}', '$.row[*]']])
      expect(await refusal(() => load(data, { path, ifExists: 'replace' }))).toMatchObject({
        code: 'JSONLANE_NO_RECORDS',
      });
  });

  test('with one, unless it is an empty list', async () => {
    const config = (records) => single(records, { a: 'INT' });
    await run(config([{ a: 1 }]));
    await run(config([]));
    const two = { dataSources: sourcesOf({ u: [{ a: 1 }], t: [] }), tables: config([]).tables };
    two.tables.u = two.tables.t;
    const error = await refusal(() => run(two, { truncate: true }));
    expect(error.message).toBe('The source "t" has no records, so table "t" was not emptied');
    const list = config(['[]']);
    list.dataSources.t.format = 'json';
    await run(list, { truncate: true });
    expect(await column('TABLE t')).toEqual([]);
  });
});

describe('a bad config is refused by its key', () => {
  const many = { type: 'MANY_TO_MANY', left: 't', right: 't' };
  const good = () => ({
    ...single([{ k: 'a' }], { k: 'TEXT', v: 'TEXT' }, { naturalKey: ['k'] }),
    ...{
      globalOptions: {},
      transformations: { x: { logic: 'trim', output: ['other'] } },
      relationships: [{ ...many }],
    },
  });

  test.each([
    ['tabels', {}, /is unknown. The keys here are: .*tables/],
    ['tables', undefined, /is missing/],
    ['tables', {}, /must not be empty/],
    ['database', 5, /must be an object or a string/],
    ['dataSources.t.format', 'xml', /must be one of: json/],
    ['dataSources.t.path', undefined, /is missing/],
    ['dataSources.t.path', 'ftp://127.0.0.1/a', /no valid http/],
    ['dataSources.t.path', `\${NOT_SET_ANYWHERE}`, /variable NOT_SET_ANYWHERE/],
    ['dataSources.t.rootPath', '$..a', /bad path/],
    ['globalOptions.truncateBeforeLoad', 'yes', /true or false/],
    ['globalOptions.loadOrder', ['u'], /not among the tables/, '[0]'],
    ['transformations.x.logic', 'trim && constructor', /'constructor', which is none of/],
    ['transformations.x.output', 'text', /must be string, number/],
    ['tables.t.source', 'toString', /not among the dataSources/],
    ['tables.t.batchSize', 0, /at least 1/],
    ['tables.t.naturalKey', ['k', 'k'], /twice/],
    ['tables.t.naturalKey', ['z'], /not among the columns/, '[0]'],
    ['tables.t.columns', Array(1601).fill({ name: 'a', type: 'INT' }), /1,600/],
    ['tables.t.columns[1].uniqe', true, /is unknown/],
    ['tables.t.columns[1].name', 'k', /earlier column/],
    ['tables.t.columns[1].name', 'id', /generatedPK/],
    ['tables.t.columns[1].name', 'ctid', /own columns/],
    ['tables.t.columns[1].name', 'é'.repeat(32), /63 bytes/],
    ['tables.t.columns[1].name', 'a\0', /u0000/],
    ['tables.t.columns[1].name', '\ud800', /lone surrogate/],
    ['tables.t.columns[1].type', undefined, /is missing/],
    ['tables.t.columns[1].type', 'TEXT); DROP TABLE x; --', /a type and no more/],
    ['tables.t.columns[1].type', 'TEXT NOT NULL', /a type and no more/],
    ['tables.t.columns[1].type', 'STRING', /no type of this database/],
    ['tables.t.columns[1].jsonPath', '$.a[', /bad path/],
    ['tables.t.columns[1].transform', 'x', /has no output "v"/],
    ['tables.t.columns[1].transform', () => {}, /must be a JSON value/],
    ['tables.t.columns[1].references', { table: 'u' }, /not among the tables/, '.table'],
    ['tables.t.columns[1].references', { table: 't', column: 'v' }, /unique columns/, '.column'],
    ['relationships[0].type', 'ONE_TO_MANY', /MANY_TO_MANY/],
    ['relationships[0].table', 't', /is taken/],
  ])('%s, case %#', async (key, value, reason, deeper = '') => {
    const config = good();
    const steps = key.match(/\w+/g);
    steps.slice(0, -1).reduce((parent, step) => parent[step], config)[steps.at(-1)] = value;
    const error = await errorOf(run(config));
    expect(error).toMatchObject({ code: 'JSONLANE_BAD_CONFIG', key: key + deeper });
    expect(error.message).toMatch(reason);
  });

  test('a natural key cannot refer to its own table', async () => {
    const config = single([], { k: { references: { table: 't' } } }, { naturalKey: ['k'] });
    expect(await errorOf(run(config))).toMatchObject({ key: 'tables.t.naturalKey' });
  });

  test.each(['{"database":{"password":"hunter2",}}', '{"database":{"password":hunter2}}', '{"a":"hunter2","a":1}'])(
    'a file that is not JSON is refused by its line, and not quoted: %s',
    async (text) => {
      write('load.json', text);
      const error = await errorOf(run(file(at('load.json'))));
      expect(error).toMatchObject({ code: 'JSONLANE_BAD_CONFIG', line: 1 });
      expect(inspect(error, { showHidden: true })).not.toContain('hunter2');
    },
  );

  test('the schema is shipped', () => {
    expect(createRequire(import.meta.url)('jsonlane/load-config.schema.json').required).toContain('tables');
  });
});
