import { beforeEach, expect, test } from 'vitest';
import { enterFolder, list, printed, read, run, SILENCE, write } from './support/command.mjs';

beforeEach(enterFolder);

test('flatten and unflatten take one document, and can replace its file', async () => {
  write('a.json', '{\n "a": {"b_c": [1.10]}\n}');
  expect(await run(['flatten', 'a.json', '--separator', '_', '-o', 'a.json'])).toEqual(SILENCE);
  expect(read('a.json')).toBe('{"a_b\\\\_c_0":1.10}\n');
  expect(await run(['unflatten', '--separator', '_', 'a.json'])).toEqual(printed('{"a":{"b_c":[1.10]}}'));
});

test('NDJSON in a pipe, and the records at a path, give a line each', async () => {
  const lines = printed('{"a.b.0":1}', '{"c":{}}');
  expect(await run(['flatten', '--no-escape-keys'], { input: '{"a.b":[1]}\n{"c":{}}\n' })).toEqual(lines);
  expect(await run(['flatten', '--path', '$[*]'], { input: '[{"a":{"b":[1]}},{"c":{}}]' })).toEqual(lines);
});

test('clean takes every option as a flag', async () => {
  const input = '{"userID":"1,5","x_a":"yes","gone":[{"a":"-"},null],"A":"q=r","a":2}';
  const flags = [
    ...['--replace-keys', '/([a-z])([A-Z]+)/g=$1_$2', '--replace-keys', 'x_a=b', '--lowercase-keys'],
    ...['--replace-values', '-=', '--replace-values', '/q=/=s=', '--convert-only', 'numbers,dates', '--decimal', ','],
    ...['--remove-nulls', '--remove-empty-strings', '--remove-empty-objects', '--remove-empty-arrays'],
    ...['--collisions', 'collect', '--threads', '1'],
  ];
  expect(await run(['clean', ...flags], { input })).toEqual(printed('{"user_id":1.5,"b":"yes","a":["s=r",2]}'));
});

test('a refusal names its place and the flags that help, and leaves no output file', async () => {
  write('a.ndjson', '{"a.b":"no"}\n{"a":1,"a.b":2}\n{"a.9":1}\n');
  const { status, stderr } = await run(['unflatten', 'a.ndjson', '-o', 'out.ndjson']);
  expect([status, list()]).toEqual([1, ['a.ndjson']]);
  expect(stderr).toMatch(/^a\.ndjson:2:2: The key "a" is both a value and a parent of "a\.b"; --collisions collect/);
  expect(await run(['unflatten', 'a.ndjson', '--skip-bad', '--max-array-index', '5', '--convert-types'])).toEqual({
    ...printed('{"a":{"b":false}}'),
    stderr: expect.stringMatching(
      /^a\.ndjson:2:2: .*skipped\na\.ndjson:3:2: .*the 5 that --max-array-index allows.*skipped\n$/,
    ),
  });
});

test.each([
  [['flatten', '--separator', '1'], '--separator must be'],
  [['clean', '--replace-keys', '/(/=a'], 'Invalid regular expression'],
  [['clean', '--decimal', ','], '--decimal needs'],
])('%j is a wrong call', async (args, message) => {
  expect(await run(args, { input: '{}' })).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
