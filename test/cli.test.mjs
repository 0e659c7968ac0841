import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { beforeEach, describe, expect, test } from 'vitest';
import { at, enterFolder, list, printed, read, run, SILENCE, start, write } from './support/command.mjs';

const START = fileURLToPath(new URL('../scripts/start.mjs', import.meta.url));
const { version } = JSON.parse(fs.readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

const VALUE = { name: 'Zoë 🙂', list: [1, 2.5, { empty: [] }], nothing: null };
const LOOSE = JSON.stringify(VALUE, null, 7);
const MINIFIED = `${JSON.stringify(VALUE)}\n`;

const posixTest = test.skipIf(process.platform === 'win32');

beforeEach(enterFolder);
beforeEach(() => {
  write('good.json', LOOSE);
  write('bad.json', '{\n  "a": nope\n}\n');
});

describe('calling', () => {
  test('--version and --help answer on standard output', async () => {
    expect(await run(['--version'])).toEqual({ ...SILENCE, stdout: `${version}\n` });
    expect(await run(['--help'])).toEqual({ ...SILENCE, stdout: expect.stringMatching(/validate.*minify.*pretty/s) });
  });

  test.each([
    [[], 'Usage'],
    [['valdate'], 'Did you mean validate'],
    [['validate', '--nope'], '--nope'],
    [['validate', '--max-depth', 'many'], '--max-depth'],
    [['validate', '--max-depth', '999999999'], '--max-depth'],
    [['validate', '--duplicate-keys', 'never'], '--duplicate-keys'],
    [['minify', '--encoding', 'klingon'], '--encoding'],
    [['pretty', '--indent', '11'], '--indent'],
    [['validate', '-', '-'], 'only once'],
  ])('the wrong call %j exits with 2 and says why', async (args, why) => {
    expect(await run(args, { input: '1' })).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(why) });
  });
});

describe('validate', () => {
  test('is silent about good files and standard input', async () => {
    expect(await run(['validate', 'good.json', '-'], { input: '[]' })).toEqual(SILENCE);
  });

  test('shows file, line, column, cause, and the line with a caret', async () => {
    write('quotes.json', `{\n  "é": 'b'\n}\n`);
    const { status, stdout, stderr } = await run(['validate', 'quotes.json']);
    const [heading, line, caret] = stderr.split('\n');
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(heading).toMatch(/^quotes\.json:2:8: .*single quote/i);
    expect(line).toContain(`"é": 'b'`);
    expect(caret).toBe(`${' '.repeat(line.indexOf("'"))}^`);
  });

  test('goes on after files that are bad, missing or directories, and exits with the highest status', async () => {
    fs.mkdirSync(at('folder'));
    const { status, stderr } = await run(['validate', 'missing.json', 'folder', 'bad.json', '-', 'good.json']);
    expect(status).toBe(2);
    expect(stderr.split('\n').filter((line) => /^\S/.test(line))).toEqual([
      'jsonlane: cannot read missing.json: no such file or directory',
      'jsonlane: cannot read folder: it is a directory',
      expect.stringMatching(/^bad\.json:2:/),
      expect.stringMatching(/^<stdin>:1:1: /),
    ]);
  });

  test('each rule refuses what is otherwise valid, in a document and in NDJSON', async () => {
    const texts = ['{"a":1,"a":2}', '{"__proto__":1}', '9007199254740993', '\ufeff1', '[[[1]]]'];
    const names = texts.flatMap((_, index) => [`${index}.json`, `${index}.ndjson`]);
    for (const name of names) write(name, texts[name[0]]);
    const rules = '--duplicate-keys error --proto-keys error --big-ints error --strict --max-depth 2'.split(' ');
    const [plain, { status, stderr }] = await Promise.all([
      run(['validate', ...names]),
      run(['validate', ...rules, ...names]),
    ]);
    expect(plain).toEqual(SILENCE);
    expect(status).toBe(1);
    expect(stderr.match(/^\S+(?=:1:\d+: )/gm)).toEqual(names);
  });

  test('points to flags, not to library options', async () => {
    write('latin.json', Buffer.from('"café"', 'latin1'));
    write('deep.json', '['.repeat(2000));
    const { stderr } = await run(['validate', 'latin.json', 'deep.json']);
    expect(stderr).toMatch(/--encoding.*--max-depth/s);
    expect(stderr).not.toMatch(/`encoding`|maxDepth/);
  });
});

