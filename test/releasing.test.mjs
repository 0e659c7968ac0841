import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { host } from '../scripts/binaries.mjs';
import { root, runNode, temporaryFolder } from './support/child.mjs';

const ALL = [
  'darwin-arm64/jsonlane.node',
  'darwin-x64/jsonlane.node',
  'linux-arm64/jsonlane.glibc.node',
  'linux-arm64/jsonlane.musl.node',
  'linux-x64/jsonlane.glibc.node',
  'linux-x64/jsonlane.musl.node',
  'win32-x64/jsonlane.node',
];

/** A copy of the package whose prebuilds/ has these files, as `npm run prebuilds` leaves them. Nothing compiles. */
function packageWith(files) {
  const cwd = temporaryFolder();
  const filter = (path) => !/[\\/](node_modules|build)$/.test(path);
  for (const name of ['package.json', 'package-lock.json', 'binding.gyp', 'native', 'scripts', 'prebuilds/README.md']) {
    cpSync(join(root, name), join(cwd, name), { recursive: true, filter });
  }
  const write = (path, text) => {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  };
  write('scripts/build.mjs', '');
  write('build/Release/jsonlane.node', 'local');
  for (const file of files) write(`prebuilds/${file}`, 'portable');
  const script = `import { digestSources, record } from './scripts/binaries.mjs';
    for (const file of ${JSON.stringify(files)}) record(file, { sources: digestSources(), isPortable: true });`;
  runNode(['--input-type=module', '-e', script], { cwd });

  const { scripts } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  return {
    path: (path) => join(cwd, path),
    hook: (name) => spawnSync(scripts[name], { cwd, shell: true, encoding: 'utf8' }),
    binary: (file) => readFileSync(join(cwd, 'prebuilds', file), 'utf8'),
  };
}

describe('publishing', () => {
  const refusal = (text) => ({ status: 1, stderr: expect.stringContaining(text) });

  test('goes ahead with all seven binaries', () => {
    expect(packageWith(ALL).hook('prepublishOnly')).toMatchObject({ status: 0, stderr: '' });
  });

  test('names each binary that is missing', () => {
    const { status, stderr } = packageWith([]).hook('prepublishOnly');
    expect(status).toBe(1);
    expect(stderr.match(/(?<=prebuilds\/)\S+(?= is missing)/g).sort()).toEqual(ALL);
  });

  test.each(['native/core/base.h', 'binding.gyp', `prebuilds/${ALL[0]}`])('refuses once %s has changed', (path) => {
    const copy = packageWith(ALL);
    appendFileSync(copy.path(path), '\n');
    expect(copy.hook('prepublishOnly')).toMatchObject(refusal(`${ALL[0]} was not built from these sources`));
  });

  test.runIf(ALL.includes(host.file))("refuses a binary from this machine's own compiler", () => {
    const copy = packageWith(ALL);
    rmSync(copy.path(`prebuilds/${host.file}`));
    copy.hook('prepack');
    expect(copy.hook('prepublishOnly')).toMatchObject(refusal('may not load elsewhere'));
  });
});

describe('packing', () => {
  test("adds this machine's binary when there is none", () => {
    const copy = packageWith([]);
    expect(copy.hook('prepack').status).toBe(0);
    expect(copy.binary(host.file)).toBe('local');
  });

  test('keeps binaries that are up to date', () => {
    const copy = packageWith(ALL);
    expect(copy.hook('prepack').status).toBe(0);
    expect(ALL.map(copy.binary)).toEqual(ALL.map(() => 'portable'));
  });

  test('drops binaries that are older than the sources', () => {
    const copy = packageWith(ALL);
    appendFileSync(copy.path('native/core/base.h'), '\n');
    expect(copy.hook('prepack').status).toBe(0);
    expect(ALL.filter((file) => file !== host.file && existsSync(copy.path(`prebuilds/${file}`)))).toEqual([]);
    expect(copy.binary(host.file)).toBe('local');
  });
});
