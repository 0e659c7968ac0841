import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { openStore } from 'jsonlane/store';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/child.mjs';
import { times } from '../support/random.mjs';
import {
  assertIndexesAreWhole,
  editManifest,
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

const RECORDS = times(30, (n) => ({ n, k: n % 3, text: 'abcdefgh' }));
const DAMAGED = 'JSONLANE_STORE_DAMAGED';

/** Three segments. */
const made = () =>
  makeStore({
    segmentBytes: 200,
    indexes: { k: { key: '$.k' } },
    appends: times(3, (part) => RECORDS.slice(10 * part, 10 * part + 10)),
  });

const naming = (code, name) => ({ code, message: expect.stringContaining(name) });
const cut = (path, count) => fs.truncateSync(path, fs.statSync(path).size - count);

async function expectRecords(store, records = RECORDS) {
  expect(await store.scan().toArray()).toStrictEqual(records);
  expect(await store.lookup('k', { key: 1 }).toArray()).toStrictEqual(records.filter(({ k }) => k === 1));
}

/** As a writer that dies leaves it. */
async function copyInUse(folder) {
  const [copy, store] = [temporaryFolder(), await openStore(folder)];
  await store.append({ n: 30 });
  for (const name of ['store.json', 'commit.a', 'commit.b', 'log']) {
    fs.cpSync(join(folder, name), join(copy, name), { recursive: true });
  }
  await store.close();
  return copy;
}

test.each([
  ['deleted', (path) => fs.rmSync(path)],
  ['deleted with its folder', (path) => fs.rmSync(join(path, '..'), { recursive: true, force: true })],
  ['cut short', (path) => cut(path, 5)],
  ['zeroed', (path) => fs.writeFileSync(path, Buffer.alloc(fs.statSync(path).size))],
  ['changed in its directory', (path) => overwrite(path, 0, [255, 255, 255, 255])],
  ['changed in an entry', (path) => overwrite(path, fs.statSync(path).size - 1, [1])],
  ['renamed', (path) => fs.renameSync(path, path.replace(/-\d+(-\d+-\w+\.v1)$/, '-99$1'))],
  ['of another version', (path) => fs.renameSync(path, path.replace(/v1$/, 'v2'))],
])('an index file that is %s gives no wrong result, and is rebuilt', async (_, harm) => {
  const folder = await made();
  const contentOf = () => runsOf(folder).map((path) => [path, fs.readFileSync(path, 'latin1')]);
  for (const path of runsOf(folder)) harm(path);
  const [before, harmed] = [snapshotOf(folder), contentOf()];
  await expectRecords(await openReader(folder));
  expect(snapshotOf(folder)).toStrictEqual(before);
  const store = await open(folder);
  await expectRecords(store);
  await store.close();
  assertIndexesAreWhole(folder);
  for (const run of contentOf()) expect(harmed).not.toContainEqual(run);
  // Only a look-up that uses the index passes over this record.
  overwrite(segmentsOf(folder)[0], 0, '!');
  expect(await (await openReader(folder)).lookup('k', { key: 1 }).toArray()).toHaveLength(10);
});

test('defining an index again mends damage that no look-up has met', async () => {
  const folder = await makeStore({ indexes: { k: { key: '$.k' } }, appends: [RECORDS] });
  const [path] = runsOf(folder);
  const sound = fs.readFileSync(path);
  overwrite(path, 40, [~sound[40]]);
  await (await open(folder)).defineIndex('k', { key: '$.k' });
  expect(fs.readFileSync(path)).toStrictEqual(sound);
});

test('an index that is newer than its log is not believed', async () => {
  const folder = await made();
  const older = temporaryFolder();
  fs.cpSync(folder, older, { recursive: true });
  const store = await open(folder);
  await store.append(times(100, () => ({ k: 0 })));
  await store.close();
  fs.cpSync(join(folder, 'index'), join(older, 'index'), { recursive: true });
  await expectRecords(await openReader(older));
  const restored = await open(older);
  const others = times(100, () => ({ k: 1 }));
  await restored.append(others);
  await restored.close();
  await expectRecords(await openReader(older), [...RECORDS, ...others]);
});

test.each([
  ['as long', 30],
  ['shorter', 20],
  ['longer', 50],
])('nor is that of a copy that has had other appends, and is %s', async (_, count) => {
  const [folder, copy] = [await made(), temporaryFolder()];
  fs.cpSync(folder, copy, { recursive: true });
  const grow = async (path, records) => {
    const store = await open(path);
    await store.append(records);
    await store.close();
  };
  const added = times(30, () => ({ k: 1 }));
  await grow(folder, added);
  await grow(
    copy,
    times(count, () => ({ k: 2 })),
  );
  fs.cpSync(join(copy, 'index'), join(folder, 'index'), { recursive: true });
  await expectRecords(await openReader(folder), [...RECORDS, ...added]);
  await grow(folder, added);
  assertIndexesAreWhole(folder);
  await expectRecords(await openReader(folder), [...RECORDS, ...added, ...added]);
});

const manifest = (changes) => (folder) => {
  editManifest(folder, changes);
  return 'store.json';
};
const segment = (number, harm) => (folder) => {
  const path = segmentsOf(folder)[number];
  harm(path);
  return basename(path).slice(0, 16);
};
const other = (names, harm) => (folder) => {
  for (const name of names) harm(join(folder, name));
  return names[0];
};

test.each([
  ['without its first segment', DAMAGED, segment(0, fs.rmSync)],
  ['without a middle segment', DAMAGED, segment(1, fs.rmSync)],
  ['without its last segment', DAMAGED, segment(2, fs.rmSync)],
  ['with its last segment cut short', DAMAGED, segment(2, (path) => cut(path, 1))],
  ['with a segment that has grown', DAMAGED, segment(1, (path) => fs.appendFileSync(path, '1\n'))],
  ['without its commits', DAMAGED, other(['commit.a', 'commit.b'], fs.rmSync)],
  ['with both commits changed', DAMAGED, other(['commit.a', 'commit.b'], (path) => overwrite(path, 20, '7'))],
  ['without its manifest', DAMAGED, other(['store.json'], fs.rmSync)],
  ['with a manifest that is not JSON', DAMAGED, other(['store.json'], (path) => cut(path, 9))],
  ['with a bad list of indexes', DAMAGED, manifest({ indexes: [{ name: 'k', id: '../../x', key: '$' }] })],
  ['with a bad path', DAMAGED, manifest({ indexes: [{ name: 'k', id: '0'.repeat(16), key: 'k' }] })],
  ['of a newer version', 'JSONLANE_STORE_VERSION', manifest({ version: 2, indexes: 'of a new kind' })],
])('a store %s is refused by name, and left untouched', async (_, code, harm) => {
  const folder = await made();
  const name = harm(folder);
  const before = snapshotOf(folder);
  for (const readOnly of [false, true, false]) {
    await expect(openStore(folder, { readOnly })).rejects.toMatchObject(naming(code, name));
  }
  expect(snapshotOf(folder)).toStrictEqual(before);
});

test("lines that another program has added are reported, not taken for a dead writer's", async () => {
  const folder = await made();
  const name = segment(2, (path) => fs.appendFileSync(path, '{"k":1}\n'))(folder);
  const before = snapshotOf(folder);
  await expect(openStore(folder)).rejects.toMatchObject(naming(DAMAGED, name));
  await expectRecords(await openReader(folder));
  expect(snapshotOf(folder)).toStrictEqual(before);
});

test("what a dead writer left is removed, unless the log's end has moved", async () => {
  const folder = await copyInUse(await made());
  const last = segmentsOf(folder).at(-1);
  const sound = fs.readFileSync(last, 'utf8');
  fs.writeFileSync(last, sound.replaceAll('\n', '\r\n'));
  const before = snapshotOf(folder);
  await expect(openStore(folder)).rejects.toMatchObject(naming(DAMAGED, basename(last)));
  expect(snapshotOf(folder)).toStrictEqual(before);

  fs.writeFileSync(last, `${sound}{"k":1}\n{"k"`);
  fs.writeFileSync(join(folder, 'log/0000000000099999-01234567.ndjson'), '\0\0\0');
  await expectRecords(await open(folder), [...RECORDS, { n: 30 }]);
  expect(logOf(folder)).toBe(linesOf([...RECORDS, { n: 30 }]));
});

test.each(['commit.a', 'commit.b'])('the loss of %s alone loses nothing', async (name) => {
  const folder = await copyInUse(await made());
  fs.rmSync(join(folder, name));
  await expectRecords(await open(folder), [...RECORDS, { n: 30 }]);
});

test('broken syntax in the log is reported with its place, whatever onError says', async () => {
  const folder = await made();
  const path = segmentsOf(folder)[1];
  overwrite(path, 4, '!');
  const before = snapshotOf(folder);
  const store = await open(folder);
  const error = naming(DAMAGED, `${path} at byte 4`);
  await expect(store.scan({ onError: 'skip' }).toArray()).rejects.toMatchObject(error);
  await expect(store.lookup('k', { key: 1, onError: 'skip' }).toArray()).rejects.toMatchObject(error);
  await expect(store.defineIndex('n', { key: '$.n' })).rejects.toMatchObject(error);
  await store.close();
  expect(snapshotOf(folder)).toStrictEqual(before);
});

test.each([0, 1, 2])('a scan reports a change that leaves segment %i valid JSON', async (number) => {
  const folder = await made();
  const path = segmentsOf(folder)[number];
  overwrite(path, fs.readFileSync(path).indexOf('abc'), 'A');
  const scan = (await openReader(folder)).scan({ where: '@.none' });
  await expect(scan.toArray()).rejects.toMatchObject(naming(DAMAGED, `${path} fails its checksum`));
});

test('a look-up reports a record that has lost its key, and does not just leave it out', async () => {
  const folder = await made();
  const [path, start] = [segmentsOf(folder)[0], linesOf(RECORDS.slice(0, 1)).length];
  overwrite(path, start + '{"n":1,"k":'.length, '2');
  const lookup = (await openReader(folder)).lookup('k', { key: 1, onError: 'skip' });
  await expect(lookup.toArray()).rejects.toMatchObject(naming(DAMAGED, `${path} at byte ${start}: The record has`));
});

test('nothing is appended to a last line that has lost its end', async () => {
  const folder = await made();
  const name = segment(2, (path) => overwrite(path, fs.statSync(path).size - 1, ' '))(folder);
  const before = snapshotOf(join(folder, 'log'));
  const store = await open(folder);
  await expect(store.append('1')).rejects.toMatchObject(naming(DAMAGED, name));
  await store.close();
  expect(snapshotOf(join(folder, 'log'))).toStrictEqual(before);
});

test.each([
  ['notes.txt', '', 'it holds other files'],
  ['log/app.ndjson', '', 'it holds other files'],
  ['store.json', '', 'is of another kind'],
  ['events.ndjson', 'events.ndjson', 'it is a file'],
])('a folder with %s is not a store, and is left untouched', async (name, opened, words) => {
  const folder = temporaryFolder();
  fs.mkdirSync(join(folder, name, '..'), { recursive: true });
  fs.writeFileSync(join(folder, name), '{}\n');
  const before = snapshotOf(folder);
  for (const readOnly of [false, true]) {
    const error = await openStore(join(folder, opened), { readOnly }).catch((error) => error);
    expect(error).toMatchObject(naming('JSONLANE_NOT_A_STORE', `${join(folder, opened)} is not a store`));
    expect(error.message).toContain(words);
  }
  expect(snapshotOf(folder)).toStrictEqual(before);
});

test('a reader makes no store, and a writer finishes one whose making was cut short', async () => {
  const parent = temporaryFolder();
  await expect(openReader(join(parent, 'none'))).rejects.toThrow('it does not exist');
  await expect(openReader(parent)).rejects.toThrow('it is empty');
  expect(fs.readdirSync(parent)).toStrictEqual([]);
  const folder = await makeStore();
  fs.renameSync(join(folder, 'store.json'), join(folder, 'store.json.new'));
  fs.writeFileSync(join(folder, '.DS_Store'), '');
  await (await open(folder)).append('1');
  expect(logOf(folder)).toBe('1\n');
});
