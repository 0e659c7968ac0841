import { getEventListeners } from 'node:events';
import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { file, parseLazy, schema, setImplementation } from 'jsonlane';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/child.mjs';
import { kernels } from '../support/kernels.mjs';
import { times } from '../support/random.mjs';
import {
  assertIndexesAreWhole,
  linesOf,
  logOf,
  makeStore,
  open,
  openReader,
  paused,
  segmentsOf,
  until,
} from '../support/stores.mjs';

const TWO = '{"a":1}\n{"a":"é"}\n';

function saved(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

async function* slowly(items) {
  yield* items;
}

async function logAfter(data, options) {
  const folder = temporaryFolder();
  const store = await open(folder);
  const report = await store.append(data, options);
  await store.close();
  return { ...report, log: logOf(folder) };
}

test.each([
  ['NDJSON', () => TWO],
  ['bytes with a mark, CRLF, blank lines and no last line feed', () => Buffer.from('\ufeff{"a":1}\r\n\r\n{"a":"é"}')],
  ['a pretty array', () => JSON.stringify([{ a: 1 }, { a: 'é' }], null, 2)],
  ['an array of objects', () => [{ a: 1 }, { a: 'é' }]],
  ['an async iterable of objects', () => slowly([{ a: 1 }, { a: 'é' }])],
  ['lazy nodes', () => [...parseLazy('[{"a":1},{"a":"é"}]')]],
  ['chunks cut anywhere', () => slowly([...Buffer.from(TWO)].map((byte) => Uint8Array.of(byte)))],
  ['a Node stream', () => createReadStream(saved('in', TWO))],
  ['gzip', () => file(saved('in.ndjson.gz', gzipSync(TWO)))],
  ['UTF-16', () => file(saved('in.json', Buffer.from(`\ufeff${TWO}`, 'utf16le')))],
  ['JSON5', () => file(saved('in.json5', "[{a: 1}, /* and */ {a: 'é'},]"))],
])('%s becomes plain lines', async (_, make) => {
  expect(await logAfter(make())).toStrictEqual({ records: 2, skipped: 0, log: TWO });
});

test.each([
  ['one object', { id: 2n ** 64n }, {}, '{"id":18446744073709551616}\n'],
  ['nothing', '', {}, ''],
  ['an empty array', [], {}, ''],
  ['scalars and arrays', [1, 'a', null, [2]], {}, '1\n"a"\nnull\n[2]\n'],
  ['arrays as lines', '[1]\n[2]', { framing: 'lines' }, '[1]\n[2]\n'],
  ['a line, as written', ' {"a": 1.0, "a": 1e999, "\\u0062": -0} ', {}, '{"a": 1.0, "a": 1e999, "\\u0062": -0}\n'],
  ['a raw lone surrogate', '{"a":"\ud800"}', {}, '{"a":"\\ud800"}\n'],
  ['path and where', '{"r":[{"n":1},{"n":2}]}', { path: '$.r[*]', where: '@.n > 1' }, '{"n":2}\n'],
  ['a schema', '{"a":1,"b":2}', { schema: schema({ a: 'number' }) }, '{"a":1}\n'],
  ['the first of two keys', '{"a":1,"a":2}', { duplicateKeys: 'first' }, '{"a":1}\n'],
  ['big integers as strings', '{"a":9007199254740993}', { bigInts: 'string' }, '{"a":"9007199254740993"}\n'],
  ['CSV', 'a;b\nx;y\n', { inputOptions: { format: 'csv' } }, '{"a":"x","b":"y"}\n'],
])('the log of %s', async (_, data, options, log) => {
  expect(await logAfter(data, options)).toStrictEqual({ records: log.split('\n').length - 1, skipped: 0, log });
});

test.each(kernels)('%s puts a record that spans lines on one', async (kernel) => {
  setImplementation(kernel);
  onTestFinished(() => setImplementation('auto'));
  const records = times(70, (n) => ({ n, text: `${' '.repeat(n)}\\"\n`, list: [{}, [n]] }));
  const text = JSON.stringify(records, null, 1).replaceAll('\n', '\r');
  expect((await logAfter(text)).log).toBe(linesOf(records));
});

test('what an append lets in can be read and indexed again', async () => {
  const deep = `{"k":1,"d":${'['.repeat(3000)}${']'.repeat(3000)}}`;
  const long = JSON.stringify({ k: 1, text: 'x'.repeat(3 << 20) });
  const store = await open(temporaryFolder());
  await expect(store.append(deep)).rejects.toMatchObject({ code: 'DEPTH_LIMIT' });
  await store.append(`${deep}\n${long}`, { maxDepth: 5000 });
  await store.defineIndex('k', { key: '$.k' });
  for (const records of [store.scan({ lazy: true }), store.lookup('k', { key: 1, lazy: true })]) {
    expect((await records.toArray()).map((node) => node.raw())).toStrictEqual([deep, long]);
  }
});

test('bad records follow onError', async () => {
  const text = '{"a":1}\n{"a":\n{"a":2,"a":3}\n{"a":"é"}\n';
  const seen = [];
  const onError = (error, line) => seen.push([error.line, line]);
  for (const way of ['skip', onError]) {
    const result = await logAfter(text, { onError: way, framing: 'lines', duplicateKeys: 'error' });
    expect(result).toStrictEqual({ records: 2, skipped: 2, log: TWO });
  }
  expect(seen).toStrictEqual([
    [2, '{"a":'],
    [3, '{"a":2,"a":3}'],
  ]);
});

const MANY = linesOf(times(30_000, (n) => ({ k: n % 7, text: 'x'.repeat(90) })));
const OOPS = new Error('oops');

function fail() {
  throw OOPS;
}

async function* failing() {
  yield MANY;
  fail();
}

test.each([
  ['a bad last record', () => [`${MANY}{"k":1,}`], { code: 'UNEXPECTED_TOKEN', line: 30_001 }],
  ['a cut-off file', () => [file(saved('in.gz', gzipSync(MANY).subarray(0, -20)))], { code: 'UNEXPECTED_END' }],
  ['a source that throws', () => [failing()], OOPS],
  ['an onError that throws', () => [`${MANY}x`, { onError: fail }], OOPS],
  ['a missing file', () => [file('missing.ndjson')], { code: 'ENOENT' }],
  ['a stream of a missing file', () => [createReadStream('missing.ndjson')], { code: 'ENOENT' }],
])('an append that fails on %s adds nothing, and spoils none beside it', async (_, make, error) => {
  const folder = await makeStore({ segmentBytes: 1 << 20, indexes: { k: { key: '$.k' } } });
  const store = await open(folder);
  const [before, failed, after] = await Promise.allSettled([
    store.append({ k: 1, at: 'before' }),
    store.append(...make()),
    store.append({ k: 1, at: 'after' }),
  ]);
  expect([before.status, after.status]).toStrictEqual(['fulfilled', 'fulfilled']);
  expect(failed.reason).toMatchObject(error);
  await store.close();
  const records = ['before', 'after'].map((at) => ({ k: 1, at }));
  const reader = await openReader(folder);
  expect(logOf(folder)).toBe(linesOf(records));
  expect(await reader.scan().toArray()).toStrictEqual(records);
  expect(await reader.lookup('k', { key: 1 }).toArray()).toStrictEqual(records);
  assertIndexesAreWhole(folder);
});

test('a signal takes back an append that is under way, and one that waits behind it', async () => {
  const folder = temporaryFolder();
  const store = await open(folder);
  const [first, second] = [new AbortController(), new AbortController()];
  const running = store.append(paused(MANY).source, { signal: first.signal });
  const waiting = store.append(TWO, { signal: second.signal });
  await until(() => logOf(folder) !== '');
  second.abort(OOPS);
  await expect(waiting).rejects.toBe(OOPS);
  first.abort();
  await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  await store.close();
  expect(logOf(folder)).toBe('');
});

test('appends that wait share one listener on their signal, and leave none', async () => {
  const store = await open(temporaryFolder());
  const controller = new AbortController();
  const { signal } = controller;
  const appendMany = () => times(30, (n) => store.append({ n }, { signal }));
  await Promise.all(appendMany());
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  const { source, resume } = paused(TWO);
  const [first, waiting] = [store.append(source), appendMany()];
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort(OOPS);
  expect(await Promise.allSettled(waiting)).toStrictEqual(times(30, () => ({ status: 'rejected', reason: OOPS })));
  resume();
  await first;
  await store.append([]);
  expect(await store.scan().toArray()).toHaveLength(32);
});

test('appends that are not awaited keep their order, and close waits for them', async () => {
  const folder = temporaryFolder();
  const store = await open(folder);
  const batch = [];
  const reports = times(300, (n) => {
    batch.splice(0, 1, { n });
    return store.append(n % 50 === 0 ? slowly([{ n }]) : batch);
  });
  await store.close();
  expect(logOf(folder)).toBe(linesOf(times(300, (n) => ({ n }))));
  expect(await Promise.all(reports)).toStrictEqual(times(300, () => ({ records: 1, skipped: 0 })));
});

test("a record that is too much for an index's pattern is a bad record", async () => {
  const store = await open(temporaryFolder());
  await store.defineIndex('found', { where: 'search(@.text, @.pattern)' });
  const good = { text: 'abc', pattern: 'b' };
  const records = [good, { text: 'abc', pattern: 'b{9999}' }, good];
  await expect(store.append(records)).rejects.toThrow(/An index cannot take it/);
  expect(await store.append(records, { onError: 'skip' })).toStrictEqual({ records: 2, skipped: 1 });
  expect(await store.lookup('found').toArray()).toStrictEqual([good, good]);
});

test('a wrong call is a TypeError that says what is wrong', async () => {
  const folder = await makeStore({ appends: [TWO] });
  const store = await open(folder);
  for (const [call, words] of [
    [() => store.append(), 'The data must be'],
    [() => store.append(Promise.resolve([])), 'await it'],
    [() => store.append([{}, Promise.resolve({})]), 'is a Promise'],
    [() => store.append(TWO, { lazy: true }), 'lazy'],
    [() => store.append(file(segmentsOf(folder)[0])), 'a part of the log'],
    [() => store.defineIndex('a', {}), '`key`, `where` or both'],
    [() => store.defineIndex('a', '$.a'), 'must be an object'],
    [() => store.defineIndex('a', { path: '$.a' }), 'Unknown option `path`'],
    [() => store.defineIndex('', { key: '$' }), 'must not be empty'],
    [() => open(''), 'must be a path'],
    [() => open(folder, { readonly: true }), 'Unknown option `readonly`'],
  ]) {
    await expect(call()).rejects.toMatchObject({ name: 'TypeError', message: expect.stringContaining(words) });
  }
  expect(logOf(folder)).toBe(TWO);
});
