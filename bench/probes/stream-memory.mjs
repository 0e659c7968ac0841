// Streams 5 GB of records, and reports the peak of resident memory. Usage: node stream-memory.mjs lines|array fast|slow
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { parseStream } from '../../dist/index.js';
import { peakResidentBytes } from './peak-memory.cjs';

const SIZE = 5e9;
const [shape, pace] = process.argv.slice(2);

/** Standard input has some records, a line each. The stream is those over and over, without a file that large. */
const block = readFileSync(0);
const lastStart = block.lastIndexOf('\n', -2) + 1;
const perBlock = block.filter((byte) => byte === 0x0a).length;
const blocks = Math.ceil(SIZE / block.length);
const isArray = shape === 'array';
if (isArray) for (let at = block.indexOf('\n'); at >= 0; at = block.indexOf('\n', at)) block[at] = 0x2c;

function* chunks() {
  if (isArray) yield Buffer.from('[');
  for (let i = 1; i < blocks; i++) yield block;
  yield block.subarray(0, -1);
  if (isArray) yield Buffer.from(']');
}

let last;
let batches = 0;
for await (const batch of parseStream(chunks(), { envelope: true, ...(isArray && { path: '$[*]' }) }).batches()) {
  last = batch.at(-1);
  if (pace === 'slow' && ++batches % 16 === 0) await setTimeout(4);
}
assert.equal(last.index, blocks * perBlock - 1);
assert.equal(last.offset, (blocks - 1) * block.length + lastStart + Number(isArray));
console.log(JSON.stringify({ size: blocks * block.length, peakBytes: peakResidentBytes() }));
