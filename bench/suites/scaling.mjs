import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AWKWARD_INPUTS, BAD_LINES } from '../awkward-inputs.mjs';
import { digestOf } from '../digest.cjs';
import { runProbe } from '../fresh-process.mjs';

/** The digest that each way of reading must give. See probes/scaling.cjs. */
function expectedOf(text) {
  const all = (whole, valid, lazy) => ({ parse: whole, validate: valid, parseLazy: lazy, parseStream: whole });
  let value;
  try {
    value = JSON.parse(text);
  } catch {
    return all(...Array(3).fill(digestOf('invalid')));
  }
  const last = Array.isArray(value) ? value.at(-1) : null;
  return all(digestOf(value), digestOf('valid'), digestOf([Object.keys(value).length, last]));
}

function measure(path, name, text, expected, time) {
  writeFileSync(path, text);
  return Object.entries(expected(text)).map(([way, digest]) => {
    const report = runProbe('scaling.cjs', [way, path, time]);
    if (report.digest !== digest) throw new Error(`${name}: ${way} gives a wrong result`);
    return { ...report, way, size: Buffer.byteLength(text) };
  });
}

/**
 * Awkward input at two sizes, each in a new process. The peer is ten times the cost of the smaller, so a ratio of 1 is
 * linear growth, and 0.1 is quadratic.
 */
export async function run({ time }) {
  const folder = mkdtempSync(join(tmpdir(), 'jsonlane-bench-'));
  const results = [];
  try {
    for (const input of [...AWKWARD_INPUTS, ...BAD_LINES]) {
      const { name, make } = input;
      const expected = BAD_LINES.includes(input) ? () => ({ skipping: digestOf([1, 2]) }) : expectedOf;
      const [small, large] = [1, 10].map((scale) =>
        measure(join(folder, 'input'), name, make(scale), expected, time / 5),
      );
      results.push(...large.map((report, index) => ({ name, large: report, small: small[index] })));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const compare = (way, unit, figure) => ({
    job: `${unit} of ${way}, awkward input`,
    beside: 'ten times that for a tenth of it',
    unit,
    // A larger value outgrows the caches and V8's young generation, which costs a constant factor.
    target: { mean: 0.7, worst: 0.5 },
    rows: results
      .filter(({ large }) => large.way === way)
      .map(({ name, small, large }) => ({ name, size: large.size, ours: large[figure], peer: 10 * small[figure] })),
  });
  return [...new Set(results.map(({ large }) => large.way))].flatMap((way) => [
    compare(way, 'time', 'milliseconds'),
    compare(way, 'memory', 'peakBytes'),
  ]);
}
