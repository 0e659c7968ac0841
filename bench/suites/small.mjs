import { raceParse } from '../parse-race.mjs';
import { variedDocuments } from '../varied-documents.mjs';

const SETS = [
  { label: '100 B', size: 100, count: 10_000 },
  { label: '1 kB', size: 1000, count: 4000 },
  { label: '10 kB', size: 10_000, count: 2000 },
];

/** Thousands of different small documents in rotation, since one in a loop would flatter every cache. */
export async function run({ time }) {
  const inputs = SETS.map(({ label, size, count }) => ({
    name: `${count} of about ${label}`,
    documents: variedDocuments(size, count),
  }));
  // One sample is a pass over a whole set, so a steady median takes longer than for a file.
  const comparisons = await raceParse(inputs, 2 * time);
  return Object.values(comparisons).map((comparison) => ({ ...comparison, job: `small ${comparison.job}` }));
}
