// Counts the records of one NDJSON file by their `level`, on every core.
//
//   node examples/worker-pool/main.mjs FILE [THREADS]
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';

const path = process.argv[2];
const threads = Number(process.argv[3] ?? availableParallelism());
const { size } = await stat(path);

// A range is the lines that start in it, so the cuts may fall anywhere. Several for each thread even out the load.
const count = 4 * threads;
const cut = (index) => Math.floor((size * index) / count);
const ranges = Array.from({ length: count }, (_, index) => ({ start: cut(index), end: cut(index + 1) }));

const pool = new Piscina({ filename: new URL('worker.mjs', import.meta.url).href, maxThreads: threads });
try {
  const totals = new Map();
  for (const counts of await Promise.all(ranges.map((range) => pool.run({ path, range })))) {
    for (const [level, records] of counts) totals.set(level, (totals.get(level) ?? 0) + records);
  }
  console.log(Object.fromEntries(totals));
} finally {
  await pool.destroy();
}
