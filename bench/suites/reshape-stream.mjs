import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { file } from '../../dist/index.js';
import { reshapeStream } from '../../dist/reshape/index.js';
import { longRace } from '../long-race.mjs';
import { loadPeer } from '../peers.mjs';
import { records, withRecordFile } from '../record-files.mjs';

const MEMORY_LIMIT = 200e6;
const flattened = (path, threads) => reshapeStream(file(path), 'flatten', { threads, escapeKeys: false });

async function sizeOf(chunks) {
  let size = 0;
  for await (const chunk of chunks) size += chunk.length;
  return size;
}

async function checksumOf(chunks) {
  let checksum = 0;
  for await (const chunk of chunks) checksum = crc32(chunk, checksum);
  return checksum;
}

/** NDJSON on two threads beside one, and the memory of a new process that flattens 2 GB. */
export async function run() {
  const flat = await loadPeer('flat');
  const threads = [];
  let input;
  for (const recordSize of [200, 1000]) {
    const texts = records(recordSize).map((text) => JSON.stringify(JSON.parse(text)));
    const block = Buffer.from(texts.map((text) => `${JSON.stringify(flat.flatten(JSON.parse(text)))}\n`).join(''));
    input = `${texts.slice(0, 2000).join('\n')}\n`;
    await withRecordFile(texts, { least: 100e6 }, async (path, size) => {
      const name = `${recordSize} B a record`;
      // The contents are checked apart, since a checksum takes as long as a good part of the job.
      const expected = await checksumOf(Array(Math.round(size / Buffer.byteLength(texts.join('\n')))).fill(block));
      for (const count of [1, 2]) {
        if ((await checksumOf(flattened(path, count))) !== expected)
          throw new Error(`${name}: the output is not flat's`);
      }
      const jobs = { one: () => sizeOf(flattened(path, 1)), ours: () => sizeOf(flattened(path, 2)) };
      threads.push({ name, size, ...(await longRace(jobs, { label: name, rounds: 5, peers: ['one'] })) });
    });
  }

  const probe = join(import.meta.dirname, '..', 'probes', 'reshape-memory.mjs');
  const memory = ['fast', 'slow'].map((pace) => {
    const { size, peakBytes } = JSON.parse(execFileSync(process.execPath, [probe, pace], { input }));
    return { name: `${pace} consumer`, size, ours: peakBytes, peer: MEMORY_LIMIT };
  });
  return [
    { job: 'reshapeStream on two threads', beside: 'one thread', target: { mean: 1.5, worst: 1.5 }, rows: threads },
    {
      job: 'peak memory of reshapeStream',
      beside: '200 MB',
      unit: 'memory',
      target: { mean: 1, worst: 1 },
      rows: memory,
    },
  ];
}
