import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { file } from '../../dist/index.js';
import { runLoad } from '../../dist/postgres/index.js';
import { describeShared } from '../support/shared.mjs';
import { column, exec, keysOf, refusal, rowsOf, run, single, snapshot, tableNames, typesOf } from './database.mjs';

describeShared('the config that uses every key', 'cases/load', () => {
  test.each([true, false])('gives the listed rows, twice over, with truncate: %s', async (truncate) => {
    const config = file(join(process.env.JSONLANE_SHARED, 'cases/load/config.json'));
    const { tables } = await run(config, { truncate });
    expect(tables.map(({ name, rows }) => `${name} ${rows}`)).toEqual([
      'makers 2',
      'parts 3',
      'kits 3',
      'kits_parts 3',
    ]);
    expect(await rowsOf('TABLE makers')).toEqual([
      ['1', 'Ines', 'de la Vega', 'ines@example.com'],
      ['2', 'Bo', null, 'bo@example.com'],
    ]);
    expect(await rowsOf("SELECT code, price, specs->>'note', specs IS NULL, maker_id FROM parts")).toEqual([
      ['AX-1', '12345678901234567.89', null, 'false', '1'],
      ['BX-2', '3', null, 'true', '1'],
      ['CX-3', '0.5', 'tab\there, back\\slash', 'false', '2'],
    ]);
    expect(await column('SELECT name FROM kits')).toEqual(['starter', 'Ann\'s "big"; kit', 'empty']);
    const links =
      'SELECT name, code FROM kits_parts JOIN kits k ON k.id = kits_id JOIN parts p ON p.id = parts_id ORDER BY k.id, 2';
    expect(await rowsOf(links)).toEqual([
      ['starter', 'AX-1'],
      ['starter', 'CX-3'],
      ['Ann\'s "big"; kit', 'BX-2'],
    ]);
    expect(await keysOf('parts')).toEqual([
      'FOREIGN KEY (maker_id) REFERENCES makers(id)',
      'PRIMARY KEY (id)',
      'UNIQUE (code)',
    ]);
    const first = await snapshot();
    expect((await run(config, { truncate })).tables).toEqual(tables);
    expect(await snapshot()).toEqual(first);
  });
});

