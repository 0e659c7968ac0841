// Parses one file once, and reports what that cost. Usage: node --expose-gc parse-once.cjs ours|peer FILE
const { readFileSync } = require('node:fs');
const { peakResidentBytes } = require('./peak-memory.cjs');

const [side, path] = process.argv.slice(2);
const bytes = readFileSync(path);
const now = () => Number(process.hrtime.bigint()) / 1e6;

const started = now();
const parse = side === 'ours' ? require('../../dist/index.js').parse : (buffer) => JSON.parse(buffer.toString());
const imported = now();
const value = parse(bytes);
const parsed = now();

const peakBytes = peakResidentBytes();
globalThis.gc();
const { heapUsed, external } = process.memoryUsage();

console.log(
  JSON.stringify({
    importMs: imported - started,
    callMs: parsed - imported,
    withImportMs: parsed - started,
    peakBytes,
    keptBytes: heapUsed + external - bytes.length,
    digest: require('../digest.cjs').digestOf(value),
  }),
);
