import { raceParse } from '../parse-race.mjs';
import { byNode } from '../targets.mjs';

/** Whole files, warm. */
export async function run({ files, time }) {
  const inputs = files.map(({ name, bytes }) => ({ name, documents: [bytes] }));
  const { buffer, decoded, string } = await raceParse(inputs, time);
  return [
    { ...buffer, target: { mean: byNode(5, 3.3) } },
    { ...decoded, target: { mean: byNode(2, 1.8) } },
    { ...string, target: { mean: byNode(1.4, 1.2) } },
  ];
}
