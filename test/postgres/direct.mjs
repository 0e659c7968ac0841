// New tables take a short cut past staging. Tables that exist never do, so they say what the rows have to be.
import { describe, expect, test } from 'vitest';
import { Allowance, KeyIndex } from '../../src/postgres/configured/key-index.ts';
import { column, columnsOf, exec, rowsOf, run, snapshot, sourcesOf } from './database.mjs';

const to = (table, others) => ({ type: 'INT', references: { table }, ...others });

const configOf = (places, visits) => ({
  dataSources: sourcesOf({ places, visits }),
  tables: {
    places: { naturalKey: ['n', 'name'], columns: columnsOf({ name: 'TEXT', note: 'TEXT', n: 'NUMERIC' }) },
    visits: { batchSize: 7000, columns: columnsOf({ from: to('places'), note: 'TEXT', to: to('places') }) },
  },
});

describe('rows that go straight into new tables', () => {
  test('are those that staging gives, and later ids go on from theirs', async () => {
    const names = ['', 'a,b', '"', 'line\nfeed', 'é'];
    const places = Array.from({ length: 1200 }, (_, at) => ({ name: names[at % 5], note: names[at % 3], n: at >> 2 }));
    const key = (at) => (at % 11 === 0 ? null : [places[at % 1200].n, places[at % 1200].name]);
    const visits = Array.from({ length: 12_000 }, (_, at) => ({
      from: key(at),
      note: names[at % 6],
      to: key(7 * at + 1),
    }));
    const config = configOf(places, visits);
    expect((await run(config, { dryRun: true })).sql).not.toContain('TEMPORARY');
    const digest = () =>
      column(`SELECT md5(string_agg(t::text, '' ORDER BY id)) FROM places t
        UNION ALL SELECT md5(string_agg(t::text, '' ORDER BY id)) FROM visits t`);
    await run(config);
    const direct = await digest();
    await exec('INSERT INTO places DEFAULT VALUES');
    expect(await column('SELECT max(id) FROM places')).toEqual(['1201']);
    await run(config, { truncate: true });
    expect(await digest()).toEqual(direct);
  });

  const place = (n, name = 'a') => `{"n":${n},"name":"${name}"}`;

  test.each([
    ['a key is repeated', [place(1), place(1), place(2)], '[2,"a"]'],
    ['keys are equal, but written differently', [place(1), place('1.0'), place(2)], '[2,"a"]'],
    ['a reference is written differently', [place(1), place(2)], '["2.00","a"]'],
  ])('are right when %s', async (_, places, reference) => {
    const config = configOf(places, [{ from: [1, 'a'] }, `{"from":${reference}}`]);
    await run(config);
    expect(
      (await rowsOf('SELECT v.id, p.id AS p, n::int FROM visits v JOIN places p ON p.id = "from" ORDER BY 1')).join(
        ' ',
      ),
    ).toBe('1,1,1 2,2,2');
    const first = await snapshot();
    await run(config, { truncate: true });
    expect(await snapshot()).toEqual(first);
  });

  test('the index of keys stops at its allowance', () => {
    const index = new KeyIndex(Object.assign(new Allowance(), { bytes: 4096 }));
    const keys = Array.from({ length: 1000 }, (_, at) => Buffer.from(`key ${at}`));
    for (const key of keys) index.add(key, 0, key.length);
    expect(index).toMatchObject({ isWhole: false, hasRepeats: false });
    expect(index.size).toBeGreaterThan(50);
    expect(keys.map((key) => index.find(key, 0, key.length))).toEqual(
      keys.map((_, at) => (at < index.size ? at + 1 : 0)),
    );
  });
});
