import { median } from '../../dist/cli/bench/kit.js';
import { raceProcesses } from '../fresh-process.mjs';
import { byNode } from '../targets.mjs';

const MOST_IMPORT_MS = 15;

/** The first `parse` in a new process, when nothing is compiled and every cache is empty. */
export async function run({ files, time }) {
  const results = files.map(({ name, path, bytes }) => ({
    name,
    size: bytes.length,
    ...raceProcesses('parse-once.cjs', [path], Math.ceil(time / 75)),
  }));
  const compare = (job, figure, target) => ({
    job,
    beside: 'JSON.parse(buffer.toString())',
    unit: 'time',
    target,
    rows: results.map(({ name, size, ours, peer }) => ({ name, size, ours: ours[figure], peer: peer[figure] })),
  });
  const importMs = median(results.map(({ ours }) => ours.importMs));
  return [
    compare('first parse(buffer)', 'callMs', { mean: byNode(0.9, 0.8) }),
    compare('import and first parse(buffer)', 'withImportMs'),
    {
      job: 'import',
      beside: `a limit of ${MOST_IMPORT_MS} ms`,
      unit: 'time',
      target: { mean: 1 },
      rows: [{ name: "require('jsonlane')", size: 0, ours: importMs, peer: MOST_IMPORT_MS }],
    },
  ];
}
