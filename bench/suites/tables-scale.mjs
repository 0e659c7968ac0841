import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, fsyncSync, openSync, rmSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { orders } from '../orders.mjs';
import { withRecordFile } from '../record-files.mjs';

const MEMORY_LIMIT = 400e6;
const COPIES = 10;
const JOBS = {
  csv: { format: 'csv' },
  parquet: { format: 'parquet' },
  'csv, ids from fields': { format: 'csv', ids: { fields: ['copy', 'seq'] } },
};

/** Each copy of the orders has its number in front, so that no two records have the same id. */
function writeCopies(path, texts, copies) {
  const handle = openSync(path, 'w');
  let size = 0;
  for (let copy = 0; copy < copies; copy++) {
    size += writeSync(handle, texts.map((text) => `{"copy":${copy},${text.slice(1)}\n`).join(''));
  }
  fsyncSync(handle);
  closeSync(handle);
  return size;
}

function convert(path, options, records) {
  const output = join(dirname(path), 'out');
  const probe = join(import.meta.dirname, '..', 'probes', 'write-tables.mjs');
  const result = JSON.parse(execFileSync(process.execPath, [probe, path, output, JSON.stringify(options)]));
  rmSync(output, { recursive: true });
  assert.equal(result.rows, records);
  return result;
}

/** Each figure is one run of a new process, on 200 MB or on 2 GB. */
export async function run() {
  const texts = orders();
  const [small, large] = await withRecordFile([], { least: 0 }, (path) =>
    [COPIES, 10 * COPIES].map((copies) => {
      const size = writeCopies(path, texts, copies);
      return Object.entries(JOBS).map(([name, options]) => ({
        name,
        size,
        ...convert(path, options, copies * texts.length),
      }));
    }),
  );
  const growth = (what, key) => ({
    job: `${what} of writeTables on ten times the input`,
    beside: 'ten times as much',
    unit: 'time',
    target: { mean: 0.8 },
    rows: large.map((row, at) => ({ ...row, ours: row[key], peer: 10 * small[at][key] })),
  });
  return [
    growth('time', 'milliseconds'),
    growth('CPU time', 'cpuMilliseconds'),
    {
      job: 'peak memory of writeTables',
      beside: '400 MB',
      unit: 'memory',
      target: { mean: 1, worst: 1 },
      rows: [...small, ...large].map((row) => ({ ...row, ours: row.peakBytes, peer: MEMORY_LIMIT })),
    },
  ];
}
