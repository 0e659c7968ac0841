import { once } from 'node:events';
import { existsSync, realpathSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { describe, expect, test, vi } from 'vitest';
import { at, run as jsonlane, list, start, write } from '../support/command.mjs';
import { column, exec, hasServer, keysOf, load, rowsOf, shared, single, snapshot } from './database.mjs';

describe('the command load', () => {
  test('--dry-run prints the SQL, and makes nothing', async () => {
    const { status, stdout, stderr } = await jsonlane(
      ['load', '--dry-run', '--name', 'o', '--no-relations', '--truncate'],
      {
        input: '{"\\u001b[2J":1,"l":[{}]}',
      },
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(/^BEGIN.*CREATE TABLE "o_l".*TRUNCATE.*COPY "o".*PRIMARY KEY.*ROLLBACK/s);
    expect(stdout).not.toContain('FOREIGN KEY');
    expect(stdout).not.toContain('\x1b');
    expect(stderr).toMatch(/^Would send 2 rows to 2 tables/);
    expect(list()).toEqual([]);
  });

  test.each([
    [['--config', 'load.json', 'a.json'], 2, /its dataSources/],
    [['--config', 'load.json', '--name', 'x'], 2, /--name does not combine/],
    [['--config', 'none.json'], 2, /cannot read none.json: no such file/],
    [['--config', 'load.json', '--dry-run'], 1, /t.ndjson:2:\d+: /],
    [['--database', 'me:hunter2@db/shop', 't.ndjson'], 2, /^jsonlane: --database must be[^2]*$/],
    [['--dry-run', 'postgres://me:hunter2@db/shop'], 2, /^jsonlane: a connection string is no file[^2]*$/],
    [['--databse=postgres://me:hunter2@db/shop'], 2, /unknown option '--databse=postgres:..me:\*\*\*@db/],
    [['t.ndjson'], 1, /^t.ndjson:2:\d+: /],
  ])('%j fails with %i', async (args, status, reason) => {
    write('load.json', JSON.stringify(single([{ a: 1 }, '{"a":'], { a: 'INT' })));
    expect(await jsonlane(['load', ...args])).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });
    expect(list()).toEqual(['load.json', 't.ndjson']);
  });

  test('with no database it makes an embedded one, and says where', async () => {
    const first = await jsonlane(['load'], { input: '{"a":1}' });
    expect(first.stderr).toMatch(/^Loaded 1 row into 1 table:\n.*\n +data +1\nTime: extract .*transform .*load /);
    expect(first.stderr).toContain(`in the folder ${realpathSync(at('jsonlane-db'))}`);
    expect(existsSync(at('jsonlane-db/PG_VERSION'))).toBe(true);
  });

  // It needs no server, but starts PGlite four times, which is too slow for `npm test`.
  test.runIf(hasServer)('an embedded database outlives kill -9', async () => {
    await load({ a: 1 }, { database: { embedded: at('jsonlane-db') } });
    // The process kills itself when it has dropped the table, sent the new rows, and is about to commit.
    write(
      'kill.cjs',
      `const { PGlite } = require('node:module').createRequire(process.argv[1])('@electric-sql/pglite');
      const { exec } = PGlite.prototype;
      PGlite.prototype.exec = function (sql) {
        return sql === 'COMMIT' ? process.kill(process.pid, 'SIGKILL') : exec.call(this, sql);
      };`,
    );
    const killed = await jsonlane(['load', '--if-exists', 'replace'], {
      input: '{"b":2}',
      env: { NODE_OPTIONS: '-r ./kill.cjs' },
    });
    expect(killed.stderr).toBe('');
    expect(killed.status).not.toBe(0);

    await load({ a: 3 }, { database: { embedded: at('jsonlane-db') }, ifExists: 'append' });
    const database = await PGlite.create(at('jsonlane-db'));
    expect(await rowsOf('TABLE data', database).finally(() => database.close())).toEqual([
      ['1', '1'],
      ['2', '3'],
    ]);
  });
});

describe.runIf(hasServer)('the command load, on a server', () => {
  const loading = (args, options) => jsonlane(['load', '--database', shared.server.url, ...args], options);

  test('loads several files, appends and truncates', async () => {
    write('a.json', '[{"n":1,"l":[{}]}]');
    write('b.csv', 'n\n2\n');
    expect(await loading(['a.json', 'b.csv'])).toMatchObject({ status: 0, stdout: '' });
    expect(await keysOf('data_l')).toHaveLength(2);
    expect(await loading(['a.json'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--if-exists append'),
    });
    await loading(['a.json', '--if-exists', 'append']);
    expect(await column('SELECT n FROM data')).toEqual(['1', '2', '1']);
    await loading(['b.csv', '--truncate']);
    expect(await column('SELECT _id, n FROM data UNION ALL SELECT 0, count(*) FROM data_l')).toEqual([
      '1',
      '2',
      '0',
      '0',
    ]);
    expect(existsSync(at('jsonlane-db'))).toBe(false);
  });

  test("takes the config's database, and shows the value of a bad record", async () => {
    write('load.json', JSON.stringify(single([{ n: 1 }], { n: 'INT' }, {}, { database: `\${SHOP}` })));
    const attempt = () =>
      jsonlane(['load', '--config', 'load.json', '--truncate'], { env: { SHOP: shared.server.url } });
    expect((await attempt()).status).toBe(0);
    write('t.ndjson', '{"n":2}\n{"n":"three"}');
    const reason = /record 1 \(line 2\) of t into table "t", column "n".*\n .*three/;
    expect(await attempt()).toMatchObject({ status: 1, stderr: expect.stringMatching(reason) });
    expect(await column('SELECT n FROM t')).toEqual(['1']);
  });

  test('kill -9 after the truncation changes nothing', async () => {
    await load({ n: 1, l: [{ m: 1 }] });
    const before = await snapshot();
    // The load stops at the child table's first row, until it is let go on.
    await exec(`CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
      CREATE TRIGGER hold BEFORE INSERT ON data_l FOR EACH ROW EXECUTE FUNCTION hold(); SELECT pg_advisory_lock(1)`);
    const child = start(['load', '--database', shared.server.url, '--truncate']);
    child.stdin.end('{"n":2,"more":3,"l":[{"m":2}]}');
    await vi.waitUntil(async () => (await column('SELECT 1 FROM pg_locks WHERE NOT granted')).length > 0, 60_000);
    child.kill('SIGKILL');
    await once(child, 'close');
    await exec('SELECT pg_advisory_unlock(1)');
    expect(await snapshot()).toEqual(before);
  });
});
