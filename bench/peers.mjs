// The packages that the suites compare with. They live in peers/, so that installing jsonlane does not fetch them.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const FOLDER = join(import.meta.dirname, 'peers');

const modified = (...path) => statSync(join(...path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(folder, command, env = {}) {
  console.error(`Running \`${command}\` in bench/${basename(folder)}…`);
  const options = { cwd: folder, shell: true, encoding: 'utf8', maxBuffer: 2 ** 28, env: { ...process.env, ...env } };
  const { status, stderr } = spawnSync(command, options);
  if (status !== 0) throw new Error(`\`${command}\` failed in ${folder}:\n${stderr}`);
}

/** Installs the package in this folder, unless it is up to date. */
export function installIn(folder) {
  if (modified(folder, 'node_modules/.package-lock.json') < modified(folder, 'package-lock.json')) {
    run(folder, 'npm ci --ignore-scripts --no-audit --no-fund');
  }
}

/** The peers that are compiled on first use, and what that makes. */
const BINARIES = { simdjson: 'simdjson.node', 'better-sqlite3': 'better_sqlite3.node' };

/** Compiles a peer, against this Node's own headers if it came with them. */
function compile(name) {
  const prefix = dirname(dirname(process.execPath));
  run(
    FOLDER,
    `npm rebuild ${name}`,
    existsSync(join(prefix, 'include/node/node.h'))
      ? { npm_config_nodedir: prefix, npm_config_build_from_source: 'true' }
      : {},
  );
}

/**
 * Imports a peer, installing the peers first if need be. An addon is compiled on first use, and rejects if it
 * cannot be.
 *
 * @param {string} name a package in peers/package.json, or a path inside one
 * @returns {Promise<object>} the module's namespace; a CommonJS package is its `default`
 */
export async function loadPeer(name) {
  installIn(FOLDER);
  if (name in BINARIES && !modified(FOLDER, 'node_modules', name, 'build/Release', BINARIES[name])) compile(name);
  const { load } = await import('./peers/load.mjs');
  return load(name);
}
