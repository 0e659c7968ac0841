// Holds copies of one file's document, and reports what each keeps in memory once it has been read at the pointers.
// Usage: node --expose-gc hold-documents.cjs ours|peer FILE POINTER...
const { readFileSync } = require('node:fs');
const { setFlagsFromString } = require('node:v8');
const { parseLazy } = require('../../dist/index.js');

const COPIES = 16;

// Freed buffers are then given back during gc(), not some time after it.
setFlagsFromString('--no-concurrent-array-buffer-sweeping');

const [side, path, ...pointers] = process.argv.slice(2);
const bytes = readFileSync(path);

function open() {
  if (side === 'peer') return JSON.parse(bytes.toString());
  const doc = parseLazy(bytes);
  for (const pointer of pointers) doc.get(pointer);
  return doc;
}

function used() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

// The first one pays for code and caches, which all documents share.
const held = [open()];
const before = used();
for (let copy = 0; copy < COPIES; copy++) held.push(open());
const keptBytes = (used() - before) / COPIES;

const digest = require('node:crypto')
  .createHash('sha1')
  .update(JSON.stringify(held.at(-1)))
  .digest('hex');
console.log(JSON.stringify({ keptBytes, digest }));
