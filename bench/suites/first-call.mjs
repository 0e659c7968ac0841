import { raceProcesses } from '../fresh-process.mjs';

/** The first `parse` in a new process, when nothing is compiled and every cache is empty. */
export async function run({ files, time }) {
  const results = files.map(({ name, path, bytes }) => ({
    name,
    size: bytes.length,
    ...raceProcesses('parse-once.cjs', [path], Math.ceil(time / 75)),
  }));
  const compare = (job, figure) => ({
    job,
    beside: 'JSON.parse(buffer.toString())',
    unit: 'time',
    rows: results.map(({ name, size, ours, peer }) => ({ name, size, ours: ours[figure], peer: peer[figure] })),
  });
  return [compare('first parse(buffer)', 'callMs'), compare('import and first parse(buffer)', 'withImportMs')];
}
