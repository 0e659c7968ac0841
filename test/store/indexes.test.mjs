import { readFileSync, statSync } from 'node:fs';
import { schema } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../support/child.mjs';
import { times } from '../support/random.mjs';
import {
  assertIndexesAreWhole,
  linesOf,
  logOf,
  makeStore,
  open,
  openReader,
  overwrite,
  paused,
  runsOf,
  segmentsOf,
  until,
} from '../support/stores.mjs';

const numbersOf = async (records) => (await records.toArray()).map(({ n }) => n);

/** The same index three times: made while appending, made afterwards, and with its entries in no file yet. */
async function eachWay(definition, text, check) {
  const folder = await makeStore({ indexes: { before: definition }, appends: [text] });
  const store = await open(folder);
  await store.defineIndex('after', definition);
  assertIndexesAreWhole(folder);
  const fresh = await open(temporaryFolder());
  await fresh.defineIndex('tail', definition);
  await fresh.append(text);
  await check((key) => numbersOf(store.lookup('before', { key })));
  await check((key) => numbersOf(store.lookup('after', { key })));
  await check((key) => numbersOf(fresh.lookup('tail', { key })));
}

const nested = (value) => times(12, () => 0).reduce((inner) => [inner], value);

// Each key, and the texts that are equal to it and to no other.
const KEYS = [
  [42, '42', '42.0', '4.2e1', '420E-1'],
  ['42', '"42"', '"\\u00342"'],
  [0, '0', '-0', '0.0e5'],
  [-1.5, '-1.5', '-15e-1'],
  [9007199254740991, '9007199254740991', '9007199254740991.0'],
  [9007199254740992n, '9007199254740992', '9.007199254740992e15'],
  [9007199254740993n, '9007199254740993', '9007199254740993.00'],
  [-9007199254740993n, '-9007199254740993'],
  [2n ** 64n - 1n, '18446744073709551615'],
  [2n ** 64n - 2n, '18446744073709551614'],
  [10n ** 20n, '1e20', '100000000000000000000'],
  [1e21, '1e21', '1000000000000000000000'],
  [true, 'true'],
  [false, 'false'],
  [null, 'null'],
  ['null', '"null"'],
  ['', '""'],
  ['é/😀', '"é/😀"', '"\\u00e9\\/\\ud83d\\ude00"', '"é/\ud83d\\ude00"'],
  ['e\u0301/😀', '"e\u0301/😀"'],
  ['\ud800', '"\\ud800"', '"\ud800"'],
  [new Date(0), '"1970-01-01T00:00:00.000Z"'],
  [[], '[]', '[ ]'],
  [{}, '{}'],
  [[1, 2], '[1,2]', '[1.0, 2]'],
  [[2, 1], '[2,1]'],
  [{ a: 1, b: [2] }, '{"a":1,"b":[2]}', '{"b":[2],"\\u0061":1}', '{"a":0,"b":[2],"a":1}'],
  [nested(1), JSON.stringify(nested(1))],
  [nested(2), JSON.stringify(nested(2))],
];

test('keys are equal when their values are', async () => {
  const text = KEYS.flatMap(([, ...texts], n) => texts.map((key) => `{"n":${n},"k":${key}}\n`)).join('');
  await eachWay({ key: '$.k' }, `${text}{"n":-1}`, async (find) => {
    for (const [n, [key, ...texts]] of KEYS.entries()) expect(await find(key)).toStrictEqual(texts.map(() => n));
    expect(await find(43)).toStrictEqual([]);
  });
});

const SHAPES = `{"n":0,"t":["a","b","a"],"ms":900}
{"n":1,"t":["b","a"],"u":{"t":"a"}}
{"n":2,"t":"a","ms":501}
{"n":3,"t":{"x":"a","x":"b"},"u":[{"t":"a"},{"t":"a"}]}
{"n":4,"t":["a"],"\\u0074":["b"],"ms":900}
"a"`;

test.each([
  [{ key: '$.t' }, [2]],
  [{ key: '$.t[*]' }, [0, 1]],
  [{ key: '$.t[1]' }, [1]],
  [{ key: '$.t[-1]' }, [0, 1]],
  [{ key: '$.u[*].t' }, [3]],
  [{ key: '$..t' }, [1, 2, 3]],
  [{ key: "$.u[?@.t == 'a'].t" }, [3]],
  [{ key: '$' }, [undefined]],
  [{ key: '$.t[*]', where: '@.ms > 500' }, [0]],
  [{ where: '@.ms > 500' }, [0, 2, 4]],
])('%j finds each of its records once', async (definition, expected) => {
  await eachWay(definition, SHAPES, async (find) => expect(await find(definition.key && 'a')).toStrictEqual(expected));
});

