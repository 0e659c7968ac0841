import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { beforeEach, expect, test } from 'vitest';
import { root } from '../support/child.mjs';
import { at, enterFolder, list, printed, read, run, SILENCE, start, write } from '../support/command.mjs';
import {
  assertIndexesAreWhole,
  editManifest,
  logOf,
  makeStore,
  open,
  openReader,
  overwrite,
  runsOf,
  segmentsOf,
  until,
} from '../support/stores.mjs';

beforeEach(enterFolder);

const store = (args, input) => run(['store', ...args], { input });
const told = (status, words) => ({ status, stdout: '', stderr: expect.stringContaining(words) });
const onUnix = test.skipIf(process.platform === 'win32');

test('files of any kind are appended, indexed, looked up and scanned', async () => {
  write('a.ndjson.gz', gzipSync('{"k": 9007199254740993, "ms": 1.0}\n{oops\n{"k":"ada","ms":900}\n'));
  write('b.csv', 'k;note\nada;\u009b\n');
  expect(await store(['index', 's', 'k', '--key', '$.k'])).toStrictEqual(SILENCE);
  const { status, stderr } = await store(['append', 's', 'a.ndjson.gz', 'b.csv', '-', '--skip-bad'], '[{"k":-5}]');
  expect([status, ...stderr.split('\n')]).toStrictEqual([
    0,
    expect.stringMatching(/^a.ndjson.gz:2:2: .*; skipped$/),
    'Appended 4 records, and skipped 1 bad one.',
    '',
  ]);
  const results = await Promise.all([
    store(['lookup', 's', 'k', '9007199254740993']),
    store(['lookup', 's', 'k', 'ada']),
    store(['lookup', 's', 'k', '"ada"', '--where', '@.ms']),
    store(['lookup', 's', 'k', '-5']),
    store(['scan', 's', '--where', '@.ms > 500', '-o', 'out']),
  ]);
  expect(results).toStrictEqual([
    printed('{"k": 9007199254740993, "ms": 1.0}'),
    printed('{"k":"ada","ms":900}', '{"k":"ada","note":"\\u009b"}'),
    printed('{"k":"ada","ms":900}'),
    printed('{"k":-5}'),
    SILENCE,
  ]);
  expect(read('out')).toBe('{"k":"ada","ms":900}\n');
  expect(await store(['index', 's', 'k', '--drop'])).toStrictEqual(SILENCE);
  expect(runsOf(at('s'))).toStrictEqual([]);
});

test('one bad file keeps all of them out', async () => {
  write('a.json', '{"rows":[1,2]}');
  write('b.json', '{"rows":[3,]}');
  expect(await store(['append', 's', 'a.json', 'b.json', '--path', '$.rows[*]'])).toMatchObject(told(1, 'b.json:1:12'));
  expect(logOf(at('s'))).toBe('');
});

test('lookup and info tell of a damaged index, and index mends it', async () => {
  const lines = `{"k":1}\n${`{"k":"${'x'.repeat(992)}"}\n`.repeat(1500)}`;
  const folder = await makeStore({ indexes: { 'k\u001b': { key: '$.k', where: '@.k == 1' } }, appends: [lines] });
  overwrite(runsOf(folder)[0], 20, [9]);
  const [found, info] = await Promise.all([store(['lookup', folder, 'k\u001b', '1']), store(['info', folder])]);
  expect(found).toMatchObject({ ...told(0, 'does not cover 1.50 MB'), stdout: '{"k":1}\n' });
  expect(info.stdout).toMatch(/ 0%\n\n.*jsonlane store index/);
  expect(await store(['index', folder, 'k\u001b'])).toStrictEqual(SILENCE);
  expect(await store(['info', folder])).toStrictEqual(
    printed(
      '1,501 records, 1.50 MB in 1 segment, format version 1',
      '',
      '  index     key   where      size   built',
      '  k\\u001b   $.k   @.k == 1   32 B    100%',
    ),
  );
});

