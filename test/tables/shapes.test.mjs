// Which tables and columns records make, and what is in them.
import { parseLazy } from 'jsonlane';
import { toArrow, toTables } from 'jsonlane/tables';
import { describe, expect, test } from 'vitest';
import { kernels } from '../support/kernels.mjs';
import { cases, createRandom, times } from '../support/random.mjs';

const withoutIds = (rows) => rows.map(({ _id, ...row }) => row);
const rowsOf = async (data, options) => withoutIds((await toTables(data, options)).data);
const asRecords = (texts) => texts.map((text) => `{"v":${text}}`).join('\n');
const valuesOf = async (texts, options) => (await rowsOf(asRecords(texts), options)).map(({ v }) => v);

test.each(kernels)('objects become columns, and arrays of objects child tables, on %s', async (implementation) => {
  const text = '{"id":7, "user" : {"name":"Ada"} ,"tags":[ "a b" ],"items":[{"sku":"x"} , {"sku":"y"}]}';
  expect(await toTables(text, { implementation })).toStrictEqual({
    data: [{ _id: 1, id: 7, user_name: 'Ada', tags: '["a b"]' }],
    data_items: [
      { _id: 1, _parent_id: 1, _index: 0, sku: 'x' },
      { _id: 2, _parent_id: 1, _index: 1, sku: 'y' },
    ],
  });
});

test('a column that is first seen in the last record is there for all', async () => {
  const rows = await rowsOf(`${'{"a":1}\n'.repeat(200_000)}{"a":"x","b":2}`);
  expect([rows.length, rows[0], rows.at(-1)]).toStrictEqual([200_001, { a: '1', b: null }, { a: 'x', b: 2 }]);
});

test('no records make one table with no rows', async () => {
  for (const data of ['', '[]', ' \n', []]) expect(await toTables(data)).toStrictEqual({ data: [] });
});

test('a record that is no object is in the column `value`', async () => {
  expect(await rowsOf('[1, {"a":2}, null]')).toStrictEqual([
    { value: 1, a: null },
    { value: null, a: 2 },
    { value: null, a: null },
  ]);
});

describe('types', () => {
  test.each([
    [['true', 'null', 'false'], 'Bool', [true, null, false]],
    [['1', '9223372036854775807', '-9223372036854775808'], 'Int64', [1, 2n ** 63n - 1n, -(2n ** 63n)]],
    [['1', '2.5', '1e3'], 'Float64', [1, 2.5, 1000]],
    [['1', '-0'], 'Float64', [1, -0]],
    [['0.10000000000000001', '1.5000000000000000000000', '0e999'], 'Float64', [0.1, 1.5, 0]],
    [['5e-324', '1.7976931348623157e308'], 'Float64', [Number.MIN_VALUE, Number.MAX_VALUE]],
    [['1', '9223372036854775808'], 'Utf8', [1, 2n ** 63n]],
    [['0.5', '9007199254740993'], 'Utf8', [0.5, 9007199254740993n]],
    [['0.5', '12345678901234567.89'], 'Utf8', [0.5, '12345678901234567.89']],
    [['1e999', '1e-999', '4e-324', '1.8e308'], 'Utf8', ['1e999', '1e-999', '4e-324', '1.8e308']],
    [['1.50', 'true', '"x"'], 'Utf8', ['1.50', 'true', 'x']],
    [['"1"', '1', '[1]', '"a\\"\\n"'], 'Utf8', ['"1"', '1', '[1]', '"a\\"\\n"']],
    [['null'], 'Utf8', [null]],
  ])('%j is a column of %s', async (texts, type, values) => {
    expect(await valuesOf(texts)).toStrictEqual(values);
    expect(String((await toArrow(asRecords(texts))).data.getChild('v').type)).toBe(type);
  });

  test('a fraction stays a number exactly when its double gives its digits back', async () => {
    const { between } = createRandom();
    const texts = times(cases(20_000), () => {
      const digits = times(between(13, 16), () => between(0, 9)).join('');
      return `${between(1, 9)}.${digits.slice(1)}${between(1, 9)}e${between(0, 3) ? between(-30, 5) : between(-325, 308)}`;
    });
    const isKept = (text) => {
      const [digits, exponent] = text.split('e');
      const [back, backExponent] = Number(text)
        .toExponential(digits.length - 2)
        .split('e');
      // Exactly half-way, either neighbour is right.
      const isTie = Number(text).toExponential(60).startsWith(`${digits}5`.padEnd(62, '0'));
      return isTie || (back === digits && Number(backExponent) === Number(exponent));
    };
    const expected = texts.map((text) => (isKept(text) ? Number(text) : text));
    expect(new Set(expected.map((value) => typeof value)).size).toBe(2);
    expect(await valuesOf(texts)).toStrictEqual(expected);
  });

  test('every double that JS prints is one in a vector', async () => {
    const { uint32 } = createRandom();
    const all = new Float64Array(Uint32Array.from(times(cases(10_000) * 2, uint32)).buffer);
    const doubles = all.filter((value) => Number.isFinite(value) && !Number.isInteger(value));
    const { data } = await toArrow(asRecords([...doubles].map(String)));
    expect(data.getChild('v').toArray()).toStrictEqual(doubles);
  });

  test('`bigInts` and `stringifyValues` choose other types', async () => {
    const texts = ['1', '9007199254740993'];
    expect(await valuesOf(texts, { bigInts: 'string' })).toStrictEqual(texts);
    expect(await valuesOf(texts, { bigInts: 'double' })).toStrictEqual([1, 2 ** 53]);
    await expect(valuesOf(texts, { bigInts: 'error' })).rejects.toMatchObject({ code: 'UNSAFE_INTEGER', record: 1 });
    expect(await valuesOf(['1.0', 'null'], { stringifyValues: true })).toStrictEqual(['1.0', null]);
  });

  test('strings of every length keep their characters, lone surrogates too', async () => {
    const strings = [0, 7, 8, 9, 16, 17, 16_382, 16_383, 16_384, 3e6].flatMap((size) =>
      ['', '\0"\\', '한😀', '\ud800', '\udc00\ud800'].map((end) => 'x'.repeat(size) + end),
    );
    const values = await valuesOf(strings.map((text) => JSON.stringify(text)));
    expect(values.findIndex((value, at) => value !== strings[at])).toBe(-1);
    expect(await valuesOf(['"\ud800"', '"\ud83d\\ude00"'])).toStrictEqual(['\ud800', '😀']);
    expect(await valuesOf(['["\ud800"]'])).toStrictEqual(['["\\ud800"]']);
  });
});

