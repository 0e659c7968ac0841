import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { openStore } from 'jsonlane/store';
import { expect, onTestFinished, test } from 'vitest';
import { inChild, root, temporaryFolder } from '../support/child.mjs';
import { times } from '../support/random.mjs';
import { logOf, makeStore, open, openReader, paused, snapshotOf, until } from '../support/stores.mjs';

const LOCKED = { code: 'JSONLANE_STORE_LOCKED' };
const ENTRY = JSON.stringify(join(root, 'dist/store/index.js'));

test('a second writer is refused, by any path, until the first is closed', async () => {
  const folder = await makeStore();
  const link = join(temporaryFolder(), 'link');
  symlinkSync(folder, link, 'junction');
  const store = await open(folder);
  for (const path of [folder, link, pathToFileURL(folder)]) await expect(openStore(path)).rejects.toMatchObject(LOCKED);
  await store.close();
  await open(link);
});

test('of those that make a store at the same time, one gets it', async () => {
  const folder = join(temporaryFolder(), 'a/b');
  const outcomes = await Promise.allSettled(times(6, () => open(folder)));
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toStrictEqual([...times(5, () => LOCKED.code), undefined]);
});

test('a process that is killed does not keep the lock', async () => {
  const folder = temporaryFolder();
  const script = `require(${ENTRY}).openStore(process.argv[1]).then(() => { console.log(); process.stdin.resume(); })`;
  const child = spawn(process.execPath, ['-e', script, folder]);
  onTestFinished(() => child.kill());
  await once(child.stdout, 'data');
  await expect(openStore(folder)).rejects.toMatchObject(LOCKED);
  child.kill('SIGKILL');
  await once(child, 'exit');
  await open(folder);
});

test('nor does a worker that is terminated', async () => {
  const folder = temporaryFolder();
  const script = `const { parentPort, workerData } = require('node:worker_threads');
    require(${ENTRY}).openStore(workerData).then(() => parentPort.on('message', () => {}).postMessage(0))`;
  const worker = new Worker(script, { eval: true, workerData: folder });
  await once(worker, 'message');
  await expect(openStore(folder)).rejects.toMatchObject(LOCKED);
  await worker.terminate();
  await open(folder);
});

test('a program that never closes its store ends, and has lost nothing', async () => {
  const folder = temporaryFolder();
  inChild(
    async (require, folder) => {
      const store = await require('jsonlane/store').openStore(folder);
      await store.defineIndex('a', { key: '$.a' });
      return store.append({ a: 1 });
    },
    { args: [folder] },
  );
  expect(await (await open(folder)).lookup('a', { key: 1 }).toArray()).toStrictEqual([{ a: 1 }]);
});

test('readers here and in other processes see an append only once it is whole', async () => {
  const folder = await makeStore({ indexes: { all: { where: '@' } }, appends: ['0'] });
  const [store, reader] = [await open(folder), await openReader(folder)];
  const views = () => Promise.all([store, reader].flatMap((it) => [it.scan().toArray(), it.lookup('all').toArray()]));
  const { source, resume } = paused('1\n', '2\n');
  const appending = store.append(source);
  await until(() => logOf(folder) === '0\n1\n');
  expect(await views()).toStrictEqual(times(4, () => [0]));
  const elsewhere = async (require, folder) =>
    (await require('jsonlane/store').openStore(folder, { readOnly: true })).scan().toArray();
  expect(inChild(elsewhere, { args: [folder] })).toStrictEqual([0]);
  const begun = reader.scan();
  resume();
  await appending;
  expect(await views()).toStrictEqual(times(4, () => [0, 1, 2]));
  expect(await begun.toArray()).toStrictEqual([0]);
});

test('a reader changes nothing, and a closed store does nothing', async () => {
  const folder = await makeStore({ indexes: { all: { where: '@' } }, appends: ['0'] });
  const before = snapshotOf(folder);
  const [reader, closed] = [await openReader(folder), await open(folder)];
  const begun = closed.scan();
  await Promise.all([closed.close(), closed.close()]);
  for (const [store, code] of [
    [reader, 'JSONLANE_READ_ONLY'],
    [closed, 'JSONLANE_CLOSED'],
  ]) {
    await expect(store.append('1')).rejects.toMatchObject({ code });
    await expect(store.defineIndex('a', { key: '$' })).rejects.toMatchObject({ code });
    await expect(store.dropIndex('all')).rejects.toMatchObject({ code });
  }
  expect(() => closed.scan()).toThrow('is closed');
  expect(await begun.toArray()).toStrictEqual([0]);
  expect(snapshotOf(folder)).toStrictEqual(before);
});
