import { median } from './statistics.js';

const ROUNDS = 5;

/** Calls are timed in batches that last at least this long, so that the clock's own cost does not count. */
const MIN_SAMPLE_MS = 0.2;

export type Job = () => unknown;

/**
 * The median milliseconds for one call of each job, measured for about `time` milliseconds each after a warm-up.
 * The jobs take turns, so that a busy moment on the machine falls on all of them.
 */
export function measure(jobs: Job[], time: number): Map<Job, number> {
  const turn = time / ROUNDS;
  const runs = jobs.map((job) => {
    const calls = Math.ceil(MIN_SAMPLE_MS / Math.max(median(sample(job, 1, turn)), 1e-5));
    return { job, calls, turns: [] as number[][] };
  });
  for (let round = 0; round < ROUNDS; round++) {
    for (const { job, calls, turns } of runs) turns.push(sample(job, calls, turn));
  }
  return new Map(runs.map(({ job, turns }) => [job, median(turns.flat())]));
}

/** Times batches of `calls` calls for `time` milliseconds, and gives the time for one call in each batch. */
function sample(job: Job, calls: number, time: number): number[] {
  const samples: number[] = [];
  const end = performance.now() + time;
  do {
    const start = performance.now();
    for (let call = 0; call < calls; call++) job();
    samples.push((performance.now() - start) / calls);
  } while (performance.now() < end);
  return samples;
}
