import { describe, expect, test } from 'vitest';
import { column, exec, keysOf, load, refusal, rowsOf, typesOf } from './database.mjs';

const append = (data, options) => load(data, { ifExists: 'append', ...options });

describe('appending', () => {
  test('adds columns and tables, and goes on with the ids', async () => {
    await append([{ a: 1, items: [{ s: 'x\n5,5' }, { s: 'y' }] }]);
    await append([{ b: 'two', items: [{ s: '"\n1,1,' }], more: [{ m: 1 }] }, { items: [{ s: 'z' }] }]);
    expect(await rowsOf('TABLE data')).toEqual([
      ['1', '1', null],
      ['2', null, 'two'],
      ['3', null, null],
    ]);
    expect(await rowsOf('SELECT _id, _parent_id, s FROM data_items OFFSET 2')).toEqual([
      ['3', '2', '"\n1,1,'],
      ['4', '3', 'z'],
    ]);
    expect(await rowsOf('TABLE data_more')).toEqual([['1', '2', '0', '1']]);
    expect(await keysOf('data_more')).toHaveLength(2);
  });

  test('gives the types and values of one load of everything', async () => {
    const values = [
      'null',
      'true',
      '1',
      '9007199254740993',
      '0.30000000000000004',
      '0.1234567890123456789',
      '"s"',
      '[1]',
    ];
    const pairs = values.flatMap((first) => values.map((second) => [first, second]));
    const [first, second] = [0, 1].map((side) => `{${pairs.map((pair, at) => `"k${at}":${pair[side]}`)}}`);
    await append(first);
    await append(second);
    await load(first + second, { name: 'whole' });
    expect(await typesOf('data')).toEqual(await typesOf('whole'));
    expect(await rowsOf('TABLE data')).toEqual(await rowsOf('TABLE whole'));
  });

  test('a path keeps its column and its table, whatever else would have the name', async () => {
    await append({ a: { b: 1, l: [{}] } });
    await exec('ALTER TABLE data RENAME a_b TO renamed');
    await append({ renamed: 2, a: { b: 3 }, a_l: [{}, {}] });
    expect(await rowsOf('SELECT renamed, renamed_2 FROM data')).toEqual([
      ['1', null],
      ['3', '2'],
    ]);
    expect(await column('SELECT count(*) FROM data_a_l_2')).toEqual(['2']);
  });

  test("fills a table of the user's by name, and leaves its types", async () => {
    await exec(
      "CREATE TABLE data (_id int PRIMARY KEY, day date, doc jsonb, by text DEFAULT 'me'); INSERT INTO data VALUES (99)",
    );
    await append({ day: '2024-02-29', doc: 'text' });
    expect(await rowsOf('SELECT _id, day, doc::text, by FROM data OFFSET 1')).toEqual([
      ['100', '2024-02-29', '"text"', 'me'],
    ]);
    const error = await refusal(() => append([{ day: '2024-01-01', extra: 1 }, { day: 'secret' }]));
    expect(error).toMatchObject({ code: 'JSONLANE_BAD_VALUE', record: 1, column: 'day' });
    expect(error.message).not.toContain('secret');
    expect(error.detail).toContain('secret');
  });

  test('a violated constraint is traced to its record, among many and through a child table', async () => {
    await append({ items: [{ n: -1, s: '' }] });
    await exec('ALTER TABLE data_items ADD UNIQUE (n)');
    const records = Array.from({ length: 6000 }, (_, n) => ({
      items: [{ n: n === 5432 ? 17 : n, s: 'line\n'.repeat(50) }],
    }));
    const error = await refusal(() => append(records.map((record) => JSON.stringify(record)).join('\n')));
    expect(error).toMatchObject({
      code: 'JSONLANE_CONSTRAINT',
      record: 5432,
      line: 5433,
      table: 'data_items',
      column: 'n',
    });
  });

  test('a repeated id, and ids of another kind, are refused', async () => {
    const ids = { fields: ['k'] };
    await append([{ k: 1 }], { ids });
    const again = () => append([{ k: 2 }, {}, { k: 1 }], { ids, onError: 'skip' });
    expect(await refusal(again)).toMatchObject({ code: 'JSONLANE_CONSTRAINT', record: 2, column: '_id' });
    for (const options of [{}, { ids, idField: 'key' }])
      expect(await refusal(() => append([{ k: 3 }], options))).toMatchObject({ code: 'JSONLANE_TABLE_MISMATCH' });
  });

  test('loads at the same time wait for each other', async () => {
    await Promise.all([1, 2, 3].map((n) => append([{ n, l: [{ n }] }])));
    const query = 'SELECT data._id, data.n = l.n FROM data JOIN data_l l ON _parent_id = data._id ORDER BY 1';
    expect(await column(query)).toEqual(['1', 'true', '2', 'true', '3', 'true']);
  });
});