describe('minify and pretty', () => {
  test('minify puts each input on a line, with numbers, escapes and duplicate keys as written', async () => {
    const result = await run(['minify', 'good.json', '-'], { input: '{ "a": 1.50E+400, "a": "\\u0041 b" }' });
    expect(result).toEqual({ ...SILENCE, stdout: `${MINIFIED}{"a":1.50E+400,"a":"\\u0041 b"}\n` });
  });

  test.each([
    [[], 2],
    [['--indent', '0'], 0],
    [['--indent', '10'], 10],
    [['--indent', 'tab'], '\t'],
  ])('pretty %j lays out as JSON.stringify does', async (flags, space) => {
    const stdout = `${JSON.stringify(VALUE, null, space)}\n`;
    expect(await run(['pretty', ...flags], { input: LOOSE })).toEqual({ ...SILENCE, stdout });
  });

  test('the output is UTF-8 whatever the input was', async () => {
    const legacy = await run(['minify', '--encoding', 'windows-1252'], { input: Buffer.from([0x22, 0x80, 0x22]) });
    expect(legacy.stdout).toBe('"€"\n');
    expect((await run(['minify'], { input: Buffer.from(`\ufeff${LOOSE}`, 'utf16le') })).stdout).toBe(MINIFIED);
  });

  test('they stop at the first bad file and write nothing of it', async () => {
    const result = await run(['minify', 'good.json', 'bad.json', 'good.json']);
    expect(result).toEqual({ status: 1, stdout: MINIFIED, stderr: expect.stringMatching(/^bad\.json:2:/) });
  });

  test('a reader that leaves early ends the command quietly', async () => {
    write('long.json', JSON.stringify(Array(500_000).fill(1)));
    const child = start(['pretty', 'long.json']);
    child.stdout.once('data', () => child.stdout.destroy());
    const [[status], stderr] = await Promise.all([once(child, 'close'), text(child.stderr)]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });
});

describe('-o', () => {
  test('may name an input, and leaves no other file', async () => {
    expect(await run(['minify', 'good.json', '-o', 'good.json'])).toEqual(SILENCE);
    expect(read('good.json')).toBe(MINIFIED);
    expect(list()).toEqual(['bad.json', 'good.json']);
  });

  test.each(['good.json', 'new.json'])('%s is untouched when a later input is bad', async (output) => {
    expect((await run(['minify', 'good.json', 'bad.json', '-o', output])).status).toBe(1);
    expect(read('good.json')).toBe(LOOSE);
    expect(list()).toEqual(['bad.json', 'good.json']);
  });

  test.each([
    ['.', 'it is a directory'],
    ['nowhere/out.json', 'no such file or directory'],
  ])('%s cannot be written, and one line says why', async (output, why) => {
    const stderr = `jsonlane: cannot write ${output}: ${why}\n`;
    expect(await run(['minify', 'good.json', '-o', output])).toEqual({ status: 2, stdout: '', stderr });
  });

  posixTest('writes through a symbolic link and keeps the mode', async () => {
    fs.chmodSync(at('good.json'), 0o660);
    fs.symlinkSync('good.json', at('link'));
    expect(await run(['minify', 'link', '-o', 'link'])).toEqual(SILENCE);
    expect(fs.readlinkSync(at('link'))).toBe('good.json');
    expect(read('good.json')).toBe(MINIFIED);
    expect(fs.statSync(at('good.json')).mode & 0o777).toBe(0o660);
  });

  posixTest('creates the file that a dangling link names', async () => {
    fs.mkdirSync(at('links'));
    fs.symlinkSync('../new.json', at('links/out'));
    expect(await run(['minify', 'good.json', '-o', 'links/out'])).toEqual(SILENCE);
    expect(read('new.json')).toBe(MINIFIED);
  });

  posixTest.each(['-', '/dev/stdout'])('%s adds to a redirected standard output', async (output) => {
    write('log', 'before\n');
    const log = fs.openSync(at('log'), 'a');
    await run(['minify', 'good.json', '-o', output], { stdio: ['ignore', log, 'pipe'] });
    fs.closeSync(log);
    expect(read('log')).toBe(`before\n${MINIFIED}`);
  });

  posixTest('an interrupt leaves the output as it was, and no other file', async () => {
    const watcher = fs.watch(at('.'));
    const child = start(['minify', 'good.json', '-', '-o', 'good.json']);
    await new Promise((resolve) => watcher.on('change', (event) => event === 'change' && resolve()));
    watcher.close();
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
    expect(read('good.json')).toBe(LOOSE);
    expect(list()).toEqual(['bad.json', 'good.json']);
  });
});

describe('the terminal', () => {
  const CONTROLS = '\x1b[2J\x07\r\x9b\u202e';

  posixTest.each([
    ['a bad file', ['validate', `bad${CONTROLS}`]],
    ['a missing file', ['validate', `missing${CONTROLS}`]],
    ['a name that looks like a flag', ['validate', `--${CONTROLS}`]],
    ['an output', ['minify', 'good.json', '-o', `${CONTROLS}/out`]],
    ['a measured file', ['bench', '--time', '0', `good${CONTROLS}`]],
  ])('gets no control character from %s', async (_, args) => {
    write(`bad${CONTROLS}`, `{${JSON.stringify(CONTROLS)}: [${CONTROLS}]}`);
    write(`good${CONTROLS}`, '1');
    const { stdout, stderr } = await run(args);
    expect(stdout + stderr).toContain('\\u001b[2J');
    expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});

describe('info', () => {
  test('shows the version and the kernel that the environment selects', async () => {
    const { status, stdout } = await run(['info'], { env: { JSONLANE_IMPLEMENTATION: 'fallback' } });
    expect(status).toBe(0);
    expect(stdout).toContain(`jsonlane ${version}, Node ${process.versions.node}`);
    expect(stdout.match(/\w+(?= +active)/g)).toEqual(['fallback']);
  });

  test('an unknown kernel gets one line that lists the usable ones', async () => {
    const result = await run(['info'], { env: { JSONLANE_IMPLEMENTATION: 'abacus' } });
    expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(/^jsonlane: .*fallback.*\n$/) });
  });
});

describe('get and query', () => {
  const input = '{ "ids": [ 18446744073709551617, 1.50 ],\n "a/b": { "name": "Zo\\u00eb \\"Z\\"" } }';

  test.each([
    [['get', '/ids'], ['[18446744073709551617,1.50]']],
    [['get', '/a~1b/name'], ['"Zo\\u00eb \\"Z\\""']],
    [['get', '--raw', '/a~1b/name'], ['Zoë "Z"']],
    [
      ['query', '-r', '$.ids[*]'],
      ['18446744073709551617', '1.50'],
    ],
    [['query', '--paths', '$.ids[?@ < 2]'], ["$['ids'][1]\t1.50"]],
    [['query', '$.missing'], []],
  ])('%j prints %j', async (args, lines) => {
    expect(await run(args, { input })).toEqual(printed(...lines));
  });

  test('read each file in turn, and write all of a long result to -o', async () => {
    const numbers = Array.from({ length: 30_000 }, (_, index) => index);
    const input = JSON.stringify({ list: numbers });
    expect(await run(['query', '$.list[*]', '-', 'good.json', '-o', 'out'], { input })).toEqual(SILENCE);
    expect(read('out')).toBe(`${numbers.join('\n')}\n1\n2.5\n{"empty":[]}\n`);
  });

  test('take the reading flags', async () => {
    const deep = `${'['.repeat(2000)}${']'.repeat(2000)}`;
    expect(await run(['get', '', '--max-depth', '2000'], { input: deep })).toEqual(printed(deep));
  });

  test('a missing value is bad data, and null is not missing', async () => {
    expect(await run(['get', '/nothing', 'good.json', '-'], { input })).toEqual({
      status: 1,
      stdout: 'null\n',
      stderr: '<stdin>: no value at /nothing\n',
    });
  });

  test('a fault anywhere in the document is bad data', async () => {
    const stderr = expect.stringMatching(/^<stdin>:1:5: /);
    expect(await run(['query', '$[0]'], { input: '[1, nope]' })).toEqual({ status: 1, stdout: '', stderr });
  });

  test.each([
    ['get', '/a/b~2', '~'],
    ['query', '$[?@.a = 1]', '='],
  ])('%s %s is a wrong call, shown with a caret before any file is opened', async (command, selector, fault) => {
    const { status, stdout, stderr } = await run([command, selector, 'missing.json']);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr.split('\n')).toEqual([
      expect.stringMatching(/^jsonlane: .*(pointer|path)/i),
      `  ${selector}`,
      `  ${' '.repeat(selector.indexOf(fault))}^`,
      '',
    ]);
  });

  test('no control sequence gets out of a key or a value', async () => {
    const input = JSON.stringify({ '\x9b\x1b': '\x1b[2J\x9b\x7f\u202e\r\ud800\t\r\n' });
    const [json, raw] = await Promise.all([
      run(['query', '--paths', '$.*'], { input }),
      run(['query', '--raw', '$.*'], { input }),
    ]);
    expect(json).toEqual(printed(`$['\\u009b\\u001b']\t"\\u001b[2J\\u009b\\u007f\\u202e\\r\\ud800\\t\\r\\n"`));
    expect(raw).toEqual(printed('\\u001b[2J\\u009b\\u007f\\u202e\\u000d\\ud800\t\r\n'));
  });
});

