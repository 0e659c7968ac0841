// `npm run prebuilds [-- TARGET...]`: builds the binaries that are missing or stale in prebuilds/, on any machine.
import { execSync } from 'node:child_process';
import { mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { digestSources, record, root, survey, targets } from './binaries.mjs';

const toolchain = join(root, 'scripts/toolchain');
const names = process.argv.slice(2);
const known = targets.map(({ name }) => name);
const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no target '${unknown}'. The targets are: ${known.join(' ')}`);
  process.exit(2);
}

function install(cwd) {
  const modified = (path) => statSync(join(cwd, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modified('node_modules/.package-lock.json') >= modified('package-lock.json')) return;
  console.error(`Installing dependencies in ${cwd}…`);
  // Not `npm ci`, which refuses a lockfile that lists zig for only some of the machines that it runs on.
  const command = 'npm install --no-save --ignore-scripts --no-audit --no-fund --loglevel error';
  execSync(command, { cwd, stdio: ['ignore', 2, 2] });
}

async function build({ name, platform, arch, libc, file }) {
  install(root);
  install(toolchain);
  console.error(`Compiling ${name}. The first time takes minutes, as zig builds its C++ library…`);
  // prebuildify works in build/ under this folder. The one at the root holds this machine's own build.
  const cwd = join(toolchain, 'build', name);
  mkdirSync(cwd, { recursive: true });
  const sources = digestSources();
  await promisify(createRequire(join(toolchain, 'package.json'))('prebuildify'))({
    name: 'jsonlane',
    napi: true,
    targets: [process.versions.node],
    platform,
    arch,
    libc,
    tagLibc: libc !== undefined,
    nodeGyp: `"${process.execPath}" "${join(toolchain, 'compile.mjs')}" ${name}`,
    shell: true,
    cwd,
    out: root,
  });
  record(file, { sources, isPortable: true });
}

try {
  for (const target of targets.filter(({ name }) => names.length === 0 || names.includes(name))) {
    if (survey().get(target.file) !== 'portable') await build(target);
    const kilobytes = Math.round(statSync(join(root, 'prebuilds', target.file)).size / 1000);
    console.log(`prebuilds/${target.file}: ${kilobytes} kB`);
  }
} catch (error) {
  console.error(`The prebuilds are not complete: ${error.message}`);
  process.exit(1);
}
