import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { median } from '../dist/cli/bench/kit.js';
import { getImplementation } from '../dist/index.js';

/** Runs a script from probes/ in a new process, and returns the JSON that it prints. */
export function runProbe(probe, args) {
  const script = join(import.meta.dirname, 'probes', probe);
  const env = { ...process.env, JSONLANE_IMPLEMENTATION: getImplementation() };
  return JSON.parse(execFileSync(process.execPath, [...process.execArgv, '--expose-gc', script, ...args], { env }));
}

/**
 * Runs a script from probes/ for our side and the peer's in turn, each time in a new process, and checks that they
 * agree. A probe gets its side (`ours` or `peer`) and `args`, and prints a JSON object: its figures, and a `digest`
 * of its result.
 *
 * @param {string} probe
 * @param {string[]} args
 * @param {number} runs how many processes to start for each side
 * @returns {Record<'ours' | 'peer', Record<string, number>>} the median of each figure
 */
export function raceProcesses(probe, args, runs) {
  const reports = { ours: [], peer: [] };
  for (let run = 0; run < runs; run++) {
    for (const side of ['ours', 'peer']) reports[side].push(runProbe(probe, [side, ...args]));
  }
  if (new Set([...reports.ours, ...reports.peer].map(({ digest }) => digest)).size !== 1) {
    throw new Error(`${probe} ${args.join(' ')}: the two sides give different results`);
  }
  return { ours: medians(reports.ours), peer: medians(reports.peer) };
}

function medians(reports) {
  const figures = Object.keys(reports[0]).filter((key) => key !== 'digest');
  return Object.fromEntries(figures.map((key) => [key, median(reports.map((report) => report[key]))]));
}
