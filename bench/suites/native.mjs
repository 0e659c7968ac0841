import { execFileSync, spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

const SOURCE = join(import.meta.dirname, '../native');
const BUILD = join(SOURCE, 'build');

const JOBS = { validate: 'DOM parse', minify: 'minify', utf8: 'UTF-8 check' };

/** Our kernels beside simdjson's, in C++. Validating does less than building a DOM, so that row is not like for like. */
export async function run({ files, time }) {
  if (spawnSync('cmake', ['-S', SOURCE, '-B', BUILD]).status !== 0) {
    console.error("Skipping the suite native: it needs CMake and simdjson (Debian's cmake and libsimdjson-dev).");
    return [];
  }
  execFileSync('cmake', ['--build', BUILD, '--parallel', String(availableParallelism())]);
  const output = execFileSync(join(BUILD, 'race'), [String(time / 5), ...files.map(({ path }) => path)]);
  const [version, ...results] = output
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return [...new Set(results.map(({ kernel }) => kernel))].flatMap((kernel) =>
    Object.entries(JOBS).map(([job, peerJob]) => ({
      job: `native ${job}, ${kernel}`,
      beside: `simdjson ${version}'s ${peerJob}`,
      target: { mean: 1 },
      rows: results
        .filter((result) => result.kernel === kernel && result.job === job)
        .map(({ file, ours, peer }) => ({ name: files[file].name, size: files[file].bytes.length, ours, peer })),
    })),
  );
}
