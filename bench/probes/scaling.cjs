// Reads one file in one way, and reports the memory of the first call and the time of later ones.
// Usage: node --expose-gc scaling.cjs WAY FILE MILLISECONDS
const { readFileSync } = require('node:fs');
const { median } = require('../../dist/cli/bench/kit.js');
const { JsonError, parse, parseLazy, parseStream, validate } = require('../../dist/index.js');
const { digestOf } = require('../digest.cjs');
const { peakResidentBytes } = require('./peak-memory.cjs');

function* chunksOf(bytes) {
  for (let at = 0; at < bytes.length; at += 65_536) yield bytes.subarray(at, at + 65_536);
}

const WAYS = {
  parse,
  validate: (bytes) => validate(bytes) ?? 'valid',
  // Counting an object's members resolves all its keys.
  parseLazy(bytes) {
    const node = parseLazy(bytes);
    return [node.length, node.type === 'array' ? node.get(-1) : null];
  },
  parseStream: async (bytes) => (await parseStream(chunksOf(bytes)).toArray())[0],
  skipping: (bytes) => parseStream(chunksOf(bytes), { onError: 'skip' }).toArray(),
};

const [way, path, time] = process.argv.slice(2);

async function attempt(bytes) {
  try {
    return await WAYS[way](bytes);
  } catch (error) {
    if (error instanceof JsonError) return 'invalid';
    throw error;
  }
}

async function main() {
  await attempt(Buffer.from('[{"a":1}]'));
  const before = peakResidentBytes();
  const bytes = readFileSync(path);
  let result = await attempt(bytes);
  const peakBytes = peakResidentBytes() - before;
  const digest = digestOf(result);
  result = undefined;

  const times = [];
  for (const until = performance.now() + Number(time); times.length === 0 || performance.now() < until; ) {
    globalThis.gc();
    const started = performance.now();
    await attempt(bytes);
    times.push(performance.now() - started);
  }
  console.log(JSON.stringify({ milliseconds: median(times), peakBytes, digest }));
}

main();
