// What prebuilds/ should hold, and what each binary in it was made from.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';

export const root = join(import.meta.dirname, '..');
const folder = join(root, 'prebuilds');
const originsPath = join(folder, 'origins.json');

/** `file` is where node-gyp-build looks, under prebuilds/. `triple` is the target's name in zig. */
function target(platform, arch, libc, triple) {
  const tuple = `${platform}-${arch}`;
  const name = libc ? `${tuple}-${libc}` : tuple;
  return { name, platform, arch, libc, triple, file: `${tuple}/jsonlane${libc ? `.${libc}` : ''}.node` };
}

export const targets = [
  target('linux', 'x64', 'glibc', 'x86_64-linux-gnu.2.17'),
  target('linux', 'arm64', 'glibc', 'aarch64-linux-gnu.2.17'),
  target('linux', 'x64', 'musl', 'x86_64-linux-musl'),
  target('linux', 'arm64', 'musl', 'aarch64-linux-musl'),
  target('darwin', 'x64', undefined, 'x86_64-macos.11.0'),
  target('darwin', 'arm64', undefined, 'aarch64-macos.11.0'),
  target('win32', 'x64', undefined, 'x86_64-windows-gnu'),
];

const linuxLibc = () => (process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl');

/** This machine, which need not be one of `targets`. */
export const host = target(process.platform, process.arch, process.platform === 'linux' ? linuxLibc() : undefined);

const filesIn = (path, pattern) =>
  (existsSync(path) ? readdirSync(path, { recursive: true }) : [])
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => pattern.test(name))
    .sort();

const digestOf = (data) => createHash('sha256').update(data).digest('hex');

/** A digest of everything that decides what the compiler makes. */
export function digestSources() {
  const paths = [
    ...filesIn(join(root, 'native'), /\.(cpp|h|txt)$/).map((name) => posix.join('native', name)),
    ...['compile.mjs', 'exports.map', 'package.json', 'windows-imports.cpp'].map((name) => `scripts/toolchain/${name}`),
    'binding.gyp',
  ];
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const lines = paths.map((path) => `${path} ${digestOf(readFileSync(join(root, path)))}`);
  return digestOf([...lines, packages['node_modules/node-addon-api'].version].join('\n'));
}

const readOrigins = () => (existsSync(originsPath) ? JSON.parse(readFileSync(originsPath, 'utf8')) : {});

/** Notes that `file` was made from `sources`. It is portable if zig made it, and not this machine's compiler. */
export function record(file, { sources, isPortable }) {
  const origin = { sources, isPortable, binary: digestOf(readFileSync(join(folder, file))) };
  writeFileSync(originsPath, `${JSON.stringify({ ...readOrigins(), [file]: origin }, null, 2)}\n`);
}

/** Each binary in prebuilds/, as 'portable', 'local' (for machines like this one only) or 'stale'. */
export function survey() {
  const origins = readOrigins();
  const sources = digestSources();
  const stateOf = (file) => {
    const origin = origins[file];
    if (origin?.sources !== sources || origin.binary !== digestOf(readFileSync(join(folder, file)))) return 'stale';
    return origin.isPortable ? 'portable' : 'local';
  };
  return new Map(filesIn(folder, /\.node$/).map((file) => [file, stateOf(file)]));
}

export function remove(file) {
  rmSync(join(folder, file));
}

/** Makes the binary that was just compiled in build/ this machine's prebuild. */
export function adoptBuild() {
  const path = join(folder, host.file);
  mkdirSync(dirname(path), { recursive: true });
  copyFileSync(join(root, 'build/Release/jsonlane.node'), path);
  record(host.file, { sources: digestSources(), isPortable: false });
}