describe('bench', () => {
  test('measures every kernel that info calls usable, on each file and overall', async () => {
    write('marked.json', '\ufeff{"__proto__":[-0,1e999]}');
    const kernels = (await run(['info'])).stdout.match(/\w+(?= +(active|supported))/g);
    const { status, stdout } = await run(['bench', '--time', '1', 'good.json', 'marked.json']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/good\.json.*marked\.json.*Geometric mean over 2 files/s);
    expect(stdout.match(/(?<=^ {2})\w+(?=( .*?\d×){4}$)/gm)).toEqual([...kernels, ...kernels, ...kernels]);
  });

  test('explains the files it cannot compare, and measures the rest', async () => {
    write('wide.json', Buffer.from('\ufeff[1]', 'utf16le'));
    const { status, stdout, stderr } = await run(['bench', '--time', '0', 'bad.json', 'wide.json', 'good.json']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^bad\.json:2:.*^wide\.json: .*not in UTF-8/ms);
    expect(stdout).toContain('good.json');
  });

  test("npm start measures the user's files from the user's folder, or else JSON at hand", async () => {
    const options = { script: START, cwd: tmpdir(), env: { INIT_CWD: at('.') } };
    expect(await run(['--time', '0', 'good.json'], options)).toEqual({
      ...SILENCE,
      stdout: expect.stringContaining('good.json'),
    });
    const { status, stdout } = await run(['--time', '0'], options);
    expect(status).toBe(0);
    expect(stdout).toMatch(/package-lock\.json.*node_modules/s);
  }, 30_000);
});
