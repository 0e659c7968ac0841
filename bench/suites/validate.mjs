import { isValid } from '../../dist/index.js';
import { race } from '../harness.mjs';

/** Checking a file without building its value. */
export async function run({ files, time }) {
  const rows = [];
  for (const { name, bytes } of files) {
    const jobs = { peer: () => JSON.parse(bytes.toString()) !== undefined, ours: () => isValid(bytes) };
    rows.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  return [{ job: 'isValid(buffer)', beside: 'JSON.parse(buffer.toString())', target: { mean: 12 }, rows }];
}
