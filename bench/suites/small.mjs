import { raceParse } from '../parse-race.mjs';
import { byNode } from '../targets.mjs';
import { variedDocuments } from '../varied-documents.mjs';

const SETS = [
  { label: '100 B', size: 100, count: 10_000, mean: byNode(1.3, 1.1) },
  { label: '1 kB', size: 1000, count: 4000, mean: byNode(2, 1.6) },
  { label: '10 kB', size: 10_000, count: 2000, mean: byNode(2.5, 2) },
];

/** Thousands of different small documents in rotation, since one in a loop would flatter every cache. */
export async function run({ time }) {
  const inputs = SETS.map(({ label, size, count }) => ({
    name: `${count} of about ${label}`,
    documents: variedDocuments(size, count),
  }));
  // One sample is a pass over a whole set, so a steady median takes longer than for a file.
  const { buffer, string } = await raceParse(inputs, 2 * time, ['buffer', 'string']);
  return [
    ...SETS.map(({ label, mean }, index) => ({
      ...buffer,
      job: `${buffer.job}, ${label}`,
      target: { mean },
      rows: [buffer.rows[index]],
    })),
    { ...string, job: `${string.job}, small` },
  ];
}
