import { once } from 'node:events';
import { truncateSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { formatProgress } from '../src/cli/progress.ts';
import { at, enterFolder, list, printed, read, run, SILENCE, start, write } from './support/command.mjs';

const LINES = ['{"id": 1, "ms": 900}', '{"id": 2, "ms": 20}', '{"id":\t9007199254740993, "ms": 1.50e3}'];
const LOG = `${LINES.join('\r\n')}\n`;
const MINIFIED = LINES.map((line) => line.replace(/\s/g, ''));
const failed = (stdout, pattern) => ({ status: 1, stdout, stderr: expect.stringMatching(pattern) });

beforeEach(enterFolder);

describe('NDJSON', () => {
  test('validate knows it by its name, and names the flag for a second document anywhere else', async () => {
    for (const name of ['a.ndjson', 'b.JSONL', 'c.json']) write(name, LOG);
    write('d.jsonl.gz', gzipSync(LOG));
    const { status, stderr } = await run(['validate', ...list(), '-'], { input: LOG });
    expect(status).toBe(1);
    expect(stderr.match(/^\S.*/gm)).toEqual([
      expect.stringMatching(/^c\.json:2:1: A second document.*--framing lines/),
      expect.stringMatching(/^<stdin>:2:1: A second document.*--framing lines/),
    ]);
    expect(stderr).not.toMatch(/parseMany|`/);
  });

  test('a name that misleads gets a hint, and --framing overrides it', async () => {
    write('a.ndjson', '{\n}\n[\n1] 2');
    expect(await run(['minify', 'a.ndjson'])).toEqual(failed('', /^a\.ndjson:1:2: .*--framing auto/));
    expect(await run(['minify', '--framing', 'auto', 'a.ndjson'])).toEqual(printed('{}', '[1]', '2'));
  });

  test.each([
    ['gzip', gzipSync(LOG)],
    ['UTF-16', Buffer.from(`\ufeff${LOG}`, 'utf16le')],
  ])('needs no flag on standard input, in %s too', async (_, input) => {
    expect(await run(['minify'], { input })).toEqual(printed(...MINIFIED));
  });

  test('a bad record comes after all the good ones, and nothing of it is written', async () => {
    write('a.ndjson', '{"a":[1]}\n2\n{"b":[3,{},');
    expect(await run(['pretty', 'a.ndjson'])).toEqual(failed('{\n  "a": [\n    1\n  ]\n}\n2\n', /^a\.ndjson:3:12: /));
  });

  test('get answers for each record, and gives the line of one without the value', async () => {
    const result = await run(['get', '/id'], { input: `${LOG}\n{}\n` });
    expect(result).toEqual(failed('1\n2\n9007199254740993\n', /^<stdin>:5: no value at \/id\n$/));
  });

  test('gzip that is cut off or damaged is bad data', async () => {
    write('cut.json.gz', gzipSync('[1]').subarray(0, -4));
    write('cut.ndjson.gz', gzipSync(LOG).subarray(0, -4));
    write('damaged.ndjson.gz', gzipSync(LOG).fill(0, 12, 20));
    const messages = /^cut\.json\.gz.*cut off.*^cut\.ndjson\.gz.*cut off.*^damaged\.ndjson\.gz.*damaged/ms;
    expect(await run(['validate', ...list()])).toEqual(failed('', messages));
  });

  test.each([
    [['filter', '@.ms'], LINES[0]],
    [['query', '$.ms'], '900'],
  ])('%j follows a pipe that stays open, and ends quietly when its reader leaves', async (args, first) => {
    const child = start(args);
    const ended = Promise.all([once(child, 'close'), text(child.stderr)]);
    child.stdin.write(LOG);
    expect(String(await once(child.stdout, 'data')).split('\n')[0]).toBe(first);
    await once(child.stdout.destroy(), 'close');
    child.stdin.on('error', () => {}).write(LOG);
    expect(await ended).toEqual([[0, null], '']);
  });
});

describe('filter', () => {
  test('prints the records that match as written, one a line, with no control character', async () => {
    write('a.ndjson.gz', gzipSync(LOG));
    const result = await run(['filter', '@.ms > 500', 'a.ndjson.gz', '-'], { input: '{\n "ms": 501, "\x9b": " "\r}' });
    expect(result).toEqual(printed(LINES[0], LINES[2], '{"ms":501,"\\u009b":" "}'));
  });

  test('--path picks the records inside a wrapper', async () => {
    const result = await run(['filter', '@.id == 2', '--path', '$.rows[*]'], { input: `{"id":2,"rows":[${LINES}]}` });
    expect(result).toEqual(printed(LINES[1]));
  });

  test('stops at a bad record, and leaves -o as it was', async () => {
    write('out', 'before');
    expect(await run(['filter', '@.id', '-o', 'out'], { input: `${LOG}nope\n` })).toEqual(failed('', /^<stdin>:4:/));
    expect([list(), read('out')]).toEqual([['out'], 'before']);
  });

  test('--skip-bad reports each bad record on a line, and goes on', async () => {
    write('a.ndjson', `\x1b[2J\n${LOG}{"id":`);
    expect(await run(['filter', '@.id == 2', '--skip-bad', 'a.ndjson'])).toEqual({
      ...printed(LINES[1]),
      stderr: expect.stringMatching(/^a\.ndjson:1:1: \P{Cc}*skipped\na\.ndjson:5:7: .*skipped\n$/u),
    });
  });

  test('--skip-bad names the flag it needs when records may span lines', async () => {
    const result = await run(['filter', '@.id', '--skip-bad'], { input: `{"id"\n${LOG}` });
    expect(result).toEqual(failed('', /pass --framing lines/));
  });

  test('a bad expression is a wrong call, before any file is opened', async () => {
    const stderr = expect.stringMatching(/^jsonlane: .*\n {2}@\.a = 1\n {6}\^\n$/);
    expect(await run(['filter', '@.a = 1', 'missing'])).toEqual({ status: 2, stdout: '', stderr });
  });
});

describe('a document too large to read whole', () => {
  const rows = Array.from({ length: 1800 }, (_, id) => ({ id, pad: 'x'.repeat(10_000) }));
  const large = JSON.stringify({ rows, last: true }, null, 1);

  test('is rewritten from standard input', async () => {
    expect(await run(['pretty', '-o', 'out'], { input: large })).toEqual(SILENCE);
    expect(read('out') === `${JSON.stringify(JSON.parse(large), null, 2)}\n`).toBe(true);
  });

  test('is queried with a path that streams, and with one that does not', async () => {
    write('large.json', large);
    for (const path of ['$.rows[?@.id > 1798].id', '$..rows[-1].id']) {
      expect(await run(['query', '--paths', path, 'large.json'])).toEqual(printed("$['rows'][1799]['id']\t1799"));
    }
  });

  test('is checked to its end, also in gzip, after the value has been found', async () => {
    write('large.json.gz', gzipSync(`${large}\n{}`, { level: 1 }));
    const result = await run(['get', '/rows/7/id', 'large.json.gz']);
    expect(result).toEqual(failed('7\n', /^large\.json\.gz:7206:1: A second document/));
  });

  test.skipIf(process.platform === 'win32')('is refused past 4 GiB if the path cannot stream, with why', async () => {
    write('huge.json', '[');
    truncateSync(at('huge.json'), 2 ** 33);
    expect(await run(['query', '$..id', 'huge.json'])).toEqual(failed('', /^huge\.json: too large.*4 GiB.*wildcards/));
  });
});

describe('the progress bar', () => {
  test('shows the share of a file, and the amount of a pipe', () => {
    const progress = { bytes: 250e6, totalBytes: 1e9 };
    expect(formatProgress('a', progress, 2)).toBe('[#####---------------]  25%  250 MB  125 MB/s  a');
    expect(formatProgress('a', { bytes: 250e6 }, 2)).toBe('250 MB  125 MB/s  a');
  });

  test('never wraps, and passes on no control character of a name', () => {
    expect(formatProgress(`\x1b${'語'.repeat(50)}`, { bytes: 1e6 }, 1, 26)).toBe('1 MB  1 MB/s  \\u001b語語');
  });
});
