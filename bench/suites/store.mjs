import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../../dist/cli/bench/kit.js';
import { getImplementation } from '../../dist/index.js';
import { openStore } from '../../dist/store/index.js';
import { writeEvents } from '../events.mjs';
import { loadPeer } from '../peers.mjs';

/** The targets are set for 2 GB. It needs twice as much room in the temporary folder. */
const BYTES = Number(process.env.JSONLANE_BENCH_STORE_BYTES ?? 2e9);
const MEMORY_LIMIT = 400e6;
const LOOKUPS = 200;
const COMMITS = 300;

function ingest(side, input, folder) {
  const probe = join(import.meta.dirname, '..', 'probes', 'ingest.mjs');
  const env = { ...process.env, JSONLANE_IMPLEMENTATION: getImplementation() };
  return JSON.parse(execFileSync(process.execPath, [probe, side, input, folder], { env, maxBuffer: 2 ** 28 }));
}

async function timed(job) {
  const start = performance.now();
  const result = await job();
  return [performance.now() - start, result];
}

/** Each look-up is of another actor, and the first is checked against the scan. */
async function measureReads(folder) {
  const [opening, store] = await timed(() => openStore(folder));
  const [first, found] = await timed(() => store.lookup('byActor', { key: 42 }).toArray());
  const scans = [];
  for (let round = 0; round < 3; round++) {
    const [milliseconds, scanned] = await timed(() => store.scan({ where: '@.actor.id == 42' }).toArray());
    assert.deepEqual(found, scanned);
    scans.push(milliseconds);
  }
  const lookups = [];
  for (let key = 1000; key < 1000 + LOOKUPS; key++) {
    lookups.push((await timed(() => store.lookup('byActor', { key }).toArray()))[0]);
  }
  await store.close();
  return { opening, first, lookup: median(lookups), scan: median(scans) };
}

/** One record at a time, each on disk before the next. SQLite is quickest at this with a log ahead. */
async function measureCommits(Database, folder) {
  const store = await openStore(folder);
  const database = new Database(`${folder}.db`);
  database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE events (doc TEXT)');
  const insert = database.prepare('INSERT INTO events VALUES (?)');
  const [ours, peer] = [[], []];
  for (let seq = 0; seq < COMMITS; seq++) {
    const line = JSON.stringify({ seq, text: 'x'.repeat(1000) });
    ours.push((await timed(() => store.append(line)))[0]);
    peer.push((await timed(() => insert.run(line)))[0]);
  }
  database.close();
  await store.close();
  return [median(ours), median(peer)];
}

/** Each load is one run of a new process. */
export async function run() {
  const { default: Database } = await loadPeer('better-sqlite3');
  const root = mkdtempSync(join(tmpdir(), 'jsonlane-bench-'));
  try {
    const [input, folder] = [join(root, 'events.ndjson'), join(root, 'out')];
    const { size, count } = writeEvents(input, BYTES);
    const [copy, peer, ours] = ['copy', 'sqlite', 'jsonlane'].map((side) => {
      rmSync(folder, { recursive: true, force: true });
      return ingest(side, input, folder);
    });
    assert.deepEqual(ours.found, peer.found);
    const { opening, first, lookup, scan } = await measureReads(folder);
    const commits = await measureCommits(Database, join(root, 'commits'));
    const comparison = (job, beside, unit, mean, ours, peer) => ({
      job,
      beside,
      unit,
      target: mean && { mean },
      rows: [{ name: `${count} events`, size, ours, peer }],
    });
    return [
      comparison('append with three indexes', 'better-sqlite3', 'speed', 4, ours.milliseconds, peer.milliseconds),
      comparison(
        'append with three indexes',
        'a synced copy',
        'speed',
        undefined,
        ours.milliseconds,
        copy.milliseconds,
      ),
      comparison('peak memory of append', '400 MB', 'memory', 1, ours.peakBytes, MEMORY_LIMIT),
      comparison('lookup of a rare key', 'scan with where', 'time', 100, lookup, scan),
      comparison("a process's first lookup", 'scan with where', 'time', undefined, first, scan),
      comparison('openStore', 'scan with where', 'time', undefined, opening, scan),
      comparison('append of one record, no index', 'better-sqlite3', 'time', undefined, ...commits),
    ];
  } finally {
    rmSync(root, { recursive: true });
  }
}
