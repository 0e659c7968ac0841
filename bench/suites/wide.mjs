import { loadCorpus } from '../corpus.mjs';
import { raceParse } from '../parse-race.mjs';
import { byNode } from '../targets.mjs';
import { writeWideSet } from '../wide-set.mjs';

/** The kinds of JSON that the speed corpus lacks. */
export async function run({ time }) {
  const { files } = loadCorpus({ folder: writeWideSet() });
  const inputs = files.map(({ name, bytes }) => ({ name, documents: [bytes] }));
  const { buffer } = await raceParse(inputs, time, ['buffer']);
  const least = byNode(1.3, 1.1);
  return [{ ...buffer, job: 'parse(buffer), wide set', target: { mean: least, worst: least } }];
}
