// Flattens 2 GB of records, and reports the peak of resident memory. Usage: node reshape-memory.mjs fast|slow
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { flatten, reshapeStream } from '../../dist/reshape/index.js';
import { peakResidentBytes } from './peak-memory.cjs';

const SIZE = 2e9;

/** Standard input has some records, a line each. The stream is those over and over. */
const block = readFileSync(0);
const blocks = Math.ceil(SIZE / block.length);
const lines = block.toString().trimEnd().split('\n');
const perBlock = lines.reduce((sum, line) => sum + Buffer.byteLength(flatten(line)) + 1, 0);

let size = 0;
let chunks = 0;
for await (const chunk of reshapeStream(Array(blocks).fill(block), 'flatten')) {
  size += chunk.length;
  if (process.argv[2] === 'slow' && ++chunks % 64 === 0) await setTimeout(10);
}
assert.equal(size, blocks * perBlock);
console.log(JSON.stringify({ size: blocks * block.length, peakBytes: peakResidentBytes() }));
