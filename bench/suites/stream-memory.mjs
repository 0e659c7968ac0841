import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { records } from '../record-files.mjs';

const LIMIT = 200e6;

/** Each row is a new process that streams 5 GB, and checks the count and the last record's offset. */
export async function run() {
  const probe = join(import.meta.dirname, '..', 'probes', 'stream-memory.mjs');
  const input = `${records(1000).slice(0, 2000).join('\n')}\n`;
  const rows = ['lines', 'array'].flatMap((shape) =>
    ['fast', 'slow'].map((pace) => {
      const { size, peakBytes } = JSON.parse(execFileSync(process.execPath, [probe, shape, pace], { input }));
      return { name: `${shape}, ${pace} consumer`, size, ours: peakBytes, peer: LIMIT };
    }),
  );
  return [{ job: 'peak memory of parseStream', beside: '200 MB', unit: 'memory', target: { mean: 1, worst: 1 }, rows }];
}
