import { runProbe } from '../fresh-process.mjs';

/** Five minutes, at the default `time`, of mixed sizes, layouts that never repeat, errors, and workers that come and go. */
export async function run({ time }) {
  const { before, after, resident, size, rounds, layouts, cpuSeconds } = runProbe('soak.mjs', [600 * time]);
  const done = `${rounds} rounds, ${layouts} new kinds of object, ${Math.round(cpuSeconds)} s of CPU`;
  const speeds = [before, after].map(({ ratio }) => `${(1 / ratio).toFixed(2)}×`).join(', then ');
  return [
    {
      job: 'resident memory in a soak',
      beside: 'that in its second fifth',
      unit: 'memory',
      target: { mean: 0.9, worst: 0.85 },
      rows: resident.slice(2).map((ours, index) => ({ name: `fifth ${index + 3}`, size, ours, peer: resident[1] })),
    },
    {
      job: 'parse(buffer) after a soak',
      beside: 'the same before it',
      target: { mean: 0.9 },
      // Both are scaled by JSON.parse's time in their own turns, since the machine may have changed meanwhile.
      rows: [
        {
          name: `${done}; JSON.parse ${speeds}`,
          size,
          ours: after.ratio * before.peerMs,
          peer: before.ratio * before.peerMs,
        },
      ],
    },
  ];
}
