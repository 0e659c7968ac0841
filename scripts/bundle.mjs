// Compiles src/ into dist/: declarations by tsc, and the code into a few files. Loading a file for each module would
// take several times as long, and V8 optimises better across modules that share one scope.
import { execSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { build } from 'rolldown';

const root = join(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

// The last is not public: the benchmarks share it with `jsonlane bench`.
const entries = [
  ...Object.values(manifest.exports).flatMap((targets) => targets.default ?? []),
  ...Object.values(manifest.bin),
  'dist/cli/bench/kit.js',
].map((path) => /dist\/(.*)\.js$/.exec(path)[1]);

// Node reads a file of ASCII in half the time, and V8 holds it in half the memory.
const toEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
const asciiOnly = {
  name: 'ascii-only',
  generateBundle(_, chunks) {
    for (const chunk of Object.values(chunks)) chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, toEscape);
  },
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
execSync('npx --no -- tsc --emitDeclarationOnly', { cwd: root, stdio: 'inherit' });
await build({
  cwd: root,
  input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
  platform: 'node',
  external: (name) => name.endsWith('/package.json') || !(name.startsWith('.') || isAbsolute(name)),
  makeAbsoluteExternalsRelative: false,
  plugins: [asciiOnly],
  output: {
    dir: 'dist',
    format: 'cjs',
    strict: true,
    dynamicImportInCjs: true,
    comments: false,
    // Code that finds the package's root expects to be two folders below it.
    chunkFileNames: 'chunks/[name].js',
    codeSplitting: { groups: [{ name: 'core', test: /src[\\/]index\.ts$/ }] },
  },
  onwarn({ message }) {
    throw new Error(message);
  },
});
