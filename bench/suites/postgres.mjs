import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { findPrograms, startServer } from '../../scripts/postgres-server.mjs';
import { orders } from '../orders.mjs';
import { withRecordFile } from '../record-files.mjs';

const RECORDS = 1_000_000;
const MEMORY_LIMIT = 400e6;

/** Of every value that comes from the records, and of each item's parent. */
const DIGEST = `SELECT count(*), sum(hash_record_extended(ROW(seq, reference, "placedAt", status, "isGift", total, note,
    customer_id, customer_name, customer_email, customer_address_street, customer_address_city,
    customer_address_geo_lat, customer_address_geo_lon, tags::text), 0)) FROM data
  UNION ALL SELECT count(*), sum(hash_record_extended(ROW(_parent_id, sku, title, count, price), 0)) FROM data_items
  ORDER BY 1`;

/** The orders over and over, each with a number of its own. */
function writeOrders(path) {
  const rests = orders().map((text) => text.slice(text.indexOf(',')));
  const handle = openSync(path, 'w');
  let size = 0;
  for (let first = 0; first < RECORDS; first += rests.length) {
    const lines = rests.slice(0, RECORDS - first).map((rest, at) => `{"seq":${first + at}${rest}\n`);
    size += writeSync(handle, lines.join(''));
  }
  fsyncSync(handle);
  closeSync(handle);
  return size;
}

async function measure(side, path, url) {
  const probe = join(import.meta.dirname, '..', 'probes', 'load-postgres.mjs');
  const result = JSON.parse(execFileSync(process.execPath, [probe, side, path, url]));
  const client = new pg.Client(url);
  await client.connect();
  const { rows } = await client.query(DIGEST);
  await client.query('DROP TABLE data_items, data');
  await client.query('CHECKPOINT');
  await client.end();
  return { ...result, digest: rows };
}

/** Each figure is one run of a new process, on a new server with its default settings. All must load the same rows. */
export async function run() {
  if (!findPrograms()) {
    console.error('The suite postgres was skipped: PostgreSQL is not installed.');
    return [];
  }
  const server = await startServer();
  const results = {};
  const size = await withRecordFile([], { least: 0 }, async (path) => {
    const written = writeOrders(path);
    // A new server has yet to make its WAL files, which only the first side would pay for.
    await measure('loadTables', path, server.url);
    for (const side of ['loadTables', 'runLoad', 'insert']) {
      results[side] = await measure(side, path, server.url);
      assert.deepEqual(results[side].digest, results.loadTables.digest, `${side} loads other rows`);
    }
    return written;
  }).finally(server.stop);
  assert.equal(Number(results.loadTables.digest[0].count), RECORDS);

  const race = (job) => ({
    job,
    beside: 'JSON.parse and batched INSERTs',
    unit: 'time',
    target: { mean: 3 },
    rows: [{ name: 'a million orders', size, ours: results[job].milliseconds, peer: results.insert.milliseconds }],
  });
  return [
    race('loadTables'),
    race('runLoad'),
    {
      job: 'peak memory of a load',
      beside: '400 MB',
      unit: 'memory',
      target: { mean: 1, worst: 1 },
      rows: ['loadTables', 'runLoad'].map((name) => ({
        name,
        size,
        ours: results[name].peakBytes,
        peer: MEMORY_LIMIT,
      })),
    },
  ];
}
