// Converts a file, and reports the time, the CPU time and the peak of resident memory.
// Usage: node write-tables.mjs INPUT OUTPUT OPTIONS, where the options are JSON.
import { file } from '../../dist/index.js';
import { writeTables } from '../../dist/tables/index.js';
import { peakResidentBytes } from './peak-memory.cjs';

const [input, output, options] = process.argv.slice(2);
const start = performance.now();
const usage = process.cpuUsage();
const { tables } = await writeTables(file(input), output, JSON.parse(options));
const milliseconds = performance.now() - start;
const { user, system } = process.cpuUsage(usage);
const cpuMilliseconds = (user + system) / 1000;
console.log(JSON.stringify({ rows: tables[0].rows, milliseconds, cpuMilliseconds, peakBytes: peakResidentBytes() }));
