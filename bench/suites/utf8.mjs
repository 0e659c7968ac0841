import { isAscii, isUtf8 } from 'node:buffer';
import { validateUtf8 } from '../../dist/index.js';
import { race } from '../harness.mjs';

/** UTF-8 validation, on the files where there is something to validate. */
export async function run({ files, time }) {
  const rows = [];
  for (const { name, bytes } of files.filter((file) => !isAscii(file.bytes))) {
    const jobs = { peer: () => isUtf8(bytes), ours: () => validateUtf8(bytes) };
    rows.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  return [{ job: 'validateUtf8(buffer)', beside: 'buffer.isUtf8', target: { mean: 0.9 }, rows }];
}