describe('the tables of a config', () => {
  test('rows with one natural key are one row: the last wins, also over an earlier load', async () => {
    const config = (records) => single(records, { k: 'NUMERIC', v: 'JSON' }, { naturalKey: ['k'] });
    await run(config([{ k: 2, v: 'a' }, { k: 1, v: 'b' }, '{"k":2.0,"v":"c"}']));
    expect(await column('SELECT id, v FROM t')).toEqual(['1', 'c', '2', 'b']);
    await run(config([{ k: 3 }, { k: 1, v: 'd' }]));
    expect(await column('SELECT id, v FROM t ORDER BY id')).toEqual(['1', 'c', '2', 'd', '3', null]);
  });

  test('with no natural key, every row is added', async () => {
    const config = single([{ s: '\\.' }, {}, { s: '' }], { s: 'TEXT' }, { generatedPK: false });
    await run(config);
    await run(config);
    expect(await column('TABLE t')).toEqual(['\\.', null, '', '\\.', null, '']);
    expect(await keysOf('t')).toEqual([]);
  });

  test('without a generated key, the natural key is the primary key', async () => {
    await run(single([{ id: 1, b: 'x' }], { id: 'INT', b: 'TEXT' }, { generatedPK: false, naturalKey: ['id', 'b'] }));
    expect(await keysOf('t')).toEqual(['PRIMARY KEY (id, b)']);
  });

  test('values are read as their types', async () => {
    const long = `${'é'.repeat(300)}한"`;
    const record = `{"a.b":{"x": [1, 2.50]},"l":["a\\"\\\\,{}",null,"NULL"],"m":[[1,2],[3,4]],"o":[{"n":1},{"n":"2"}],"at":"2024-01-02T03:04:05Z","s":${JSON.stringify(long)}}`;
    const columns = {
      'a.b': 'TEXT',
      l: 'TEXT[]',
      m: 'int [][]',
      o: 'JSONB[]',
      at: 'timestamp(0) without time zone',
      s: 'character varying(400)',
      ns: { type: 'JSON', jsonPath: '$.o[*].n' },
      ints: { type: 'INT[]', jsonPath: 'o[*].n' },
      last: { type: 'NUMERIC(4, 1)', jsonPath: '$.m[-1][0]' },
      picked: { jsonPath: '$.o[?@.n == 1].n' },
    };
    await run(single([record], columns));
    expect(await column('SELECT "a.b", l, m, o[2]::text, at, s, ns, ints, last, picked FROM t')).toEqual([
      ...['{"x":[1,2.50]}', '["a\\"\\\\,{}",null,"NULL"]', '[[1,2],[3,4]]', '{"n": "2"}', '2024-01-02T03:04:05'],
      ...[long, '[1,"2"]', '[1,2]', '3.0', '1'],
    ]);
  });

  test('a path finds what JSON.parse would: the last of equal keys, however they are written', async () => {
    const records = [
      '{"a":1,"\\u0061":2,"é":{"":3,"q\\"":[ "x \\\\", "\\" y" ]},"ab":4}',
      '{"a":5,"a":6,"é":7}',
      '{"\\u00e9":{"":8}}',
    ];
    await run(single(records, { a: 'INT', e: { jsonPath: "$.é['']" }, q: { jsonPath: 'é.q"' } }));
    expect(await column('SELECT a, e, q FROM t')).toEqual([
      '2',
      '3',
      '["x \\\\","\\" y"]',
      '6',
      null,
      null,
      null,
      '8',
      null,
    ]);
  });

  test("a table's rootPath gives a row for each item, and none for a null", async () => {
    const records = [{ tags: ['a', null, 'b'] }, { tags: null }, {}, { tags: 'c' }];
    await run(single(records, { tag: { jsonPath: '$' } }, { rootPath: 'tags' }));
    expect(await column('SELECT tag FROM t')).toEqual(['a', 'b', 'c']);
  });

  test('batchSize is the most rows in a COPY', async () => {
    await exec(`CREATE TABLE t (s text); CREATE TABLE sizes (n int);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO sizes SELECT count(*) FROM added; RETURN NULL; END';
      CREATE TRIGGER note AFTER INSERT ON t REFERENCING NEW TABLE AS added EXECUTE FUNCTION note()`);
    await run(single(Array(5).fill({ s: 'a\nb' }), { s: 'TEXT' }, { generatedPK: false, batchSize: 2 }));
    expect(await column('TABLE sizes')).toEqual(['2', '2', '1']);
  });

  test('a table that exists gets what it lacks, and keeps its types', async () => {
    await exec('CREATE TABLE t (id serial, k int, mine text)');
    const config = (records) => single(records, { k: 'NUMERIC', v: 'TEXT' }, { naturalKey: ['k'] });
    await run(config([{ k: 1, v: 'a' }]));
    await run(config([{ k: 2 }]));
    expect(await typesOf('t')).toEqual({ id: 'integer', k: 'integer', mine: 'text', v: 'text' });
    expect(await keysOf('t')).toEqual(['UNIQUE (k)']);
    expect(await refusal(() => run(config([{ k: 1.5 }])))).toMatchObject({ code: 'JSONLANE_BAD_VALUE', column: 'k' });
    expect(await refusal(() => run(single([{ v: 1 }], { v: 'JSONB' })))).toMatchObject({
      code: 'JSONLANE_TABLE_MISMATCH',
    });
  });

  test('a column of integers takes a whole number, however it is written', async () => {
    const numbers = ['1.0', '-12.50E1', '1e3', '100e-2', '0.0e-9', '-7', '"8"', '9007199254740993.00', 'null'];
    await run(
      single(
        numbers.map((n) => `{"n":${n}}`),
        { n: 'BIGINT', m: { type: 'int8', jsonPath: '^.n' } },
      ),
    );
    const expected = ['1', '-125', '1000', '1', '0', '-7', '8', '9007199254740993', null];
    expect(await rowsOf('SELECT n, m FROM t')).toEqual(expected.map((n) => [n, n]));
  });

  test('a type may be a domain that takes no null', async () => {
    await exec('CREATE DOMAIN code AS text NOT NULL');
    await run(single([{ c: 'a' }], { c: 'code' }));
    expect(await column('SELECT c FROM t')).toEqual(['a']);
  });

  test('a string is copied whole, whatever its length and wherever its escape', async () => {
    const texts = [0, 1, 2, 3, 4, 5, 6, 7, 8, 1020, 1021, 1022, 1023, 1024, 1025].flatMap((length) =>
      ['', '"', '\\', 'é'].map((last) => 'x'.repeat(length) + last),
    );
    await run(
      single(
        texts.map((text) => JSON.stringify(text)),
        { s: { jsonPath: '$' } },
      ),
    );
    expect(await column('SELECT s FROM t')).toEqual(texts);
  });

  test('names stay names', async () => {
    const [name, key] = ['order"; DROP TABLE x; --', "it's \\ $1"];
    const { dataSources, tables } = single(
      [{ [key]: 'a', n: 1, first: 2 }],
      { [key]: 'TEXT', n: 'INT', first: 'INT' },
      { source: 't', naturalKey: [key] },
    );
    for (const truncate of [false, false, true]) await run({ dataSources, tables: { [name]: tables.t } }, { truncate });
    expect((await snapshot())[name][2]).toEqual(['(1,a,1,2)']);
  });

  test('a dry run prints statements that work, and needs no database', async () => {
    const database = { host: '127.0.0.1', port: 1, password: `\${NOT_SET_ANYWHERE}` };
    const config = single([{ k: 'a' }, { k: 'a' }], { k: 'TEXT' }, { naturalKey: ['k'] }, { database });
    const { sql, tables } = await runLoad(config, { dryRun: true, truncate: true });
    expect(tables).toEqual([{ name: 't', rows: 2 }]);
    expect(sql).toMatch(/^BEGIN.*CREATE TABLE "t".*TRUNCATE.*COPY.*INSERT INTO "t".*\nROLLBACK;/s);
    await exec(sql.replace(/^COPY.*\n\\\.\n/gm, '').replace('ROLLBACK', 'COMMIT'));
    expect(await tableNames()).toEqual(['t']);
  });
});

