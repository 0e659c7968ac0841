// Makes stores, and looks at their files as docs/store.md describes them.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { openStore } from 'jsonlane/store';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from './child.mjs';

/** Closed when the test ends. */
export async function open(folder, options) {
  const store = await openStore(folder, options);
  onTestFinished(() => store.close());
  return store;
}

export const openReader = (folder) => openStore(folder, { readOnly: true });

export function editManifest(folder, changes) {
  const path = join(folder, 'store.json');
  fs.writeFileSync(path, JSON.stringify({ ...JSON.parse(fs.readFileSync(path, 'utf8')), ...changes }));
}

/** The folder of a closed store. Small segments make a small test use many segments and runs. */
export async function makeStore({ segmentBytes, indexes = {}, appends = [] } = {}) {
  const folder = join(temporaryFolder(), 'store');
  await (await openStore(folder)).close();
  if (segmentBytes) editManifest(folder, { segmentBytes });
  const store = await openStore(folder);
  for (const [name, definition] of Object.entries(indexes)) await store.defineIndex(name, definition);
  for (const data of appends) await store.append(data);
  await store.close();
  return folder;
}

function filesIn(folder) {
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : []).sort().map((name) => join(folder, name));
}

export const segmentsOf = (folder) => filesIn(join(folder, 'log'));
export const runsOf = (folder) => filesIn(join(folder, 'index'));

/** What `cat log/*` gives. */
export const logOf = (folder) => Buffer.concat(segmentsOf(folder).map((path) => fs.readFileSync(path))).toString();

export const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** Every file's content and time of change. */
export function snapshotOf(folder) {
  const entries = fs.readdirSync(folder, { recursive: true }).map((name) => {
    const stats = fs.statSync(join(folder, name));
    return [name, stats.isFile() && [stats.mtimeMs, fs.readFileSync(join(folder, name), 'latin1')]];
  });
  return Object.fromEntries(entries);
}

export function overwrite(path, offset, bytes) {
  const content = fs.readFileSync(path);
  content.set(Buffer.from(bytes), offset);
  fs.writeFileSync(path, content);
}

/** Each index's runs cover the whole log once, so no look-up in it scans, and there is no other file. */
export function assertIndexesAreWhole(folder) {
  const size = segmentsOf(folder).reduce((sum, path) => sum + fs.statSync(path).size, 0);
  const names = runsOf(folder).map((path) => path.slice(join(folder, 'index').length + 1));
  let counted = 0;
  for (const { id } of JSON.parse(fs.readFileSync(join(folder, 'store.json'), 'utf8')).indexes) {
    const runs = names.filter((name) => name.startsWith(id) && name.endsWith('.v1'));
    const stretches = runs.map((name) => name.split('-').slice(1, 3).map(Number)).sort((a, b) => a[0] - b[0]);
    assert.deepEqual([...stretches.map(([from]) => from), size], [0, ...stretches.map(([, to]) => to)]);
    counted += runs.length;
  }
  assert.equal(counted, names.length);
}

/** A source that gives its first chunk, and the rest only once `resume` has been called. */
export function paused(first, ...rest) {
  let resume;
  const resumed = new Promise((resolve) => (resume = resolve));
  async function* chunks() {
    yield first;
    await resumed;
    yield* rest;
  }
  return { source: chunks(), resume };
}

/** Waits for what another process or thread brings about. */
export async function until(isTrue) {
  while (!(await isTrue())) await new Promise((resolve) => setTimeout(resolve, 2));
}
