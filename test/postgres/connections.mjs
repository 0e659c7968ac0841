import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { inspect } from 'node:util';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadTables, runLoad } from '../../dist/postgres/index.js';
import { at, write } from '../support/command.mjs';
import { column, errorOf, exec, hasServer, load, refusal, run, shared, single, tableNames } from './database.mjs';

function setEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, String(value));
  onTestFinished(vi.unstubAllEnvs);
}

async function listen(onConnection) {
  const server = createServer(onConnection).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

describe('the database option', () => {
  test("a load joins the user's transaction, and a failure leaves that usable", async () => {
    const database = shared.client;
    await exec('BEGIN');
    await load({ a: 1 }, { database });
    await errorOf(load('{"a":1e999999}', { database, ifExists: 'replace' }));
    expect(await column('SELECT a FROM data')).toEqual(['1']);
    await exec('ROLLBACK');
    expect(await tableNames()).toEqual([]);
  });

  test('no message shows the password', async () => {
    const port = await listen((socket) => socket.destroy());
    const databases = [
      `postgres://me:hunter2@127.0.0.1:${port}/db`,
      `postgres://me:hunter2/x@127.0.0.1:${port}/db`,
      `postgres://me:hunter2@127.0.0.1:port/db`,
      `mysql://me:hunter2@127.0.0.1:${port}/db`,
      `host=127.0.0.1 port=${port} password='hunter2'`,
      { host: '127.0.0.1', port, password: 'hunter2' },
      { host: '127.0.0.1', port: 'hunter2' },
      { host: '127.0.0.1', port, passwd: 'hunter2' },
    ];
    for (const database of databases) {
      const error = await errorOf(loadTables([], { database }));
      expect(error.message).toMatch(/^Cannot connect to the database at 127.0.0.1|^The `database/);
      expect(inspect(error, { showHidden: true, depth: 9 })).not.toContain('hunter2');
    }
  });

  test('a wrong call is refused', async () => {
    await expect(loadTables([])).rejects.toThrow(/`database` option is missing/);
    await expect(load([], { ifExists: 'drop' })).rejects.toThrow(TypeError);
    await expect(run('load.json')).rejects.toThrow(/file\(path\)/);
    await expect(run({}, { dryrun: true })).rejects.toThrow(/Unknown option `dryrun`/);
    const config = single(
      [],
      { a: 'INT' },
      {},
      { database: { host: '127.0.0.1', port: 1, password: `\${NOT_SET_ANYWHERE}` } },
    );
    expect(await errorOf(runLoad(config))).toMatchObject({ key: 'database.password' });
  });

  test('a folder with other files is not made a database', async () => {
    write('mine.txt', '');
    await expect(load([], { database: { embedded: at('') } })).rejects.toThrow(/holds other files/);
  });
});

describe.runIf(hasServer)('on a server', () => {
  test('fields, variables, keywords, a client and a pool all connect', async () => {
    const { host, port, user, password, database } = shared.server.fields;
    const pool = new pg.Pool({ ...shared.server.fields, max: 1 });
    onTestFinished(() => pool.end());
    const keywords = `host=${host} port=${port} user=${user} password=${password} dbname=${database}`;
    for (const given of [shared.server.fields, keywords, shared.client, pool, pool])
      await load({ a: 1 }, { database: given, ifExists: 'append' });

    setEnvironment({ PGHOST: host, PGPORT: port, PGUSER: user, PGDATABASE: database, SECRET: password });
    const config = single([{ a: 1 }], { a: 'INT' }, {}, { database: { password: `\${SECRET}` } });
    await runLoad(config);
    setEnvironment({ PGPASSWORD: password });
    await loadTables({ a: 1 }, { ifExists: 'append' });
    expect(await column('SELECT count(*) FROM data UNION ALL SELECT count(*) FROM t')).toEqual(['6', '1']);
  });

  test('tables go in the first schema of the search path', async () => {
    await load({ a: 1 });
    await exec('CREATE SCHEMA other');
    onTestFinished(() => exec('DROP SCHEMA other CASCADE'));
    await load(
      { a: 2 },
      { database: { ...shared.server.fields, options: '-c search_path=other,public' }, ifExists: 'replace' },
    );
    expect(await column('SELECT a FROM public.data UNION ALL SELECT a FROM other.data')).toEqual(['1', '2']);
  });

  test('a wrong password is refused, and not shown', async () => {
    const error = await errorOf(load([], { database: { ...shared.server.fields, password: 'hunter2' } }));
    expect(error.message).toMatch(/authentication failed/);
    expect(inspect(error, { showHidden: true })).not.toContain('hunter2');
  });

  test.each(['TRUNCATE', 'COPY', 'midway', 'INSERT', 'COMMIT;'])(
    'a connection that drops at %s changes nothing',
    async (word) => {
      const config = (records) => single(records, { k: 'TEXT' }, { naturalKey: ['k'] });
      await run(config([{ k: 'old' }]));
      const port = await listen((near) => {
        const far = connect(shared.server.fields.port, '127.0.0.1');
        for (const socket of [near, far])
          socket.on('error', () => {}).on('close', () => near.destroy() && far.destroy());
        far.pipe(near);
        near.on('data', (bytes) => (bytes.includes(word.replace(';', '\0')) ? near.destroy() : far.write(bytes)));
      });
      const records = Array.from({ length: 50_000 }, (_, n) => ({ k: `${n} ${n >= 25_000 ? 'midway' : 'early'}` }));
      const error = await refusal(() =>
        run(config(records), { database: { ...shared.server.fields, port }, truncate: true }),
      );
      expect(error.code).toBe(word === 'COMMIT;' ? 'JSONLANE_COMMIT_UNKNOWN' : 'JSONLANE_CONNECTION_LOST');
    },
  );
});
