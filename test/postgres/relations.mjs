import { describe, expect, test } from 'vitest';
import { column, columnsOf, exec, keysOf, refusal, rowsOf, run, sourcesOf, tableNames, typesOf } from './database.mjs';

const to = (table, others) => ({ type: 'BIGINT', references: { table }, ...others });
const keyed = (naturalKey, columns, others) => ({ naturalKey, columns: columnsOf(columns), ...others });

function blog({ posts = [{ title: 'p', by: 'ADA', tags: ['x', 'y', 'x'] }], ...others } = {}) {
  return {
    dataSources: sourcesOf({ posts, people: [{ name: 'Bo' }, { name: 'Ada' }] }),
    tables: {
      posts: keyed(['title'], { title: 'TEXT', by: to('people') }),
      people: keyed(['name'], { name: { transform: 'lowercase' } }),
      tags: keyed(['tag'], { tag: { jsonPath: '$' } }, { source: 'posts', rootPath: 'tags', generatedPK: false }),
    },
    relationships: [{ type: 'MANY_TO_MANY', left: 'posts', right: 'tags' }],
    ...others,
  };
}

describe('references and junctions', () => {
  test('the order follows the references, and a reference is tidied as its key is', async () => {
    const { tables } = await run(blog());
    expect(tables.map(({ name, rows }) => `${name} ${rows}`)).toEqual([
      'people 2',
      'posts 1',
      'tags 2',
      'posts_tags 2',
    ]);
    expect(await column('SELECT by FROM posts')).toEqual(['2']);
    expect(await typesOf('posts_tags')).toEqual({ posts_id: 'bigint', tags_tag: 'text' });
    expect(await keysOf('posts_tags')).toEqual([
      'FOREIGN KEY (posts_id) REFERENCES posts(id)',
      'FOREIGN KEY (tags_tag) REFERENCES tags(tag)',
      'PRIMARY KEY (posts_id, tags_tag)',
    ]);
  });

  test('a given order is kept, unless a reference forbids it', async () => {
    const ordered = (...loadOrder) => run(blog({ globalOptions: { loadOrder } }));
    expect(await refusal(() => ordered('posts', 'people'))).toMatchObject({ key: 'globalOptions.loadOrder[0]' });
    expect((await ordered('tags', 'posts')).tables.map(({ name }) => name)).toEqual([
      'tags',
      'people',
      'posts',
      'posts_tags',
    ]);
  });

  test('a missing reference undoes all, truncation included, and is named', async () => {
    await run(blog());
    const posts = [
      { title: 'q', tags: ['z'] },
      { title: 'r', by: 'Cy' },
      { title: 's', by: 'Di' },
    ];
    const error = await refusal(() => run(blog({ posts }), { truncate: true }));
    expect(error).toMatchObject({ code: 'JSONLANE_MISSING_REFERENCE', detail: 'The key is (cy).' });
    expect(error.message).toBe(
      'Cannot load record 1 (line 2) of posts into table "posts", column "by": table "people" has no row with that "name" (2 references lead nowhere)',
    );
  });

  test('a link to nothing is named too', async () => {
    const config = blog({ posts: [{ title: 'p', tags: ['x'], also: ['x', 'w'] }] });
    config.relationships[0].jsonPath = '$.also[*]';
    expect(await refusal(() => run(config))).toMatchObject({ record: 0, table: 'posts_tags', column: 'tags_tag' });
  });

  test('relations: false leaves junctions out', async () => {
    await run(blog(), { relations: false });
    expect(await tableNames()).toEqual(['people', 'posts', 'tags']);
    await run(blog());
    await run(blog(), { relations: false, truncate: true });
    expect(await column('TABLE posts_tags')).toEqual([]);
  });

  test('truncation never empties a table that the config does not name', async () => {
    await run(blog());
    await exec("CREATE TABLE drafts () INHERITS (posts); INSERT INTO drafts (id, title) VALUES (9, 'mine')");
    await run(blog(), { truncate: true });
    expect(await column('SELECT title FROM drafts')).toEqual(['mine']);
    await exec('CREATE TABLE likes (post bigint REFERENCES posts ON DELETE CASCADE); INSERT INTO likes VALUES (1)');
    const error = await refusal(() => run(blog(), { truncate: true }));
    expect(error).toMatchObject({ code: 'JSONLANE_TABLE_IN_USE', message: expect.stringContaining('"likes"') });
  });

  test('tables may refer to themselves and to each other', async () => {
    const staff = [
      { name: 'a', boss: 'b', team: 'red', knows: ['b'] },
      { name: 'b', team: 'red' },
    ];
    const config = {
      dataSources: sourcesOf({ staff, teams: [{ name: 'red', lead: 'b' }] }),
      tables: {
        staff: keyed(['name'], { name: 'TEXT', boss: to('staff'), team: to('teams') }),
        teams: keyed(['name'], { name: 'TEXT', lead: to('staff') }),
      },
      relationships: [{ type: 'MANY_TO_MANY', left: 'staff', right: 'staff', table: 'knows', jsonPath: 'knows' }],
    };
    for (const _ of [1, 2]) await run(config);
    expect(await column('SELECT * FROM staff ORDER BY id')).toEqual(['1', 'a', '2', '1', '2', 'b', null, '1']);
    expect(await column('SELECT lead FROM teams')).toEqual(['2']);
    expect(await column('SELECT staff_id, related_staff_id FROM knows')).toEqual(['1', '2']);
    sourcesOf({ staff: [{ name: 'b', boss: 'nobody' }] });
    expect(await refusal(() => run(config))).toMatchObject({ code: 'JSONLANE_MISSING_REFERENCE', column: 'boss' });
  });

  test('a key of several columns, which may be references, is given as a list or an object', async () => {
    const rooms = [
      { house: 'h', at: { n: 1 } },
      { house: 'h', at: { n: 2 } },
    ];
    const config = {
      dataSources: sourcesOf({ rooms, guests: [{ room: ['h', 2] }, { room: rooms[0] }, {}] }),
      tables: {
        guests: { columns: columnsOf({ room: to('rooms') }) },
        rooms: keyed(['house', 'n'], { house: to('houses'), n: { type: 'INT', jsonPath: 'at.n' } }),
        houses: keyed(['house'], { house: 'TEXT' }, { source: 'rooms' }),
      },
    };
    await run(config);
    expect(await column('SELECT room FROM guests')).toEqual(['2', '1', null]);
    for (const room of ['h', ['h', null], ['h', 'two'], ['g', 1]]) {
      sourcesOf({ guests: [{}, { room }] });
      expect(await refusal(() => run(config))).toMatchObject({ source: 'guests', record: 1, column: 'room' });
    }
  });

  test('nested rows refer to their record by a path from ^', async () => {
    const orders = [
      { no: 'a', lines: [{ no: 1 }, { no: 2 }] },
      { no: 'b', lines: [{ no: 1 }] },
    ];
    const lines = keyed(
      ['of', 'no'],
      { of: to('orders', { jsonPath: '^.no' }), no: 'INT' },
      { source: 'orders', rootPath: 'lines' },
    );
    await run({ dataSources: sourcesOf({ orders }), tables: { lines, orders: keyed(['no'], { no: 'TEXT' }) } });
    expect((await rowsOf('SELECT of, no FROM lines')).join(' ')).toBe('1,1 1,2 2,1');
  });

  test('the left of a junction needs no natural key', async () => {
    const config = blog({ posts: [{ title: 'p', tags: ['x'] }, { title: 'p' }, { title: 'p', tags: ['y'] }] });
    delete config.tables.posts.naturalKey;
    for (const _ of [1, 2]) await run(config);
    expect((await rowsOf('TABLE posts_tags')).join(' ')).toBe('1,x 3,y 4,x 6,y');
  });
});
