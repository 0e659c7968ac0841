// version-1/ is a store as that version of the format wrote it, with its index files in hex. It never changes.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { setImplementation } from '../../src/native/kernels.ts';
import { crcOf } from '../../src/store/files.ts';
import { temporaryFolder } from '../support/child.mjs';
import { kernels } from '../support/kernels.mjs';
import { createRandom, times } from '../support/random.mjs';
import {
  assertIndexesAreWhole,
  linesOf,
  logOf,
  makeStore,
  open,
  openReader,
  overwrite,
  runsOf,
  segmentsOf,
  snapshotOf,
} from '../support/stores.mjs';

function unpacked() {
  const folder = temporaryFolder();
  fs.cpSync(join(import.meta.dirname, 'version-1'), folder, { recursive: true });
  for (const path of runsOf(folder)) {
    const digits = fs.readFileSync(path, 'latin1').replace(/\s/g, '');
    fs.writeFileSync(path.slice(0, -'.hex'.length), Buffer.from(digits, 'hex'));
    fs.rmSync(path);
  }
  return folder;
}

const LOOKUPS = [
  ['byId', 42, [1, 3]],
  ['byId', '42', [2]],
  ['byId', 2n ** 64n - 1n, [4]],
  ['byId', -0.5, [5]],
  ['byId', null, [6]],
  ['byId', true, [7]],
  ['byId', { a: [1, 'é'], b: {} }, [8]],
  ['byId', 'a key of more than sixteen bytes 😀', [9]],
  ['byTag', 'red', [1, 4, 10]],
  ['byTag', 77, [10]],
  ['slow', undefined, [2, 9]],
];

async function expectLookups(store) {
  for (const [name, key, numbers] of LOOKUPS) {
    expect(await store.lookup(name, { key, path: '$.n' }).toArray()).toStrictEqual(numbers);
  }
}

test('a store of version 1 is read and appended to', async () => {
  const folder = unpacked();
  const store = await open(folder);
  expect(store.indexes()).toStrictEqual([
    { name: 'byId', key: '$.id' },
    { name: 'byTag', key: '$.tags[*]' },
    { name: 'slow', where: '@.ms > 500' },
  ]);
  await store.append({ n: 11, id: 'new' });
  expect(await store.scan({ path: '$.n' }).toArray()).toStrictEqual(times(12, (n) => n));
  expect(await store.lookup('byId', { key: 'new' }).toArray()).toStrictEqual([{ n: 11, id: 'new' }]);
  await expectLookups(store);
});

test('its index files are used as they are', async () => {
  const folder = unpacked();
  // A look-up that fell back on the log would meet this.
  overwrite(segmentsOf(folder)[0], 0, '!');
  const before = snapshotOf(folder);
  const store = await open(folder);
  await expectLookups(store);
  await store.close();
  expect(snapshotOf(folder)).toStrictEqual(before);
});

test('its indexes can be rebuilt from its log', async () => {
  const folder = unpacked();
  fs.rmSync(join(folder, 'index'), { recursive: true });
  await (await open(folder)).close();
  assertIndexesAreWhole(folder);
  await expectLookups(await openReader(folder));
});

test('a new store is as docs/store.md describes it', async () => {
  const parts = times(3, (part) => linesOf(times(40, (n) => ({ part, n }))));
  const folder = await makeStore({ segmentBytes: 1000, indexes: { n: { key: '$.n' } }, appends: parts });
  const read = (name) => fs.readFileSync(join(folder, name), 'utf8');
  const decimal = (number) => String(number).padStart(16, '0');
  const sumOf = (text) => crc32(text).toString(16).padStart(8, '0');
  const digestOf = (text) => createHash('sha256').update(text).digest('hex').slice(0, 16);

  expect(fs.readdirSync(folder).sort()).toStrictEqual(['commit.a', 'commit.b', 'index', 'log', 'store.json']);
  expect(JSON.parse(read('store.json'))).toStrictEqual({
    format: 'jsonlane-store',
    version: 1,
    segmentBytes: 1000,
    indexes: [{ name: 'n', id: expect.stringMatching(/^[0-9a-f]{16}$/), key: '$.n' }],
  });
  const log = parts.join('');
  expect(logOf(folder)).toBe(log);
  expect(segmentsOf(folder).map((path) => basename(path))).toStrictEqual(
    ['', parts[0] + parts[1]].map((before) => `${decimal(before.length)}-${sumOf(before)}.ndjson`),
  );
  const sequence = /^\d{16}/.exec(read('commit.a'))[0];
  const fields = [sequence, decimal(log.length), decimal(120), sumOf(log), digestOf(log.slice(-256)), 'shut'].join(' ');
  expect([read('commit.a'), read('commit.b')]).toStrictEqual(times(2, () => `${fields} ${digestOf(fields)}\n`));
});

test.each(kernels)("the log's checksum is zlib's on %s, at every length and alignment", (kernel) => {
  setImplementation(kernel);
  onTestFinished(() => setImplementation('auto'));
  const { uint32 } = createRandom();
  const bytes = Buffer.from(times(100_000, uint32));
  for (const size of [...times(300, (size) => size + 1), 99_000]) {
    const [part, before] = [bytes.subarray(size % 17).subarray(0, size), uint32()];
    expect(crcOf(part, before)).toBe(crc32(part, before));
  }
});
