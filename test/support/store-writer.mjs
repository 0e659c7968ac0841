// `store-writer.mjs FOLDER FIRST`: appends numbered batches until it is killed, and prints the number of each that has
// been acknowledged. Meanwhile it makes appends that fail, defines and drops an index, and closes and opens the store.
import { writeSync } from 'node:fs';
import { openStore } from 'jsonlane/store';

const SIZES = [1, 7, 100, 2, 500, 30, 1];

export const INDEXES = {
  byTag: { key: '$.tags[*]' },
  rare: { where: '@.n == 1' },
  passing: { key: '$.batch' },
};

export function recordsOf(batch) {
  const length = SIZES[batch % SIZES.length];
  return Array.from({ length }, (_, n) => ({ batch, n, tags: [n % 5, batch % 3], text: 'x'.repeat((n * 7) % 90) }));
}

async function* inPieces(records, tail = '') {
  const text = records.map((record) => `${JSON.stringify(record)}\n`).join('') + tail;
  for (let at = 0; at < text.length; at += 9000) yield text.slice(at, at + 9000);
}

async function changeIndexes(store) {
  for (const [name, definition] of Object.entries(INDEXES)) await store.defineIndex(name, definition);
  await store.dropIndex('passing');
}

async function writeForEver(folder, first) {
  writeSync(1, 'ready\n');
  for (let next = first; ; ) {
    const store = await openStore(folder);
    const append = (batch) =>
      store.append(batch % 2 ? recordsOf(batch) : inPieces(recordsOf(batch))).then(() => writeSync(1, `${batch}\n`));
    const changing = changeIndexes(store);
    for (let round = 0; round < 3; round++) {
      await Promise.all([append(next++), append(next++)]);
      await store.append(inPieces(recordsOf(2), '}')).catch(() => {});
    }
    await changing;
    await store.close();
  }
}

if (process.argv[1] === import.meta.filename) await writeForEver(process.argv[2], Number(process.argv[3]));
