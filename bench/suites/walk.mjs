import { parse } from '../../dist/index.js';
import { race } from '../harness.mjs';

/** Enough parses for generated code to have taken over, whose objects are those that a server works with. */
const WARM_UPS = 40;

function walk(value) {
  if (typeof value === 'string') return value.length + (value.charCodeAt(value.length >> 1) | 0);
  if (typeof value !== 'object' || value === null) return Number(value);
  let sum = 0;
  if (Array.isArray(value)) for (let i = 0; i < value.length; i++) sum += walk(value[i]);
  else for (const key in value) sum += walk(value[key]);
  return sum;
}

/** Reading every part of a result. */
export async function run({ files, time }) {
  const rows = [];
  for (const { name, bytes } of files) {
    for (let i = 0; i < WARM_UPS; i++) parse(bytes);
    const ours = parse(bytes);
    const peer = JSON.parse(bytes.toString());
    const jobs = { peer: () => walk(peer), ours: () => walk(ours) };
    rows.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  return [{ job: 'walking the result', beside: "walking JSON.parse's", target: { mean: 1 }, rows }];
}