describe('arrays', () => {
  const text = '{"o":[{"a":1},null],"m":[1,{"a":2}],"n":[[1,2],[]]}';
  const child = (_id, _parent_id, _index, rest) => ({ _id, _parent_id, _index, ...rest });

  test("'smart' keeps mixed arrays and arrays of arrays as JSON text", async () => {
    expect(await toTables(text)).toStrictEqual({
      data: [{ _id: 1, m: '[1,{"a":2}]', n: '[[1,2],[]]' }],
      data_o: [child(1, 1, 0, { a: 1 }), child(2, 1, 1, { a: null })],
    });
  });

  test("'separate' gives each a table", async () => {
    expect(await toTables(text, { arrays: 'separate', includeNulls: false })).toStrictEqual({
      data: [{ _id: 1 }],
      data_o: [child(1, 1, 0, { a: 1 }), child(2, 1, 1)],
      data_m: [child(1, 1, 0, { value: 1 }), child(2, 1, 1, { a: 2 })],
      data_n: [child(1, 1, 0), child(2, 1, 1)],
      data_n_value: [child(1, 1, 0, { value: 1 }), child(2, 1, 1, { value: 2 })],
    });
  });

  test("'inline' and 'skip' make no child table", async () => {
    const data = [{ _id: 1, o: '[{"a":1},null]', m: '[1,{"a":2}]', n: '[[1,2],[]]' }];
    expect(await toTables(text, { arrays: 'inline' })).toStrictEqual({ data });
    expect(await toTables(text, { arrays: 'skip' })).toStrictEqual({ data: [{ _id: 1 }] });
  });

  test('an empty one keeps its parent row', async () => {
    expect(await toTables('{"id":1,"t":[]}')).toStrictEqual({ data: [{ _id: 1, id: 1, t: '[]' }] });
  });

  test('what is empty needs no column where its key has a table or columns', async () => {
    const { data } = await toTables('{"t":[],"u":{}} {"t":null,"u":null} {"t":[{}],"u":{"a":1}}');
    expect(withoutIds(data)).toStrictEqual([{ u_a: null }, { u_a: null }, { u_a: 1 }]);
    expect(await rowsOf('{"u":[]} {"u":{"a":1}}', { includeNulls: false })).toStrictEqual([{ u: '[]' }, { u_a: 1 }]);
  });
});

describe('names', () => {
  test('ours stay, and those of the data that collide get a suffix in first-seen order', async () => {
    const { data } = await toTables('{"_id":"m","a":{"b":1},"a_b":2,"a_b_2":3,"A_b":4}');
    expect(Object.entries(data[0])).toStrictEqual(
      Object.entries({ _id: 1, _id_2: 'm', a_b: 1, a_b_3: 2, a_b_2: 3, A_b: 4 }),
    );
  });

  test('two arrays never share a table', async () => {
    const tables = await toTables('{"a":{"b":[{"x":1}]},"a_b":[{"x":2}]}');
    expect([tables.data_a_b[0].x, tables.data_a_b_2[0].x]).toStrictEqual([1, 2]);
  });

  test('a key is the same however it is escaped, and any key is only a name', async () => {
    const long = (middle) => `${'k'.repeat(9)}${middle}${'k'.repeat(40)}`;
    const text = `{"a":1,"__proto__":2,"":3,"\\ud800":4,"${long(1)}":5} {"\\u0061":6,"${long(2)}":7}`;
    expect((await rowsOf(text, { includeNulls: false })).map(Object.entries)).toStrictEqual([
      Object.entries({ a: 1, ['__proto__']: 2, '': 3, '\\ud800': 4, [long(1)]: 5 }),
      Object.entries({ a: 6, [long(2)]: 7 }),
    ]);
    expect(Object.keys(await toTables('1', { name: '__proto__' }))).toStrictEqual(['__proto__']);
  });

  test('options choose them', async () => {
    const options = { name: 't', separator: '.', idField: 'key', parentField: 'up', timestampField: 'at' };
    const before = new Date().toISOString();
    const tables = await toTables({ a: { b: 1, c: [{ at: 2 }] } }, options);
    const { at } = tables.t[0];
    expect([before, at, new Date().toISOString()].sort()[1]).toBe(at);
    expect(tables).toStrictEqual({
      t: [{ key: 1, at, 'a.b': 1 }],
      't.a.c': [{ key: 1, up: 1, _index: 0, at, at_2: 2 }],
    });
  });
});