test('keys with the same hash find only their own records, in an index of several runs', async () => {
  const count = 640_000;
  const folder = await makeStore({ indexes: { k: { key: '$' } }, appends: [times(count, String).join('\n')] });
  expect(runsOf(folder).length).toBeGreaterThan(1);
  assertIndexesAreWhole(folder);
  const path = runsOf(folder).find((name) => /-0-\d+-0-/.test(name));
  const entries = Number(/(\d+)-\w+\.v1$/.exec(path)[1]);
  const words = new Uint32Array(Uint8Array.from(readFileSync(path).subarray(-16 * entries)).buffer);
  const firstWith = new Map();
  const colliding = [];
  for (let at = 0; at < words.length; at += 4) {
    if (firstWith.has(words[at])) colliding.push(firstWith.get(words[at]), words[at + 3]);
    firstWith.set(words[at], words[at + 3]);
  }
  expect(colliding.length).toBeGreaterThan(0); // 32 pairs are to be expected
  const store = await openReader(folder);
  for (const key of [...colliding, 0, count - 1])
    expect(await store.lookup('k', { key }).toArray()).toStrictEqual([key]);
});

test('neither opening nor a look-up reads other records, apart from a seal', async () => {
  const records = times(2000, (n) => ({ n, text: 'x'.repeat(100) }));
  const folder = await makeStore({ indexes: { n: { key: '$.n' }, first: { where: '@.n < 1' } }, appends: [records] });
  const [segment] = segmentsOf(folder);
  const kept = linesOf(records.slice(0, 1)).length;
  overwrite(segment, kept, Buffer.alloc(statSync(segment).size - kept - 256));
  for (const store of [await openReader(folder), await open(folder)]) {
    expect(await numbersOf(store.lookup('n', { key: 0 }))).toStrictEqual([0]);
    expect(await numbersOf(store.lookup('first'))).toStrictEqual([0]);
    await expect(store.scan().toArray()).rejects.toMatchObject({ code: 'JSONLANE_STORE_DAMAGED' });
  }
});

test('indexes are listed in order, kept across opens, and dropped with their files', async () => {
  const folder = await makeStore({ indexes: { '../b': { key: '$.b' }, a: { where: '@.a' } }, appends: [{ b: 1 }] });
  const [store, reader] = [await open(folder), await openReader(folder)];
  await store.defineIndex('a', { where: '@.a' });
  await expect(store.defineIndex('a', { key: '$.a' })).rejects.toMatchObject({ code: 'JSONLANE_INDEX_EXISTS' });
  await expect(store.defineIndex('c', { key: 'c' })).rejects.toMatchObject({ code: 'INVALID_PATH' });
  await expect(store.defineIndex('c', { where: '@.c =' })).rejects.toMatchObject({ code: 'INVALID_PATH' });
  expect(reader.indexes()).toStrictEqual([
    { name: '../b', key: '$.b' },
    { name: 'a', where: '@.a' },
  ]);
  const begun = reader.lookup('../b', { key: 1 });
  await store.dropIndex('../b');
  expect(await begun.toArray()).toStrictEqual([{ b: 1 }]);
  expect(runsOf(folder)).toHaveLength(1);
  await expect(store.dropIndex('../b')).rejects.toMatchObject({ code: 'JSONLANE_NO_INDEX' });
  expect(() => reader.lookup('../b', { key: 1 })).toThrow("no index '../b'. Its indexes are: 'a'");
});

test('indexes come and go in the middle of an append, and the new one covers all of it', async () => {
  const folder = await makeStore({ indexes: { old: { key: '$.n' } }, appends: [{ n: 0, k: 'a' }] });
  const store = await open(folder);
  const { source, resume } = paused('{"n":1,"k":"a"}\n', '{"n":2,"k":"a"}\n');
  const appending = store.append(source);
  await until(() => logOf(folder).includes('"n":1'));
  await store.defineIndex('new', { key: '$.k' });
  await store.dropIndex('old');
  expect(await numbersOf(store.lookup('new', { key: 'a' }))).toStrictEqual([0]);
  resume();
  await appending;
  await store.close();
  assertIndexesAreWhole(folder);
  expect(await numbersOf((await openReader(folder)).lookup('new', { key: 'a' }))).toStrictEqual([0, 1, 2]);
});

test('many small appends leave few runs', async () => {
  const folder = await makeStore({
    segmentBytes: 256,
    indexes: { n: { key: '$.n' } },
    appends: times(64, (n) => ({ n })),
  });
  assertIndexesAreWhole(folder);
  expect(runsOf(folder).length).toBeLessThanOrEqual(7);
});