describe('transformations', () => {
  test('the built-in ones chain, also after a split', async () => {
    const transformations = { name: { output: ['first', 'rest'], logic: 'split_by_space&&lowercase' } };
    const from = (transform, type = 'TEXT') => ({ type, jsonPath: 's', transform });
    const columns = {
      rest: from('name'),
      first: from('name'),
      loud: from('trim && uppercase'),
      words: from('split_by_space', 'TEXT[]'),
    };
    await run(
      single([{ s: ' Émile  de  Straße ' }, { s: ' ' }, { s: null }, '{"s":1.10}'], columns, {}, { transformations }),
    );
    expect(await rowsOf('SELECT first, rest, loud, words FROM t')).toEqual([
      ['émile', 'de  straße', 'ÉMILE  DE  STRASSE', '["Émile","de","Straße"]'],
      [null, null, '', '[]'],
      [null, null, null, null],
      ['1.10', null, '1.10', '["1.10"]'],
    ]);
  });

  test("a user's function gets the value, once for all its outputs", async () => {
    const seen = [];
    const transforms = {
      ends: (list) => seen.push(list) && { low: list[0], high: list.at(-1) },
      day: (text) => new Date(`${text}T00:00Z`),
    };
    const end = { type: 'BIGINT', jsonPath: 'l', transform: 'range' };
    const columns = { low: end, high: end, d: { type: 'DATE', transform: 'trim && day' } };
    const transformations = { range: { logic: 'ends', output: ['low', 'high'] } };
    await run(single(['{"l":[1,9007199254740993],"d":" 2024-03-01"}', {}], columns, {}, { transformations }), {
      transforms,
    });
    expect(seen).toEqual([[1, 9007199254740993n]]);
    expect(await column('SELECT low, high, d FROM t LIMIT 1')).toEqual(['1', '9007199254740993', '2024-03-01']);
  });

  test.each([
    [{ logic: 'fails' }, /the function fails threw: no/],
    [{ logic: 'waits' }, /returned a promise/],
    [{ logic: 'trim' }, /takes a string, but the value is a JSON array/],
    [{ logic: 'same', output: 'string' }, /has to give a string/],
    [{ logic: 'same', output: ['v'] }, /1 outputs, but it gave 2/],
    [{ logic: 'halves' }, /lone surrogate/],
  ])('%j fails by record and column', async (own, reason) => {
    const fails = () => {
      throw new Error('no');
    };
    const transforms = { fails, waits: async () => fails(), same: (value) => value, halves: () => '😀'[0] };
    const config = single([{}, { v: [1, 2] }], { v: { transform: 'own' } }, {}, { transformations: { own } });
    const error = await refusal(() => run(config, { transforms }));
    expect(error).toMatchObject({ code: 'JSONLANE_BAD_VALUE', source: 't', record: 1, column: 'v' });
    expect(error.message).toMatch(reason);
  });
});