test('each failure is explained, with its status', async () => {
  const make = () => makeStore({ indexes: { k: { key: '$.k' } }, appends: [{ k: '42' }] });
  const [good, locked, newer, damaged] = await Promise.all([make(), make(), make(), make()]);
  await open(locked);
  editManifest(newer, { version: 2 });
  rmSync(segmentsOf(damaged)[0]);
  write('file', '1');
  const calls = [
    [['lookup', good, 'k', '42'], 0, `write it as '"42"'`],
    [['lookup', good, 'k'], 2, "The index 'k' needs a key"],
    [['lookup', good, 'k', '[INFO]'], 2, `write it as '"[INFO]"'`],
    [['lookup', good, 'other'], 2, "Its indexes are: 'k'"],
    [['index', good, 'other'], 2, 'give --key, --where or both'],
    [['index', 'new', 'k', '--key', 'k'], 2, 'jsonlane: '],
    [['index', 'new', 'k', '--drop'], 2, 'is not a store: it does not exist'],
    [['append', 'file', 'file'], 2, 'is not a store: it is a file'],
    [['append', locked, 'file'], 2, 'has a writer already'],
    [['append', good, segmentsOf(good)[0]], 2, 'a part of the log'],
    [['scan', good, '-o', segmentsOf(good)[0]], 2, 'a part of the store'],
    [['scan', good, '-o', join(good, 'store.json')], 2, 'a part of the store'],
    [['scan', good, '-o', join(good, 'log/all.ndjson')], 2, 'a part of the store'],
    [['info', newer], 2, 'has version 2 of the format'],
    [['scan', damaged], 1, '0000000000000000-00000000.ndjson is missing'],
  ];
  const results = await Promise.all(calls.map(([args]) => store(args)));
  expect(results).toMatchObject(calls.map(([, status, words]) => told(status, words)));
  expect([list(), logOf(good)]).toStrictEqual([['file'], '{"k":"42"}\n']);
});

onUnix.each([
  [['--live'], '{"k":1}\n', 'Appended 1 record.\n'],
  [[], '', ''],
])('Ctrl-C during append %j leaves only what was committed', async (flags, log, message) => {
  const folder = await makeStore({ indexes: { k: { key: '$.k' } } });
  const child = start(['store', 'append', folder, ...flags]);
  child.stdin.write('{"k":1}\n{"k":');
  const reader = await openReader(folder);
  await until(async () => logOf(folder) !== '' && (log === '' || (await reader.scan().toArray()).length > 0));
  child.kill('SIGINT');
  expect(await Promise.all([once(child, 'close'), text(child.stderr)])).toStrictEqual([[null, 'SIGINT'], message]);
  expect(logOf(folder)).toBe(log);
  assertIndexesAreWhole(folder);
});

test.runIf(process.platform === 'linux')('the log is refused as standard input too', async () => {
  const folder = await makeStore({ appends: ['1'] });
  const command = [process.execPath, join(root, 'dist/cli/main.js'), 'store', 'append', folder];
  const result = spawnSync('sh', ['-c', 'exec "$@" < "$0"', segmentsOf(folder)[0], ...command], { encoding: 'utf8' });
  expect(result).toMatchObject(told(2, 'a part of the log'));
  expect(logOf(folder)).toBe('1\n');
});

onUnix('a file that cannot grow is blamed on the store, and nothing is added', () => {
  write('in.ndjson', '{"k":1}\n'.repeat(500_000));
  const command = [process.execPath, join(root, 'dist/cli/main.js'), 'store', 'append', 's', 'in.ndjson'];
  const result = spawnSync('sh', ['-c', 'ulimit -f 64 && exec "$@"', 'sh', ...command], {
    cwd: at('.'),
    encoding: 'utf8',
  });
  expect(result).toMatchObject(told(2, 'cannot use s: file too large'));
  expect(logOf(at('s'))).toBe('');
});
