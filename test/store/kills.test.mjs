// Kills a writer at random moments. JSONLANE_TEST_KILLS says how often.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { openStore } from 'jsonlane/store';
import { test } from 'vitest';
import { root } from '../support/child.mjs';
import { createRandom } from '../support/random.mjs';
import { INDEXES, recordsOf } from '../support/store-writer.mjs';
import { assertIndexesAreWhole, linesOf, logOf, makeStore, openReader } from '../support/stores.mjs';

const KILLS = Number(process.env.JSONLANE_TEST_KILLS ?? 4);
const KILLS_OF_A_STORE = 4;
const { between, pick } = createRandom();

/** Checks that the store has whole batches in order and nothing else, and returns its records. */
async function wholeBatchesIn(store) {
  const records = await store.scan().toArray();
  const count = (records.at(-1)?.batch ?? -1) + 1;
  assert.equal(linesOf(records), linesOf(Array.from({ length: count }, (_, batch) => recordsOf(batch)).flat()));
  return records;
}

async function checkIndexes(store, records) {
  const key = between(0, 4);
  const holds = {
    byTag: ({ tags }) => tags.includes(key),
    rare: ({ n }) => n === 1,
    passing: ({ batch }) => batch === key,
  };
  for (const { name } of store.indexes()) {
    const found = await store.lookup(name, INDEXES[name].key && { key }).toArray();
    assert.equal(linesOf(found), linesOf(records.filter(holds[name])));
  }
}

/**
 * The kill comes some time after a number of acknowledgements, so that a slow machine gets as far as a fast one. Until
 * then a reader keeps looking. Resolves to the count of batches that have been acknowledged.
 */
async function writeUntilKilled(folder, first) {
  const [awaited, delay] = [pick([0, between(1, 14), between(1, 14), between(1, 14)]), between(0, 25)];
  const script = join(root, 'test/support/store-writer.mjs');
  const child = spawn(process.execPath, [script, folder, first], { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  let [printed, timer] = [''];
  const acknowledged = () => printed.split('\n').length - 2;
  child.stdout.on('data', (text) => {
    printed += text;
    if (acknowledged() >= awaited) timer ??= setTimeout(() => child.kill('SIGKILL'), delay);
  });
  try {
    const reader = await openReader(folder);
    while (await Promise.race([once(child.stdout, 'data').then(() => !timer), ended.then(() => false)])) {
      const known = first + acknowledged();
      const heads = await reader.scan({ where: '@.n == 0' }).toArray();
      assert.ok(heads.length >= known);
      const tagged = await reader.lookup('byTag', { key: 0, lazy: true }).toArray();
      const batches = Array.from({ length: (tagged.at(-1)?.get('/batch') ?? -1) + 1 }, (_, batch) => recordsOf(batch));
      assert.equal(tagged.length, batches.flat().filter(({ tags }) => tags.includes(0)).length);
    }
    assert.deepEqual(await ended, [null, 'SIGKILL']);
  } finally {
    child.kill('SIGKILL');
  }
  return first + acknowledged();
}

test(`after each of ${KILLS} kills, what was acknowledged is there, nothing is there in part, and indexes agree`, async () => {
  let [folder, batches, unfinished] = [undefined, 0, 0];
  for (let kill = 0; kill < KILLS; kill++) {
    if (kill % KILLS_OF_A_STORE === 0) {
      const segmentBytes = pick([10_000, 100_000, 2 ** 28]);
      [folder, batches] = [await makeStore({ segmentBytes, indexes: { byTag: INDEXES.byTag } }), 0];
    }
    const acknowledged = await writeUntilKilled(folder, batches);
    const reader = await openReader(folder);
    const records = await wholeBatchesIn(reader);
    batches = (records.at(-1)?.batch ?? -1) + 1;
    assert.ok(batches >= acknowledged, `${acknowledged} batches were acknowledged, and ${batches} are there`);
    await checkIndexes(reader, records);
    if (logOf(folder) !== linesOf(records)) unfinished++;

    // Otherwise the next writer recovers, and may be killed at it.
    if (kill % 2 === 0) continue;
    await (await openStore(folder)).close();
    assert.equal(logOf(folder), linesOf(records));
    assertIndexesAreWhole(folder);
    await checkIndexes(reader, records);
  }
  if (KILLS < 100) return;
  console.log(`${unfinished} of ${KILLS} kills left a part of an append in the log's files.`);
  assert.ok(unfinished > 0);
});
