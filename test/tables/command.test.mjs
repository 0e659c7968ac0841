import { gzipSync } from 'node:zlib';
import { beforeEach, expect, test } from 'vitest';
import { enterFolder, list, read, run, write } from '../support/command.mjs';
import { times } from '../support/random.mjs';

beforeEach(enterFolder);

const tables = (args, input) => run(['tables', ...args], { input });

test('the summary has the tables, and what was skipped, escaped and renamed', async () => {
  write('in.ndjson.gz', gzipSync('{oops\n{"_id":"=1","\\u001b":[{"a":"\\ud800"},{}]}\n'));
  const { status, stdout, stderr } = await tables(['in.ndjson.gz', '-o', 'out', '--skip-bad']);
  expect([status, stdout]).toStrictEqual([0, '']);
  expect(stderr.replaceAll('out\\', 'out/').split('\n')).toStrictEqual([
    expect.stringMatching(/^in.ndjson.gz:1:2: .*; skipped$/),
    'Wrote 3 rows in 2 tables:',
    '  table         file             rows   columns',
    '  data          out/data.csv        1         2',
    '  data_\\u001b   out/data__.csv      2         4',
    'Skipped 1 bad record.',
    "Put ' before 1 cell that a spreadsheet would run as a formula; --no-escape-formulas turns this off.",
    'Wrote lone surrogates, which UTF-8 cannot hold, as \\uXXXX in 1 cell.',
    'Renamed, as the name was taken or not allowed:',
    "  in data, '_id' to '_id_2'",
    '',
  ]);
  expect(read('out/data.csv')).toBe("_id,_id_2\n1,'=1\n");
});

test.each([
  ['xlsx', 'Stored numbers that Excel would round as text in 2 cells.'],
  ['xml', 'Wrote characters that xml cannot hold as _xHHHH_ in 1 cell.'],
])('the summary says what %s changed', async (format, line) => {
  const text = '{"a":9007199254740993,"b":1e400,"c":"\\u0001"}';
  expect((await tables(['-o', 'out', '--format', format], text)).stderr).toContain(line);
});

test('records that are all arrays get a hint', async () => {
  const said = async (path) => (await tables(['-o', 'out', '--path', path], '{"rows":[{"a":1}]}')).stderr;
  expect(await said('$.rows')).toContain('add [*] to --path');
  expect(await said('$.rows[*]')).not.toContain('--path');
  write('array.ndjson', '[{"a":1}]');
  expect((await tables(['array.ndjson', '-o', 'out'])).stderr).toContain("pass --path '$[*]'");
});

test('several files of any kind go into the same tables, and equal records get different hash ids', async () => {
  write('a.json', '{"a":1}');
  write('b.csv', 'a;b\n2;x\n');
  await tables(['a.json', 'b.csv', '-', 'a.json', '-o', 'out.csv', '--ids', 'hash'], '[{"b":"y"}]');
  const rows = read('out.csv').trimEnd().split('\n');
  expect(rows.map((row) => row.replace(/^\w+,/, ''))).toStrictEqual(['a,b', '1,', '2,x', ',y', '1,']);
  expect(new Set(rows).size).toBe(5);
});

test('flags give the options', async () => {
  const flags = `-o out --format tsv --name t --path $.rows[*] --where @.n>1 --separator . --arrays separate --id-field id
    --parent-field up --no-include-nulls --no-escape-formulas --delimiter | --quoting strings --line-ending crlf --bom
    --stringify-values --flatten-depth 2 --input-format json5`;
  await tables(flags.split(/\s+/), "{rows: [{n: 1}, {n: 2, z: null, u: {f: '=', d: {e: 1}}, l: [5]}]}");
  expect(read('out/t.tsv')).toBe('\ufeff"id"|"n"|"u.f"|"u.d"\r\n1|"2"|"="|"{""e"":1}"\r\n');
  expect(read('out/t.l.tsv')).toBe('\ufeff"id"|"up"|"_index"|"value"\r\n1|1|0|"5"\r\n');
});

test.each([
  [[], '{"a":1}\n{"a":', 1, '<stdin>:2:6: '],
  [['--framing', 'single'], '[1] [2]', 1, '<stdin>:1:5: '],
  [['--id-from', 'a'], '{"a":1}\n{"a":1}', 1, 'or pass --ids hash'],
  [[], `{"d":{${times(10_001, (key) => `"${key}":1`)}}}`, 1, 'Pass --flatten-depth 1 to keep it'],
  [[], '// note\n{"a":1}', 1, 'say so with --input-format'],
  [[], 'id,name\n1,Ada\n', 1, 'say so with --input-format'],
  [['missing.json'], '', 2, 'cannot read missing.json: no such file'],
  [['--path', '$..a'], '', 2, 'jsonlane: '],
  [['--format', 'orc', '--bom'], '', 2, 'The orc format has no option --bom'],
  [['--input-format', 'yaml'], '', 2, '--input-format must be one of'],
  [['-o', '-'], '', 2, 'tables are written to files'],
])('the failure of %j is explained, and leaves nothing', async (args, input, status, words) => {
  const result = await tables(['-o', 'out', ...args], input);
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(words) });
  expect(list()).toStrictEqual([]);
});
