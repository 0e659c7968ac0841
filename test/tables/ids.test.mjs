import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { file, JsonError } from 'jsonlane';
import { toTables, writeTables } from 'jsonlane/tables';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/child.mjs';
import { cut } from '../support/chunks.mjs';
import { times } from '../support/random.mjs';

const hash = (text) => createHash('sha256').update(text).digest('hex').slice(0, 32);
const idsOf = (rows) => rows.map(({ _id }) => _id);

test('the ids that users have stored never change', async () => {
  const text = '{"id":7,"items":[{"sku":"x"}]}';
  const all = async (ids) => idsOf(Object.values(await toTables(text, { ids })).flat());
  expect(await all('hash')).toStrictEqual(['8d82dad1fd71fed6f7fe8e2f7d9061fd', 'fa543f24f895eb3799d50072173114f2']);
  expect(await all({ fields: ['id'] })).toStrictEqual([
    '589ffd3acf522ae81192579f297589e9',
    'e1792e153ea33d493331a4713810957e',
  ]);
});

test("a hash id is the SHA-256 of the record's byte offset and text, of any length", async () => {
  const lines = times(200, (size) => `{"é": "${'x'.repeat(size)}"}`);
  const text = `${lines.join('\n')}\n`;
  const bytes = Buffer.from(text);
  const expected = lines.map((line) => hash(`${bytes.indexOf(line)}:${line}`));
  for (const data of [text, bytes, cut(bytes, 1000)]) {
    expect(idsOf((await toTables(data, { ids: 'hash' })).data)).toStrictEqual(expected);
  }
});

test("a child's id covers its parent's and the pointer to it, and no option of naming", async () => {
  const options = { ids: 'hash', arrays: 'separate', name: 't', separator: '.' };
  const tables = await toTables('{"a/b":{"~":[0,[5]]}}', options);
  const [id] = idsOf(tables.t);
  expect(idsOf(tables['t.a/b.~'])).toStrictEqual([hash(`${id}/a~1b/~0/0`), hash(`${id}/a~1b/~0/1`)]);
  const parent = hash(`${id}/a~1b/~0/1`);
  expect(tables['t.a/b.~.value']).toStrictEqual([
    { _id: hash(`${parent}/0`), _parent_id: parent, _index: 0, value: 5 },
  ]);
});

test('an id from fields covers their values as JSON, however they are spaced and escaped', async () => {
  const text = '{"u":{"k":[0,{ "é" : "\\u0041\\/\\n" }]},"n":1,"n":12345678901234567890,"z":null}';
  const { data } = await toTables(text, { ids: { fields: ['n', '/u/k/1', 'z'] } });
  expect(idsOf(data)).toStrictEqual([hash('[12345678901234567890,{"é":"A/\\n"},null]')]);
});

test.each([{ ids: 'hash' }, { ids: { fields: ['n'] } }, { ids: 'hash', reviver: (_, value) => value }])(
  'ranges that tile a file give the rows of the whole, with %j',
  async (choice) => {
    const path = join(temporaryFolder(), 'orders.ndjson');
    const lines = times(40, (n) =>
      JSON.stringify({ n, é: 'ü'.repeat(n), items: times(n % 3, () => ({ same: true })) }),
    );
    if (choice.ids === 'hash') lines.unshift('[1,2]', '{"n":0}', '{"n":0}', '[{"same":false}]');
    writeFileSync(path, `\ufeff${lines.join('\r\n')}`);
    const options = { ...choice, includeNulls: false };
    const whole = await toTables(file(path), options);
    expect(new Set(idsOf(Object.values(whole).flat())).size).toBe(Object.values(whole).flat().length);
    for (const size of [61, 1000]) {
      const joined = {};
      for (let start = 0; start < 4000; start += size) {
        const shard = await toTables(file(path, { start, end: start + size }), options);
        for (const [name, rows] of Object.entries(shard)) joined[name] = [...(joined[name] ?? []), ...rows];
      }
      const links = (tables) =>
        Object.values(tables).map((rows) => rows.map((row) => [row._id, row._parent_id, row.n]));
      expect(links(joined)).toStrictEqual(links(whole));
    }
  },
);

test('random ids are version 4 UUIDs, new on each run, and children find their parents', async () => {
  const records = times(50, (n) => ({ n, list: [{ n }] }));
  const runs = [await toTables(records, { ids: 'random' }), await toTables(records, { ids: 'random' })];
  const ids = idsOf(runs.flatMap(Object.values).flat());
  expect(new Set(ids).size).toBe(200);
  for (const id of ids) expect(id).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  expect(runs[0].data_list.map((row) => row._parent_id)).toStrictEqual(idsOf(runs[0].data));
});

test('a repeated id is an error that names both records and no value, whatever `onError` says', async () => {
  const text = '{"k":"secret"}\n{"k":"b"}\n\n{"k":"\\u0073ecret"}\n{"k":"b"}';
  const error = await toTables(text, { ids: { fields: ['k'] }, onError: 'skip' }).catch((thrown) => thrown);
  expect(error.code).toBe('JSONLANE_DUPLICATE_ID');
  expect(error.message).toContain('record 0 (line 1) and record 2 (line 4)');
  expect(error.message).not.toContain('secret');
});

test('it is found among more ids than stay in memory', async () => {
  const lines = Buffer.from(times(700_000, (k) => `{"k":${k}}\n`).join(''));
  const write = (data) => writeTables(data, temporaryFolder(), { ids: { fields: ['k'] } });
  await expect(write([lines, '{"k":5}'])).rejects.toThrow('record 5 (line 6) and record 700000 (line 700001)');
  expect((await write(lines)).tables[0].rows).toBe(700_000);
});

test('an input of one id for ever is refused without being read to its end', async () => {
  function* endless() {
    for (;;) yield '{"k":1}\n'.repeat(1000);
  }
  await expect(toTables(endless(), { ids: { fields: ['k'] } })).rejects.toThrow('record 0 (line 1) and record 1');
});

test.each([{}, { protoKeys: 'remove' }])('a record without the field is a bad record, with %j', async (choice) => {
  const text = '{"k":1}\n{"other":[{}]}\n7\n{"k":2}';
  const options = { ...choice, ids: { fields: ['k'] } };
  const error = await toTables(text, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(JsonError);
  expect(error).toMatchObject({ code: 'SCHEMA_MISMATCH', record: 1, line: 2, offset: 8 });
  const { tables, skipped } = await writeTables(text, temporaryFolder(), { ...options, onError: 'skip' });
  expect([skipped, tables]).toMatchObject([2, [{ rows: 2, columns: 2 }]]);
});
