// Runs `jsonlane bench` on the files given after `npm start --`, or else on real JSON that came with the install.
import { spawnSync } from 'node:child_process';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { findJsonAtHand } from '../bench/json-at-hand.mjs';

const root = join(import.meta.dirname, '..');
const args = process.argv.slice(2);
const { positionals } = parseArgs({ args, strict: false, options: { time: { type: 'string' } } });

// npm runs scripts in the package's folder, and keeps the user's own in INIT_CWD.
const cwd = positionals.length > 0 ? (process.env.INIT_CWD ?? process.cwd()) : root;
if (positionals.length === 0) {
  console.error('Measuring real JSON from this install. For your own: npm start -- FILE...\n');
  args.push(...findJsonAtHand(3).map((path) => relative(root, path)));
}

const { status, error } = spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), 'bench', ...args], {
  cwd,
  stdio: 'inherit',
});
if (error) throw error;
process.exitCode = status ?? 1;