test('a member that loses to a duplicate key leaves no trace', async () => {
  const text = '{"a":[{"x":1}],"b":{"c":1},"a":2,"b":{"d":3}}';
  expect(await toTables(text)).toStrictEqual({ data: [{ _id: 1, a: 2, b_d: 3 }] });
  expect(await rowsOf(text, { duplicateKeys: 'first' })).toStrictEqual([{ b_c: 1 }]);
  await expect(toTables(text, { duplicateKeys: 'error' })).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
});

test('`flattenDepth` keeps deeper values as JSON text', async () => {
  const text = '{"a":{"b":{"c":1}},"t":[{"u":{"v":2}}]}';
  expect(await rowsOf(text, { flattenDepth: 0 })).toStrictEqual([{ value: text }]);
  expect(await rowsOf(text, { flattenDepth: 1 })).toStrictEqual([{ a: '{"b":{"c":1}}', t: '[{"u":{"v":2}}]' }]);
  expect(await toTables(text, { flattenDepth: 2 })).toStrictEqual({
    data: [{ _id: 1, a_b: '{"c":1}' }],
    data_t: [{ _id: 1, _parent_id: 1, _index: 0, u: '{"v":2}' }],
  });
});

test('nesting of any depth overflows no stack', async () => {
  const objects = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
  const [row] = await rowsOf(objects(100_000), { maxDepth: 100_000, separator: '' });
  expect(row).toStrictEqual({ ['a'.repeat(256)]: objects(100_000 - 256) });
  const arrays = parseLazy('['.repeat(1000) + ']'.repeat(1000));
  expect(Object.keys(await toTables(arrays, { arrays: 'separate' })).length).toBe(257);
});

describe('a dictionary', () => {
  const dictionary = (count, value) => Object.fromEntries(times(count, (key) => [`k${key}`, value]));

  test('may make 10,000 columns', async () => {
    expect((await rowsOf({ d: dictionary(10_000, 1) }))[0]).toStrictEqual(
      Object.fromEntries(times(10_000, (key) => [`d_k${key}`, 1])),
    );
  });

  test.each([
    ['columns', { a: { 'by id': dictionary(10_001, 1) } }, '$.a["by id"]', 2],
    ['columns', { list: [{ users: dictionary(300, dictionary(40, 1)) }] }, '$.list[*].users', 2],
    ['columns', times(10_001, (key) => ({ seen: { [key]: true } })), '$.seen', 1],
    ['tables', { wide: dictionary(9000, 1), days: dictionary(10_000, [{}]) }, '$.days', 1],
    ['columns', { d: dictionary(2000, [dictionary(130, 1)]) }, '$.d', 1],
    ['columns', { ['k'.repeat(100_000)]: dictionary(400, 1) }, 'kkk', 1],
  ])(
    'that makes too many %s is refused, with its path and an option that helps (%#)',
    async (what, data, path, depth) => {
      const error = await toTables(data).catch((thrown) => thrown);
      expect(error.code).toBe(`JSONLANE_TOO_MANY_${what.toUpperCase()}`);
      expect(error.message).toContain(`${path} has had`);
      expect(error.message).toContain(`\`flattenDepth: ${depth}\``);
      expect((await toTables(data, { flattenDepth: depth })).data.length).toBe(data.length ?? 1);
    },
  );
});

test.each([
  [{ colour: 1 }, 'Unknown option `colour`'],
  [{ format: 'csv' }, 'Unknown option `format`'],
  [{ lazy: true }, 'Unknown option `lazy`'],
  [{ arrays: 'all' }, '`arrays`'],
  [{ name: '' }, '`name`'],
  [{ ids: ['id'] }, '`ids`'],
  [{ ids: { fields: [] } }, '`ids.fields`'],
  [{ ids: { field: ['id'] } }, '`ids.field`'],
  [{ idField: '_index' }, 'must all differ'],
  [{ flattenDepth: -1 }, '`flattenDepth`'],
  ['csv', 'must be an object'],
])('the options %j are a TypeError', async (options, words) => {
  await expect(toTables('1', options)).rejects.toThrow(TypeError);
  await expect(toTables('1', options)).rejects.toThrow(words);
});
