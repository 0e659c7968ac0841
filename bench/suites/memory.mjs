import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { raceProcesses } from '../fresh-process.mjs';

const DOCUMENT_BYTES = 100e6;

/** The memory of a process that parses one large document: at its peak, and what stays with the result. */
export async function run({ files, time }) {
  const folder = mkdtempSync(join(tmpdir(), 'jsonlane-bench-'));
  try {
    const path = join(folder, 'large.json');
    writeLargeArray(path, files);
    const { ours, peer } = raceProcesses('parse-once.cjs', [path], Math.ceil(time / 200));
    const compare = (job, figure) => ({
      job,
      beside: 'JSON.parse(buffer.toString())',
      unit: 'memory',
      target: { mean: 1 },
      rows: [{ name: 'the files, repeated', size: statSync(path).size, ours: ours[figure], peer: peer[figure] }],
    });
    return [compare('peak memory of parse(buffer)', 'peakBytes'), compare('memory kept by parse(buffer)', 'keptBytes')];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function writeLargeArray(path, files) {
  for (let index = 0, size = 0; size < DOCUMENT_BYTES; index++) {
    const item = Buffer.concat([Buffer.from(index === 0 ? '[' : ','), files[index % files.length].bytes]);
    appendFileSync(path, item);
    size += item.length;
  }
  appendFileSync(path, ']');
}
