// What counts as records, and the options of streams.
import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { file, parseLazy, schema } from 'jsonlane';
import { toTables, writeTables } from 'jsonlane/tables';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { inChild, temporaryFolder } from '../support/child.mjs';
import { cut, encoded, everySize } from '../support/chunks.mjs';

const RECORDS = [{ a: 'é' }, { a: 'y' }];
const ARRAY = JSON.stringify(RECORDS, null, 1);
const LINES = RECORDS.map((record) => JSON.stringify(record)).join('\n');

const rowsOf = async (data, options) => (await toTables(data, options)).data.map(({ _id, ...row }) => row);

function saved(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

test.each(
  Object.entries({
    'a JSON array': () => ARRAY,
    NDJSON: () => LINES,
    'arrays one after another': () => '[{"a":"é"}]\n[]\n[{"a":"y"}]',
    'an array and then an object': () => '[{"a":"é"}] {"a":"y"}',
    'UTF-16': () => encoded(`\ufeff${ARRAY}`, 'utf-16le'),
    'a Blob': () => new Blob([ARRAY]),
    'a web stream': () => new Blob([LINES]).stream(),
    'a Node stream': () => createReadStream(saved('a', ARRAY)),
    gzip: () => file(saved('a.json.gz', gzipSync(ARRAY))),
    'an array of objects': () => RECORDS,
    'a Set of objects': () => new Set(RECORDS),
    'an object stream': () => Readable.from(RECORDS),
    'an async generator': async function* () {
      yield* RECORDS;
    },
    'a JsonNode': () => parseLazy(ARRAY),
    'JsonNodes in an array': () => [...parseLazy(ARRAY)],
  }),
)('%s gives its records', async (_, make) => {
  expect(await rowsOf(make())).toStrictEqual(RECORDS);
});

test('an iterable that starts with text is the chunks of one, however it is cut', async () => {
  for (const text of [` ${ARRAY}`, Buffer.from(`\n${LINES}`)]) {
    for (const size of everySize(text)) expect(await rowsOf(cut(text, size))).toStrictEqual(RECORDS);
  }
});

test('JS values are taken as `stringify` writes them', async () => {
  expect(await rowsOf({ big: 2n ** 64n, when: new Date(0), none: undefined })).toStrictEqual([
    { big: 2n ** 64n, when: '1970-01-01T00:00:00.000Z' },
  ]);
  expect(await rowsOf(new Set([[1, 2], [3]]))).toStrictEqual([{ value: '[1,2]' }, { value: '[3]' }]);
  expect(await rowsOf(RECORDS, { framing: 'lines', encoding: 'windows-1252' })).toStrictEqual(RECORDS);
});

test('where records are lines, an array is one record', async () => {
  const rows = [{ value: '[1,2]' }, { value: '[3]' }];
  expect(await rowsOf('[1,2]\n[3]', { framing: 'lines' })).toStrictEqual(rows);
  expect(await rowsOf('[1,2]\n[3]', { path: '$' })).toStrictEqual(rows);
  expect(await rowsOf(file(saved('a.jsonl', '[1,2]\n[3]')))).toStrictEqual(rows);
});

test('`path` and `where` pick the records', async () => {
  const page = { count: 2, rows: RECORDS };
  for (const data of [JSON.stringify(page), page, new Set([page])]) {
    expect(await rowsOf(data, { path: '$.rows[*]' })).toStrictEqual(RECORDS);
  }
  expect(await rowsOf([page], { path: '$[0].rows[*]' })).toStrictEqual(RECORDS);
  expect(await toTables('[{"b":[{}]},{"a":"y"}]', { where: "@.a == 'y'" })).toStrictEqual({
    data: [{ _id: 1, a: 'y' }],
  });
});

test('options that change a record apply before it is shredded', async () => {
  const text = '[{"a":1,"big":18446744073709551617,"t":[1,{"__proto__":2}]}]';
  const big = 18446744073709551617n;
  expect(await rowsOf(text, { schema: schema({ big: 'bigint' }) })).toStrictEqual([{ big }]);
  expect(await rowsOf(text, { schema: z.object({ a: z.number().transform(String) }) })).toStrictEqual([{ a: '1' }]);
  const reviver = (key, value) => (key === 't' ? undefined : value);
  expect(await rowsOf(text, { reviver })).toStrictEqual([{ a: 1, big }]);
  expect((await rowsOf(text, { parseNumber: (digits) => `#${digits}` }))[0].a).toBe('#1');
  expect(await rowsOf(text, { protoKeys: 'remove' })).toStrictEqual([{ a: 1, big, t: '[1,{}]' }]);
});

test.each([{}, { reviver: (_, value) => value }])(
  'bad records follow `onError` and are counted, with %j',
  async (choice) => {
    const text = '{"a":1}\n[INFO] started\n{"b":[{}],"b":2}\n{"a":0}\n{"a":3}\n{"c":';
    const options = { ...choice, duplicateKeys: 'error', where: '@.a != 0' };
    await expect(toTables(text, options)).rejects.toMatchObject({ code: 'UNEXPECTED_TOKEN', record: 1, line: 2 });
    const lines = [];
    for (const onError of ['skip', (error) => lines.push(error.line)]) {
      const report = await writeTables(text, temporaryFolder(), { ...options, onError });
      expect(report).toMatchObject({ skipped: 3, tables: [{ rows: 2, columns: 2 }] });
    }
    expect(lines).toStrictEqual([2, 3, 6]);
  },
);

test('progress is reported, and a signal stops the reading and closes the source', async () => {
  const reports = [];
  await toTables(ARRAY, { onProgress: (progress) => reports.push(progress) });
  const bytes = Buffer.byteLength(ARRAY);
  expect(reports.at(-1)).toStrictEqual({ bytes, totalBytes: bytes, records: 2 });

  const controller = new AbortController();
  const silent = new Readable({ objectMode: true, read() {} });
  silent.push({ a: 1 });
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('enough')) };
  await expect(toTables(silent, options)).rejects.toThrow('enough');
  expect(silent.destroyed).toBe(true);
});

test("a source's own error passes through", async () => {
  const folder = temporaryFolder();
  const missing = createReadStream(join(folder, 'missing'));
  await expect(writeTables(missing, folder)).rejects.toMatchObject({ code: 'ENOENT' });
  function* failing() {
    yield { a: 1 };
    throw new Error('the database has gone');
  }
  await expect(toTables(failing())).rejects.toThrow('the database has gone');
});

test.each([
  [5, 'it is a number'],
  [null, 'it is null'],
  [Promise.resolve('1'), 'await it'],
  [new URL('file:///a.json'), 'pass file(url)'],
])('%s is no data', async (data, words) => {
  await expect(toTables(data)).rejects.toThrow(words);
});

test('a path in place of the data gets a hint', async () => {
  await expect(toTables('orders.json')).rejects.toThrow('file(');
});

test('rows that would fill the heap are refused', () => {
  const message = inChild(
    (require) => {
      const varied = (function* () {
        for (let n = 0; n < 4000; n++) yield `{"text":"${String(n).padEnd(10_000)}"}\n`;
      })();
      return require('jsonlane/tables')
        .toTables(varied)
        .catch((error) => `${error.code} ${error.message}`);
    },
    { flags: ['--max-old-space-size=32'] },
  );
  expect(message).toMatch(/^SIZE_LIMIT .*writeTables/);
});
