import { Bench } from 'tinybench';
import { median, sameValue } from '../dist/cli/bench/kit.js';

const ROUNDS = 10;

/** Quick calls are timed in batches that last at least this long, so that the clock's own cost does not count. */
const MIN_SAMPLE_MS = 0.1;

/**
 * Checks that all the jobs give the same result, warms them up, and times them. They take turns, in an order that
 * is reversed each round, so that neither a busy moment nor the garbage of a neighbour always falls on one side.
 *
 * @template {string} Name
 * @param {Record<Name, () => unknown>} jobs a job that has to be awaited must be declared `async`
 * @param {object} settings
 * @param {string} settings.label names the input if the results differ
 * @param {number} settings.time milliseconds to measure each job
 * @param {(result: unknown, job: Name) => unknown} [settings.normalize] makes results comparable, outside the timing
 * @returns {Promise<Record<Name, number>>} the median milliseconds for one call of each job
 */
export async function race(jobs, { label, time, normalize = (result) => result }) {
  await checkResults(jobs, label, normalize);

  const runners = [];
  for (const [name, job] of Object.entries(jobs)) {
    const estimate = median(await sample(job, 1, time / 5));
    const calls = isAsync(job) ? 1 : Math.ceil(MIN_SAMPLE_MS / Math.max(estimate, 1e-5));
    runners.push({ name, job, calls, turns: [] });
  }
  for (let round = 0; round < roundsFor(time); round++) {
    for (const { job, calls, turns } of runners) turns.push(await sample(job, calls, time / roundsFor(time)));
    runners.reverse();
  }

  // Caches and generated code have taken over by now, and they are what was timed.
  await checkResults(jobs, label, normalize);
  return Object.fromEntries(runners.map(({ name, turns }) => [name, median(turns.flat())]));
}

/** A turn is at least one call, so a very short run takes fewer of them. */
function roundsFor(time) {
  return Math.min(ROUNDS, Math.ceil(time / 10));
}

function isAsync(job) {
  return job[Symbol.toStringTag] === 'AsyncFunction';
}

async function checkResults(jobs, label, normalize) {
  const [first, ...others] = Object.keys(jobs);
  const resultOf = async (name) => normalize(await jobs[name](), name);
  const expected = await resultOf(first);
  for (const name of others) {
    if (!sameValue(await resultOf(name), expected))
      throw new Error(`${label}: ${name} and ${first} give different results`);
  }
}

/** Times batches of `calls` calls for `time` milliseconds, and gives the time for one call in each batch. */
async function sample(job, calls, time) {
  const batch = () => {
    for (let call = 0; call < calls; call++) job();
  };
  const bench = new Bench({ time, iterations: 1, warmup: false, retainSamples: true, throws: true });
  bench.add('job', isAsync(job) ? job : batch, { async: isAsync(job) });
  const [task] = isAsync(job) ? await bench.run() : bench.runSync();
  return task.result.latency.samples.map((milliseconds) => milliseconds / calls);
}
