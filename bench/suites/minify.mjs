import { minify } from '../../dist/index.js';
import { race } from '../harness.mjs';

const UNCHECKED = { validate: false };

/** Removing white space, with and without validation. */
export async function run({ files, time }) {
  const checked = [];
  const unchecked = [];
  for (const { name, bytes } of files) {
    const jobs = {
      peer: () => JSON.stringify(JSON.parse(bytes.toString())),
      checked: () => minify(bytes),
      unchecked: () => minify(bytes, UNCHECKED),
    };
    const times = await race(jobs, { label: name, time, normalize });
    checked.push({ name, size: bytes.length, ours: times.checked, peer: times.peer });
    unchecked.push({ name, size: bytes.length, ours: times.unchecked, peer: times.peer });
  }
  const beside = 'JSON.stringify(JSON.parse(…))';
  return [
    { job: 'minify(buffer)', beside, target: { mean: 12 }, rows: checked },
    { job: 'minify(buffer, { validate: false })', beside, target: { mean: 30 }, rows: unchecked },
  ];
}

/** The peer respells numbers and escapes and we do not, so the texts are compared after a round trip. */
function normalize(result) {
  const text = result.toString();
  const outsideStrings = text.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  return { text: JSON.stringify(JSON.parse(text)), hasWhiteSpace: /\s/.test(outsideStrings) };
}
