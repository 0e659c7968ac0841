import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { file } from '../../dist/index.js';
import { at, write } from '../support/command.mjs';
import { column, exec, keysOf, load, refusal, rowsOf, tableNames, typesOf } from './database.mjs';

describe('loadTables', () => {
  test('makes related tables with types and keys, and reports them', async () => {
    const report = await load('{"id":7,"user":{"name":"Ada"},"tags":["a"],"items":[{"sku":"x"},{"sku":"y"}]}');
    const time = expect.toSatisfy((milliseconds) => milliseconds > 0);
    expect(report).toEqual({
      tables: [
        { name: 'data', rows: 1 },
        { name: 'data_items', rows: 2 },
      ],
      timings: { extract: time, transform: time, load: time },
    });
    expect(await typesOf('data')).toEqual({ _id: 'bigint', id: 'bigint', user_name: 'text', tags: 'json' });
    expect(await rowsOf('TABLE data')).toEqual([['1', '7', 'Ada', '["a"]']]);
    expect(await rowsOf('TABLE data_items')).toEqual([
      ['1', '1', '0', 'x'],
      ['2', '1', '1', 'y'],
    ]);
    expect(await keysOf('data_items')).toEqual(['FOREIGN KEY (_parent_id) REFERENCES data(_id)', 'PRIMARY KEY (_id)']);
  });

  test('keeps every digit', async () => {
    await load('{"i":9223372036854775807,"d":0.30000000000000004,"z":-0,"n":12345678901234567.89,"b":true,"m":1e-320}');
    expect(Object.values(await typesOf('data')).join()).toBe(
      'bigint,bigint,double precision,double precision,numeric,boolean,double precision',
    );
    expect(await column('SELECT i, d, z, n, b, m FROM data')).toEqual([
      ...['9223372036854775807', '0.30000000000000004', '-0', '12345678901234567.89', 'true', '1e-320'],
    ]);
  });

  test('a new table, which is sent in binary, gets the same values as one that exists', async () => {
    const value = (arbitrary) => fc.option(arbitrary, { freq: 3 });
    const record = fc.record({
      b: value(fc.boolean()),
      i: value(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
      d: value(fc.double({ noNaN: true, min: -1e15, max: 1e15 })),
      s: value(fc.string({ maxLength: 200, size: 'max' })),
      j: value(fc.oneof(fc.string(), fc.array(fc.integer()))),
    });
    const records = fc.sample(record, { seed: 9, numRuns: 300 });
    const before = Date.now();
    for (const ifExists of ['error', 'append'])
      await load(Array(8).fill(records).flat(), { ifExists, timestampField: 'at' });
    const rows = await column('SELECT ROW(b, i, d, s, j)::text FROM data ORDER BY _id');
    expect(rows.slice(0, 2400)).toEqual(rows.slice(2400));
    expect(await typesOf('data')).toMatchObject({ i: 'bigint', d: 'double precision' });
    const [time] = await column('SELECT extract(epoch FROM at) * 1000 FROM data WHERE _id = 1');
    expect(Number(time)).toSatisfy((milliseconds) => milliseconds >= before && milliseconds <= Date.now());
  });

  test('any text comes back as it was, and differs from null', async () => {
    const unit = fc.constantFrom(...'"\',\\.\n\r\tN;$ é😀\x1a=');
    const texts = [
      '',
      null,
      '\\N',
      '\\.',
      '\n\\.\n',
      "'); DROP TABLE data; --",
      ...fc.sample(fc.string({ unit }), { seed: 9, numRuns: 500 }),
    ];
    await load(texts.map((text) => ({ text, json: [text] })));
    expect(await rowsOf('SELECT text, json->>0 FROM data ORDER BY _id')).toEqual(texts.map((text) => [text, text]));
  });

  test('takes the options of tables', async () => {
    const options = {
      name: 'o',
      path: '$.rows[*]',
      where: '@.n > 1',
      ids: 'random',
      timestampField: 'at',
      arrays: 'separate',
    };
    await load({ rows: [{ n: 1 }, { n: 2, l: [5] }] }, options);
    expect(await typesOf('o')).toEqual({ _id: 'uuid', at: 'timestamp with time zone', n: 'bigint' });
    expect(await rowsOf('SELECT n, value FROM o JOIN o_l ON _parent_id = o._id')).toEqual([['2', '5']]);
  });

  test('reads CSV, and input with no records', async () => {
    write('a.csv', 'n;s\r\n1;x\r\n');
    await load(file(at('a.csv')));
    expect(await column('SELECT s FROM data')).toEqual(['x']);
    expect((await load('[]', { name: 'none' })).tables).toEqual([{ name: 'none', rows: 0 }]);
  });

  test('keys stay names: quotes, reserved words, system columns, NUL and lone surrogates', async () => {
    const name = 'x"; DROP TABLE "y';
    await load('{"a\\"b\'\\\\":1,"select":2,"xmin":3,"":4,"n\\u0000":5,"\\ud800":6,"A":7,"a":8,"pkey":[{"$1":9}]}', {
      name,
    });
    expect(Object.keys(await typesOf(name))).toEqual([
      '_id',
      'a"b\'\\',
      'select',
      'xmin_',
      '_',
      'n_',
      '\\ud800',
      'A',
      'a',
    ]);
    expect(await tableNames()).toEqual([name, `${name}_pkey`]);
    expect((await load({ a: 1 }, { name: 'pg_class' })).tables[0].name).toBe('_pg_class');
  });

  test('names past 63 bytes are shortened, and stay apart', async () => {
    const [one, two] = ['1', '2'].map((middle) => `${'é'.repeat(40)}${middle}${'é'.repeat(40)}`);
    await load({ [one]: 1, [two]: 2, k: { [one]: [{}], [two]: [{}] } });
    await load({ [two]: 4 }, { ifExists: 'append' });
    expect(await tableNames()).toHaveLength(3);
    expect(await rowsOf('TABLE data')).toEqual([
      ['1', '1', '2'],
      ['2', null, '4'],
    ]);
  });

  test('more than 1,600 columns are refused, with a flattenDepth that helps', async () => {
    const record = { id: 1, by: { day: Object.fromEntries(Array.from({ length: 1700 }, (_, n) => [`k${n}`, true])) } };
    const error = await refusal(() => load(record));
    expect(error.code).toBe('JSONLANE_TOO_MANY_COLUMNS');
    expect(error.message).toMatch(/"data" would have 1,702 columns.*"by_day_k1598".*`flattenDepth: 2`/);
    await load(record, { flattenDepth: 2 });
    expect(await typesOf('data')).toEqual({ _id: 'bigint', id: 'bigint', by_day: 'json' });
  });

  test.each([
    ['\\u0000', /\\u0000/],
    ['\\udc00', /lone surrogate/],
  ])('%s is refused in text by record and column, and kept in JSON', async (unit, reason) => {
    write('in.ndjson', `{"l":[{"m":[{"s":"a"},{"s":"b"}]}]}\n{oops\n\n{"l":[{},{"m":[{"s":"${unit}"}]}]}\n{}`);
    const error = await refusal(() => load(file(at('in.ndjson')), { onError: 'skip', ids: 'hash' }));
    expect(error).toMatchObject({ code: 'JSONLANE_BAD_VALUE', source: at('in.ndjson'), record: 2, line: 4 });
    expect(error).toMatchObject({ table: 'data_l_m', column: 's', message: expect.stringMatching(reason) });
    await load(`{"j":["${unit}"]} {"j":"${unit}"}`);
    expect(await column('SELECT j::text FROM data')).toEqual([`["${unit}"]`, `"${unit}"`]);
  });

  test('a number or a row that is too large is refused by record', async () => {
    expect(await refusal(() => load('{"n":1}\n{"n":1e999999}'))).toMatchObject({ record: 1, column: 'n' });
    const wide = Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`k${n}`, n]));
    expect((await refusal(() => load([{ k0: 1 }, wide]))).message).toMatch(/record 1 .*row is too big/);
  });

  test('tables that exist are an error, before the input is read', async () => {
    await load({ a: 1 });
    const error = await refusal(() => load({ a: 2 }));
    expect(error).toMatchObject({
      code: 'JSONLANE_TABLE_EXISTS',
      message: expect.stringContaining("ifExists: 'append'"),
    });
  });

  test("replace drops the earlier load's tables, and no others", async () => {
    await exec('CREATE TABLE data_mine (a int)');
    await load({ a: 1, old: [{ b: 1 }] });
    await load({ c: 2 }, { ifExists: 'replace' });
    expect(await tableNames()).toEqual(['data', 'data_mine']);
    expect(await typesOf('data')).toEqual({ _id: 'bigint', c: 'bigint' });
  });

  test('replace leaves all as it was for a bad record, a reference, a view, and a table of another load', async () => {
    const replace = (data) => refusal(() => load(data, { ifExists: 'replace' }));
    await load({ a: 1 });
    await load({ a: 1 }, { name: 'data_items' });
    expect(await replace('{"a":2}\n{"a":')).toMatchObject({ name: 'JsonError', record: 1 });
    expect(await replace('{"a":"\\u0000"}')).toMatchObject({ code: 'JSONLANE_BAD_VALUE' });
    expect((await replace({ items: [{}] })).message).toMatch(/"data_items" belongs to another load/);
    await exec('CREATE VIEW seen AS TABLE data');
    expect((await replace({ a: 2 })).message).toMatch(/view seen depends/);
    await exec('CREATE TABLE notes (about bigint REFERENCES data)');
    expect(await replace({ a: 2 })).toMatchObject({ code: 'JSONLANE_TABLE_IN_USE' });
  });

  test('an abort loads nothing', async () => {
    const controller = new AbortController();
    function* records() {
      yield { a: 1 };
      controller.abort();
    }
    expect(await refusal(() => load(records(), { signal: controller.signal }))).toMatchObject({ name: 'AbortError' });
  });
});
