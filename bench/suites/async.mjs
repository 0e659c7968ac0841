import { PerformanceObserver } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { median } from '../../dist/cli/bench/kit.js';
import { parse, parseAsync } from '../../dist/index.js';
import { longRace } from '../long-race.mjs';
import { records } from '../record-files.mjs';

const SIZE = 100e6;
const LONGEST_HOLD_MS = 20;
const SLOWEST = 1.5;

/** The longest time between two turns of the event loop while `job` runs, less the collector's pauses within it. */
async function longestHold(job) {
  const pauses = [];
  const observer = new PerformanceObserver((list) => pauses.push(...list.getEntries()));
  observer.observe({ entryTypes: ['gc'] });
  const turns = [performance.now()];
  let isOver = false;
  const done = job().finally(() => {
    isOver = true;
  });
  while (!isOver) {
    await nextTurn();
    turns.push(performance.now());
  }
  await done;
  await nextTurn();
  pauses.push(...observer.takeRecords());
  observer.disconnect();

  let longest = 0;
  for (let turn = 1; turn < turns.length; turn++) {
    const [from, to] = [turns[turn - 1], turns[turn]];
    if (to - from <= longest) continue;
    const overlap = ({ startTime, duration }) =>
      Math.max(0, Math.min(to, startTime + duration) - Math.max(from, startTime));
    longest = Math.max(longest, to - from - pauses.reduce((sum, pause) => sum + overlap(pause), 0));
  }
  return longest;
}

/** One array of 100 MB of records. `--time` sets the number of rounds: one for each 100 ms. */
export async function run({ time }) {
  const rounds = Math.ceil(time / 100);
  const block = records(1000).join();
  const bytes = Buffer.from(
    `[${Array(Math.ceil(SIZE / block.length))
      .fill(block)
      .join()}]`,
  );
  const row = { name: 'records of about 1 kB', size: bytes.length };

  const digest = (rows) => [rows.length, rows.reduce((sum, { ms }) => sum + ms, 0), rows[0], rows.at(-1)];
  const jobs = { parse: async () => digest(parse(bytes)), ours: async () => digest(await parseAsync(bytes)) };
  const times = await longRace(jobs, { label: row.name, rounds, peers: ['parse'] });
  const holds = [];
  while (holds.length < rounds) holds.push(await longestHold(() => parseAsync(bytes)));

  const limit = (job, beside, ours, peer) => ({
    job,
    beside,
    unit: 'time',
    target: { mean: 1 },
    rows: [{ ...row, ours, peer }],
  });
  return [
    limit('parseAsync', `${SLOWEST} times parse`, times.ours, SLOWEST * times.peer),
    limit('parseAsync, longest hold of the event loop', `${LONGEST_HOLD_MS} ms`, median(holds), LONGEST_HOLD_MS),
  ];
}
