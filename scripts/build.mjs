// Brings a clone up to date: installs the dependencies if they are missing or stale, then compiles C++ and TypeScript.
// It says little unless something fails.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function attempt(command) {
  return spawnSync(command, { cwd: root, shell: true, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

function run(command) {
  const { status, stdout, stderr } = attempt(command);
  if (status !== 0 || /warning:/.test(stdout + stderr)) process.stderr.write(stdout + stderr);
  if (status === 0) return;
  console.error(`\n\`${command}\` failed. Building needs a C++20 compiler, and CMake or Python.`);
  process.exit(1);
}

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  console.error('Installing dependencies…');
  run('npm ci --ignore-scripts --include=dev');
}
if (!existsSync(join(root, 'build/Release/jsonlane.node'))) console.error('Compiling the engine…');
if (attempt('cmake --version').status === 0) {
  run(`npx --no -- cmake-js build --parallel ${availableParallelism()}`);
} else {
  run('npm exec --call "node-gyp configure build --jobs max"');
}
run('node scripts/bundle.mjs');
