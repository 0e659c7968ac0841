import { raceParse } from '../parse-race.mjs';

/** Whole files, warm. */
export async function run({ files, time }) {
  const inputs = files.map(({ name, bytes }) => ({ name, documents: [bytes] }));
  const { buffer, decoded, string } = await raceParse(inputs, time);
  return [{ ...buffer, target: { mean: 3.5, worst: 1.2 } }, decoded, string];
}
