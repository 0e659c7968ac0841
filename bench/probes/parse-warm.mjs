// Races parse(buffer) in a process of its own, and prints the comparison. Usage: node parse-warm.mjs MILLISECONDS FILE…
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { raceParse } from '../parse-race.mjs';

const [time, ...paths] = process.argv.slice(2);
const inputs = paths.map((path) => ({ name: basename(path), documents: [readFileSync(path)] }));
const { buffer } = await raceParse(inputs, Number(time), ['buffer']);
console.log(JSON.stringify(buffer));
