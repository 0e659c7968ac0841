// What happens when the disk is full or fails.
import { spawnSync } from 'node:child_process';
import { open as openFile } from 'node:fs/promises';
import { openStore } from 'jsonlane/store';
import { afterEach, expect, test, vi } from 'vitest';
import { root } from '../support/child.mjs';
import { times } from '../support/random.mjs';
import { assertIndexesAreWhole, linesOf, logOf, makeStore, open, openReader } from '../support/stores.mjs';

afterEach(() => vi.restoreAllMocks());

const indexes = { k: { key: '$.k[*]' } };

/** Runs `action(store)` in a process that may not make a file larger than 64 blocks, of 512 or 1024 bytes. */
function underSizeLimit(folder, action) {
  const script = `require('jsonlane/store').openStore(process.argv[1]).then(async (store) => {
    console.log(JSON.stringify(await (${action})(store)));
    await store.close();
  })`;
  const args = ['-c', 'ulimit -f 64 && exec "$@"', 'sh', process.execPath, '-e', script, folder];
  const { status, stdout, stderr } = spawnSync('sh', args, { cwd: root, encoding: 'utf8' });
  expect([status, stderr]).toStrictEqual([0, '']);
  return JSON.parse(stdout);
}

test.skipIf(process.platform === 'win32')('an append that does not fit adds nothing, and the next works', async () => {
  const folder = await makeStore({ indexes });
  const outcomes = underSizeLimit(folder, async (store) => {
    const counts = [1, 20_000, 300_000, 2];
    const settled = await Promise.allSettled(counts.map((count) => store.append('{"k":[1]}\n'.repeat(count))));
    return settled.map(({ value, reason }) => value?.records ?? reason.code);
  });
  expect(outcomes).toStrictEqual([1, 'EFBIG', 'EFBIG', 2]);
  expect(logOf(folder)).toBe('{"k":[1]}\n'.repeat(3));
  assertIndexesAreWhole(folder);
  expect(await (await open(folder)).lookup('k', { key: 1 }).toArray()).toHaveLength(3);
});

test.skipIf(process.platform === 'win32')('an index that does not fit costs no record and no result', async () => {
  const folder = await makeStore({ indexes });
  const outcomes = underSizeLimit(folder, async (store) => [
    await store.append({ k: Array.from({ length: 5000 }, (_, key) => key) }),
    await store.defineIndex('again', { key: '$.k[*]' }).catch(({ code }) => code),
    store.indexes().length,
    (await store.lookup('k', { key: 4999 }).toArray()).length,
  ]);
  expect(outcomes).toStrictEqual([{ records: 1, skipped: 0 }, 'EFBIG', 1, 1]);
  await (await openStore(folder)).close();
  assertIndexesAreWhole(folder);
});

/** Has `watch(name, file, call)` stand in for each call that writes to an open file or syncs it. */
async function watchFiles(watch) {
  const sample = await openFile(import.meta.filename);
  const prototype = Object.getPrototypeOf(sample);
  await sample.close();
  for (const name of ['write', 'writeFile', 'truncate', 'datasync', 'sync']) {
    const original = prototype[name];
    vi.spyOn(prototype, name).mockImplementation(async function (...args) {
      return watch(name, this, () => original.apply(this, args), args);
    });
  }
}

test('an append syncs its lines, then writes and syncs its commit, and only then resolves', async () => {
  const store = await open(await makeStore());
  await store.append('1');
  const [events, kinds] = [[], new Map()];
  await watchFiles(async (name, file, call, [bytes]) => {
    if (name === 'write') kinds.set(file, String(bytes) === '2\n' ? 'log' : 'commit');
    events.push(`${name} ${kinds.get(file)}`);
    return call().finally(() => events.push('done'));
  });
  await store.append('2');
  const steps = ['write log', 'datasync log', 'write commit', 'datasync commit', 'write commit'];
  expect(events).toStrictEqual(steps.flatMap((step) => [step, 'done']));
});

test.each([
  ['one call', (call, first) => call === first],
  ['every call from then on', (call, first) => call >= first],
])('wherever %s fails, an append is whole or absent, as it was told', async (_, fails) => {
  const batches = times(3, (batch) => times(3, (n) => ({ k: [1], batch, n })));
  let calls = Infinity;
  for (let first = 0; first <= calls; first++) {
    const folder = await makeStore({ segmentBytes: 100, indexes, appends: [batches[0]] });
    const store = await open(folder);
    calls = 0;
    await watchFiles((_name, _file, call) => {
      if (fails(calls++, first)) throw Object.assign(new Error('i/o error'), { code: 'EIO' });
      return call();
    });
    const outcomes = ['added'];
    for (const batch of batches.slice(1)) {
      outcomes.push(
        await store.append(batch).then(
          () => 'added',
          ({ code }) => code,
        ),
      );
    }
    await store.close();
    vi.restoreAllMocks();

    await (await openStore(folder)).close();
    const reader = await openReader(folder);
    const records = await reader.scan().toArray();
    // Where the commit could be neither finished nor taken back, the error says that it is not known.
    const isThere = (_, at) =>
      outcomes[at] === 'added' ||
      (outcomes[at] === 'JSONLANE_STORE_FAILED' && records.some(({ batch }) => batch === at));
    expect(logOf(folder)).toBe(linesOf(batches.filter(isThere).flat()));
    expect(await reader.lookup('k', { key: 1 }).toArray()).toStrictEqual(records);
    assertIndexesAreWhole(folder);
  }
  expect(calls).toBeGreaterThan(10);
});
