// Random work on a store, beside the same work on a plain array.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { openStore } from 'jsonlane/store';
import { test } from 'vitest';
import { cases, createRandom, times } from '../support/random.mjs';
import { assertIndexesAreWhole, linesOf, logOf, makeStore, openReader, runsOf } from '../support/stores.mjs';

const KEYS = [0, 1, 1.5, '1', 'a', 'é', '', true, null];
const isSlow = ({ ms }) => ms > 500;

// Each definition, with whether it holds a record under a key.
const KINDS = [
  [{ key: '$.actor.id' }, (record, key) => record.actor?.id === key],
  [{ key: '$.tags[*]' }, (record, key) => record.tags.includes(key)],
  [{ key: '$.tags[-1]' }, (record, key) => record.tags.at(-1) === key],
  [{ key: '$..id' }, (record, key) => record.id === key || record.actor?.id === key],
  [{ key: '$.tags[*]', where: '@.ms > 500' }, (record, key) => isSlow(record) && record.tags.includes(key)],
  [{ where: '@.ms > 500' }, isSlow],
  [{ where: '!@.actor' }, (record) => !record.actor],
];

async function* piecesOf(text, size) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const random = createRandom();
const { between, pick } = random;

test.each([300, 20_000, 2 ** 28])('a store with segments of %i bytes agrees with an array', async (segmentBytes) => {
  for (let round = 0; round < cases(1); round++) {
    const folder = await makeStore({ segmentBytes });
    const reader = await openReader(folder);
    let store = await openStore(folder);
    const [records, indexes, pending] = [[], new Map(), []];
    const settle = () => Promise.all(pending.splice(0));

    const someRecords = () =>
      times(pick([0, 1, 1, 3, 10, 60]), (at) => ({
        id: records.length + at,
        ...(between(0, 4) > 0 && { actor: { id: pick(KEYS) } }),
        tags: times(between(0, 3), () => pick(KEYS)),
        ms: between(0, 1000),
      }));

    function append() {
      const added = someRecords();
      const forms = [added, linesOf(added), JSON.stringify(added, null, 1), piecesOf(linesOf(added), between(50, 900))];
      records.push(...added);
      pending.push(store.append(pick(forms)).then((report) => assert.equal(report.records, added.length)));
    }

    function appendBadly() {
      const source = piecesOf(`${linesOf(someRecords())}{"id":`, 500);
      pending.push(assert.rejects(store.append(source), { code: 'UNEXPECTED_END' }));
    }

    function changeIndex() {
      const [name, kind] = [pick(['a', 'b', 'c', 'd']), pick(KINDS)];
      if (indexes.delete(name)) pending.push(store.dropIndex(name));
      if (between(0, 3) === 0) return;
      indexes.set(name, kind);
      pending.push(store.defineIndex(name, kind[0]));
    }

    async function reopen() {
      await store.close();
      await settle();
      assert.equal(logOf(folder), linesOf(records));
      assertIndexesAreWhole(folder);
      if (between(0, 2) === 0 && runsOf(folder).length > 0) rmSync(pick(runsOf(folder)));
      store = await openStore(folder);
    }

    async function compare() {
      await settle();
      const side = pick([store, reader]);
      assert.deepEqual(
        side.indexes(),
        [...indexes].map(([name, [definition]]) => ({ name, ...definition })),
      );
      assert.deepEqual(await side.scan({ where: '@.ms > 500' }).toArray(), records.filter(isSlow));
      for (const [name, [definition, holds]] of indexes) {
        const key = definition.key && pick(KEYS);
        const found = await side.lookup(name, { key, envelope: true }).toArray();
        assert.deepEqual(
          found.map(({ value, index }) => [index, value]),
          [...records.entries()].filter(([, record]) => holds(record, key)),
        );
      }
    }

    const steps = [append, append, append, append, appendBadly, changeIndex, changeIndex, compare, compare, reopen];
    try {
      for (let step = 0; step < 150; step++) await pick(steps)();
      await compare();
    } finally {
      await store.close();
    }
  }
});
