import { median, sameValue } from '../dist/cli/bench/kit.js';

/**
 * For jobs that take seconds, where the harness's many samples would take too long. The jobs take turns, and every
 * result is checked. A job that is more than twice as slow as another of its group after a round sits the rest out.
 *
 * @param {Record<string, () => Promise<unknown>>} jobs
 * @param {object} settings
 * @param {string} settings.label
 * @param {number} settings.rounds
 * @param {string[]} settings.peers the group of which only the fastest counts
 * @returns {Promise<Record<string, number>>} median milliseconds for each job, and as `peer` for the fastest peer
 */
export async function longRace(jobs, { label, rounds, peers }) {
  const samples = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  const bestPeer = () => Math.min(...peers.map((name) => median(samples[name])));
  let expected;
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) {
      if (round > 0 && peers.includes(name) && median(samples[name]) > 2 * bestPeer()) continue;
      const start = performance.now();
      const result = await job();
      samples[name].push(performance.now() - start);
      expected ??= result;
      if (!sameValue(result, expected)) throw new Error(`${label}: ${name} gives a different result`);
    }
  }
  const medians = Object.entries(samples).map(([name, times]) => [name, median(times)]);
  return { ...Object.fromEntries(medians), peer: bestPeer() };
}