describe.each([
  ['lookup', (store, options) => store.lookup('odd', options)],
  ['scan', (store, { where = '@', ...options }) => store.scan({ where: `@.odd && ${where}`, ...options })],
])('%s', (_, read) => {
  const lines = ['{"n":0}', '{"n":1,"odd":1}', '{"n":2}', '{"n":"3","odd":1}', '{"n":9007199254740993,"odd":1}'];
  const offsetOf = (index) => lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
  const made = async () =>
    open(await makeStore({ segmentBytes: 20, indexes: { odd: { where: '@.odd' } }, appends: lines }));

  test('takes the options of streams', async () => {
    const store = await made();
    expect(await numbersOf(read(store, { where: '@.n > 1', bigInts: 'bigint' }))).toStrictEqual([9007199254740993n]);
    expect((await read(store, { lazy: true }).toArray()).map((node) => node.raw())).toStrictEqual(
      [1, 3, 4].map((index) => lines[index]),
    );
    const typed = read(store, { schema: schema({ n: 'string' }), onError: 'skip' });
    expect(await typed.toArray()).toStrictEqual([{ n: '3' }]);
    await expect(read(store, { signal: AbortSignal.abort() }).toArray()).rejects.toMatchObject({ name: 'AbortError' });
    expect(() => read(store, { limit: 1 })).toThrow(TypeError);
  });

  test('gives the places of records and of their faults in the whole log', async () => {
    const store = await made();
    expect(await read(store, { envelope: true }).toArray()).toStrictEqual(
      [1, 3, 4].map((index) => ({ value: JSON.parse(lines[index]), index, offset: offsetOf(index), line: index + 1 })),
    );
    await expect(read(store, { schema: schema({ n: 'number' }) }).toArray()).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      record: 3,
      line: 4,
      offset: offsetOf(3) + 5,
    });
  });
});

test('a look-up of megabytes keeps order and places, can be left early, and takes a path', async () => {
  const records = times(12_000, (n) => ({ n, k: n % 3, text: 'x'.repeat(n % 1000 === 1 ? 40_000 : 400) }));
  const store = await open(
    await makeStore({ segmentBytes: 1 << 20, indexes: { k: { key: '$.k' } }, appends: [records] }),
  );
  const found = await store.lookup('k', { key: 0, envelope: true }).toArray();
  expect(found.map(({ value, index }) => [value.n, index])).toStrictEqual(times(4000, (n) => [3 * n, 3 * n]));
  expect(await store.lookup('k', { key: 1, path: '$.n' }).toArray()).toStrictEqual(times(4000, (n) => 3 * n + 1));
  const stream = store.lookup('k', { key: 2 });
  for await (const _ of stream) break;
  expect(await stream.toArray()).toStrictEqual([]);
});

test('a key that is missing, unwanted or probably rounded is refused', async () => {
  const store = await open(await makeStore({ indexes: { k: { key: '$.k' }, w: { where: '@.k' } } }));
  expect(() => store.lookup('k')).toThrow('needs a `key`');
  expect(() => store.lookup('k', 42)).toThrow('such as { key }');
  expect(() => store.lookup('w', { key: 1 })).toThrow('takes no `key`');
  expect(() => store.lookup('k', { key: 2 ** 53 })).toThrow('Pass a bigint');
  expect(() => store.lookup('k', { key: { id: 2 ** 60 } })).toThrow('Pass a bigint');
  for (const key of [NaN, [Infinity], new Set([1]), /a/, Promise.resolve(1), Symbol()]) {
    expect(() => store.lookup('k', { key })).toThrow('must be a JSON value');
  }
});

test("a record in the log that is too much for an index's pattern is named, and follows onError", async () => {
  const [good, bad] = ['b', 'b{9999}'].map((pattern) => ({ text: 'abc', pattern }));
  const definition = { where: 'search(@.text, @.pattern)' };
  const fault = { code: 'SIZE_LIMIT', record: 1, line: 2, offset: linesOf([good]).length };
  const folder = await makeStore();
  const store = await open(folder);
  const { source, resume } = paused(good, bad, good);
  const appended = store.append(source);
  await store.defineIndex('early', definition);
  resume();
  await appended;
  await expect(store.defineIndex('late', definition)).rejects.toMatchObject(fault);
  await expect(store.lookup('early').toArray()).rejects.toMatchObject(fault);
  const texts = [];
  for (const onError of ['skip', (_, text) => texts.push(text)]) {
    expect(await store.lookup('early', { onError }).toArray()).toStrictEqual([good, good]);
  }
  expect(texts).toStrictEqual([JSON.stringify(bad)]);
});
