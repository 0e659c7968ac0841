// CSV, TSV, JSON5, JSONC and Hjson as input.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { file, JsonError } from '../../dist/index.js';
import { toTables, writeTables } from '../../dist/tables/index.js';
import { temporaryFolder } from '../support/child.mjs';
import { cases, seed, times } from '../support/random.mjs';
import { describeWithReaders, reader } from '../support/readers.mjs';

async function recordsOf(source, format, { delimiter, ...options } = {}) {
  const { data } = await toTables(source, { inputOptions: { format, delimiter }, arrays: 'inline', ...options });
  return data.map(({ _id, ...record }) => record);
}

/** A byte at a time, each in a read of its own. */
async function* trickle(text) {
  for (const byte of Buffer.from(text)) {
    yield Buffer.of(byte);
    await new Promise(setImmediate);
    await new Promise(setImmediate);
  }
}

/** In two reads. */
async function* cutAt(text, at) {
  yield text.slice(0, at);
  await new Promise(setImmediate);
  await new Promise(setImmediate);
  yield text.slice(at);
}

async function faultOf(source, format, options) {
  const error = await recordsOf(source, format, options).catch((error) => error);
  expect(error).toBeInstanceOf(JsonError);
  return error;
}

function saved(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

describe('CSV', () => {
  const PEOPLE = [
    { name: 'Zoë', age: 30 },
    { name: 'Bo', age: null },
  ];

  test.each([
    ['commas', 'name,age\nZoë,30\nBo,\n'],
    ['no last line break', 'name,age\nZoë,30\nBo,'],
    ['a byte-order mark and CRLF', '\ufeffname,age\r\nZoë,30\r\nBo,\r\n'],
    ['CR alone', 'name,age\rZoë,30\rBo,\r'],
    ['semicolons', 'name;age\nZoë;30\nBo;\n'],
    ['bars', 'name|age\nZoë|30\nBo|\n'],
    ["tabs in UTF-16, Excel's Unicode text", Buffer.from('\ufeffname\tage\r\nZoë\t30\r\nBo\t\r\n', 'utf16le')],
    ['a sep= line', 'sep=:\r\nname:age\nZoë:30\nBo:\n'],
    ['everything in quotes', '"name","age"\n"Zoë","30"\n"Bo",""\n'],
    ['a space after each comma', 'name, age\n"Zoë", 30\nBo, \n'],
    ['blank lines and empty rows', '\nname,age\n\nZoë,30\n,\n  \nBo,\n,\n\x1a'],
    ['a delimiter at the end of each line', 'name,age,\nZoë,30,\nBo,,\n'],
    ['ragged rows', 'name,age\nZoë,30,,\nBo\n'],
  ])('with %s reads like a clean one', async (_, text) => {
    expect(await recordsOf(text, 'csv')).toEqual(PEOPLE);
    expect(await recordsOf(trickle(text), 'csv')).toEqual(PEOPLE);
  });

  test('the extension of a file chooses the format, also under gzip, unless the options do', async () => {
    const read = async (name, content, options) => (await toTables(file(saved(name, content)), options)).data;
    const rows = [{ _id: 1, a: 1, b: 'x,y' }];
    expect(await read('A.CSV', 'a,b\n1,"x,y"')).toEqual(rows);
    expect(await read('a.tsv.gz', gzipSync('a\tb\n1\tx,y'))).toEqual(rows);
    expect(await read('a.json5', "{a:1,b:'x,y'}")).toEqual(rows);
    expect(await read('a.jsonc', '{"a":1,"b":"x,y",}//')).toEqual(rows);
    expect(await read('a.hjson', 'a:1\nb:x,y')).toEqual(rows);
    expect(await read('a.csv', '{"a":1,"b":"x,y"}', { inputOptions: { format: 'json' } })).toEqual(rows);
    expect(await read('a.txt', 'a~b\n1~x,y', { inputOptions: { format: 'csv', delimiter: '~' } })).toEqual(rows);
  });

  test('only what is written as in JSON is a number or a boolean, and every digit is kept', async () => {
    const texts = ['007', '+49', '12E34', '.5', '1.', 'TRUE', 'null', '2026-01-02', ' 1'];
    const [record] = await recordsOf(
      `${times(13, (at) => `c${at}`)}\n${texts},-1.5,1.5E+3,true,9007199254740993`,
      'csv',
    );
    expect(Object.values(record)).toEqual([...texts, -1.5, 1500, true, 9007199254740993n]);
    expect(await recordsOf('a;b;c\n1,5;1.000;0.125', 'csv')).toEqual([{ a: '1,5', b: '1.000', c: 0.125 }]);
    expect(await recordsOf('a\n007\n1.10', 'csv')).toEqual([{ a: '007' }, { a: '1.10' }]);
  });

  test('repeated and empty headers get names of their own', async () => {
    expect(await recordsOf('a,a,,a_2, b \n1,2,3,4,5', 'csv')).toEqual([{ a: 1, a_3: 2, column_3: 3, a_2: 4, b: 5 }]);
  });

  test('a quote inside a cell is text, and between tabs so is one at its start', async () => {
    expect(await recordsOf('a,b\n5" nail,""', 'csv')).toEqual([{ a: '5" nail', b: '' }]);
    expect(await recordsOf('a\tb\n"Hi" she said\t"x\ty"', 'tsv')).toEqual([{ a: '"Hi" she said', b: 'x\ty' }]);
  });

  test('another encoding is named in the error, and read with the option', async () => {
    const bytes = Buffer.from('a,b\n1,caf\xe9\n', 'latin1');
    const error = await faultOf(bytes, 'csv', { onError: 'skip' });
    expect(error).toMatchObject({ code: 'INVALID_UTF8', line: 2, column: 6, offset: 9 });
    expect(error.message).toMatch(/windows-1252.*`encoding`/);
    expect(await recordsOf(bytes, 'csv', { encoding: 'windows-1252' })).toEqual([{ a: 1, b: 'café' }]);
  });

  test.each([
    ['a,b\n"x\né",2\né,2,secret\n', /3 cells, but the header has 2/, 4, 5],
    ['a,b\n1,"secret\n2,3\n', /never closed/, 2, 3],
    ['a,b\r\n1,"secret"s\r\n', /after its closing quote/, 2, 3],
    ['secret\n\na,b\n1,2\n', /title/, 1, 1],
    ['secret;;\na;b;c\n1;2;3\n', /title/, 1, 1],
    ['secret,,more,\na,b,c,d\n1,2,3,4\n', /title/, 1, 1],
    ['PK\x03\x04secret', /zip archive/, 1, 1],
    [Buffer.from('a,b\n', 'utf16le'), /utf-16le/, 1, 1],
  ])('%j is refused with its cause and place', async (text, cause, line, column) => {
    for (const source of [Buffer.from(text), trickle(text)]) {
      const error = await faultOf(source, 'csv');
      expect(error).toMatchObject({ message: expect.stringMatching(cause), line, column });
      expect(error.message).not.toContain('secret');
    }
  });

  test('bad rows follow onError, and are counted', async () => {
    const text = 'a,b\n1,2\n3,4,5\n6,"7\n8,9\n';
    const heard = [];
    const onError = (error, row) => heard.push([error.line, error.record, row]);
    expect(await recordsOf(text, 'csv', { onError })).toEqual([
      { a: 1, b: 2 },
      { a: 8, b: 9 },
    ]);
    expect(heard).toEqual([
      [3, 1, '3,4,5'],
      [4, 2, '6,"7'],
    ]);
    const report = await writeTables(file(saved('a.csv', text)), temporaryFolder(), { onError: 'skip' });
    expect(report).toMatchObject({ skipped: 2, tables: [{ rows: 2 }] });
  });

  test('rows that span reads are whole, and a fault far down has its place', async () => {
    const text = `n,text\r\n${times(9000, (n) => `${n},"é ""${n}""\r\n😀"\r\n`).join('')}`;
    expect(await recordsOf(text, 'csv')).toEqual(times(9000, (n) => ({ n, text: `é "${n}"\r\n😀` })));
    const place = { line: 18_002, column: 5, offset: Buffer.byteLength(text) + 4 };
    expect(await faultOf(file(saved('a.csv', `${text}1,2,3`)), 'csv')).toMatchObject(place);
  });

  test('a read may end anywhere in a row', async () => {
    const start = `a,b\n${`${'x'.repeat(1000)},\n`.repeat(140)}`;
    const rest = '"q""\r\n" ,""\r\ny,"z"\r';
    for (let at = 0; at < rest.length; at++) {
      const records = await recordsOf(cutAt(start + rest, start.length + at), 'csv');
      expect(records.slice(140)).toEqual([
        { a: 'q"\r\n', b: '' },
        { a: 'y', b: 'z' },
      ]);
    }
  });

  test('a repeated id is reported on its line of the file', async () => {
    const text = 'id,a\n1,"x\ny"\n\n1,z\n';
    await expect(recordsOf(text, 'csv', { ids: { fields: ['id'] } })).rejects.toThrow(/line 5/);
  });

  test('a quote that never closes does not take in an endless source', async () => {
    function* endless() {
      yield 'a\n"';
      for (;;) yield 'x'.repeat(1 << 20);
    }
    expect(await faultOf(endless(), 'csv')).toMatchObject({ code: 'SIZE_LIMIT', line: 2 });
  });

  test('gzip that is cut off is an error', async () => {
    const path = saved('a.csv.gz', gzipSync('a,b\n1,2\n').subarray(0, -6));
    expect(await faultOf(file(path), 'csv')).toMatchObject({ code: 'UNEXPECTED_END' });
  });

  test('wrong options and byte ranges are refused', async () => {
    await expect(recordsOf('', 'xls')).rejects.toThrow('`inputOptions.format`');
    await expect(recordsOf('', 'csv', { delimiter: '"' })).rejects.toThrow('`inputOptions.delimiter`');
    await expect(recordsOf('', 'json5', { delimiter: ';' })).rejects.toThrow('is for CSV and TSV');
    await expect(toTables('', { inputOptions: { header: false } })).rejects.toThrow('header');
    await expect(toTables(file('a.csv', { start: 9 }))).rejects.toMatchObject({ code: 'JSONLANE_BAD_RANGE' });
  });
});

/** The array under the key `v`, as the JSON text of its cell. */
async function jsonOf(source, format) {
  const [{ v }] = await recordsOf(source, format);
  return v;
}

const JSON5_SAMPLE = `// comment
{ v: [{ $a_é: +1, 'b"': [.5, 5., 5.e2, -0xFF,], /* one
 two */ \\u0063: 'it\\'s \\\r\n\\x41\\v\\0\\q\t', "": null, true: false },\u00a0], }`;

const HJSON_SAMPLE = `# comment
v: [
  { a-b: text, with # no comment
    n: 3 // comment
    'q': "x\\ty", zip: 007
    ratio: 1/2
    long:
      '''
      one
        two \\n
      '''
    short: '''x'''
  }
  true story
  1, 2 /* c */,
]`;

describe('JSON5, JSONC and Hjson', () => {
  test('numbers keep every digit, and those that JSON lacks become text', async () => {
    const text = '{v:[+18446744073709551617, 0xFFFFFFFFFFFFFFFFF, .10000000000000000001, -Infinity, NaN]}';
    expect(await jsonOf(text, 'json5')).toBe(
      '[18446744073709551617,295147905179352825855,0.10000000000000000001,"-Infinity","NaN"]',
    );
    expect(await recordsOf('id: 9007199254740993', 'hjson')).toEqual([{ id: 9007199254740993n }]);
  });

  test('an array is a list of records, and `path` picks them from a wrapper', async () => {
    expect(await recordsOf('[{a:1},{a:2},]', 'json5')).toEqual([{ a: 1 }, { a: 2 }]);
    expect(await recordsOf('rows: [{a:1}\n{a:2}]', 'hjson', { path: '$.rows[*]' })).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test.each([
    ['json5', '{\n  é: 01}', 'INVALID_NUMBER', 2, 6, '/é'],
    ['json5', '{a: [1 2]}', 'UNEXPECTED_TOKEN', 1, 8, '/a'],
    ['json5', '{a: [1,, 2]}', 'UNEXPECTED_TOKEN', 1, 8, '/a/1'],
    ['json5', '{a: secret}', 'UNEXPECTED_TOKEN', 1, 5, '/a'],
    ['json5', '{a-b: 1}', 'UNEXPECTED_TOKEN', 1, 2, ''],
    ['json5', '{a: "secret\n"}', 'INVALID_STRING', 1, 12, '/a'],
    ['json5', '{a: "\\1"}', 'INVALID_STRING', 1, 6, '/a'],
    ['jsonc', '{"a": 1,\r\n/* secret', 'UNEXPECTED_END', 2, 1, ''],
    ['jsonc', '{"a": 1', 'UNEXPECTED_END', 1, 8, ''],
    ['hjson', '{a: secret}', 'UNEXPECTED_END', 1, 12, ''],
    ['hjson', 'a: 1\nb c: 2', 'UNEXPECTED_TOKEN', 2, 3, '/b'],
    ['hjson', "a: '''secret", 'UNEXPECTED_END', 1, 4, '/a'],
  ])('%s: %j is refused with its place', async (format, text, code, line, column, pointer) => {
    for (const source of [text, trickle(text)]) {
      const error = await faultOf(source, format);
      expect(error).toMatchObject({ code, line, column, pointer });
      expect(error.message).not.toContain('secret');
    }
  });

  test.each([
    ['json5', JSON5_SAMPLE],
    ['hjson', HJSON_SAMPLE],
  ])('a read may end anywhere in %s', async (format, sample) => {
    const whole = await jsonOf(sample, format);
    const text = '\n'.repeat(30) + sample;
    for (let at = 30; at < text.length; at++) expect(await jsonOf(cutAt(text, at), format), `at ${at}`).toBe(whole);
  });

  test('a repeated key is reported where the file has it', async () => {
    const error = await faultOf('{\n  a: 1, // one\n  /* two\n */ a: 2 }', 'json5', { duplicateKeys: 'error' });
    expect(error).toMatchObject({ code: 'DUPLICATE_KEY', line: 4, column: 5 });
  });
});

describeWithReaders('input, against the libraries of its formats', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"\'\\\n#/*:{]é😀'), maxLength: 8 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.integer(), fc.constantFrom(null, true, 0.5, 1e-7, 'true', '1 # x')),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(text, tie('value'), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));
  const parameters = { seed, numRuns: cases(150) };

  test.each([
    ['json5', JSON5_SAMPLE],
    ['hjson', HJSON_SAMPLE],
  ])('the syntax of %s', async (format, sample) => {
    const expected = reader(format).parse(sample).v;
    expect(JSON.parse(await jsonOf(sample, format))).toEqual(expected);
  });

  test.each(['json5', 'hjson'])('any value that %s writes', async (format) => {
    const check = async (item) => {
      const written = reader(format).stringify({ v: [item] });
      fc.pre(!written.includes("''''")); // hjson writes a text that ends with a quote so that it cannot be read
      expect(JSON.parse(await jsonOf(written, format))).toEqual(reader(format).parse(written).v);
    };
    await fc.assert(fc.asyncProperty(value, check), parameters);
  });

  test('any CSV gives the cells that csv-parse gives', async () => {
    const rows = fc.array(fc.tuple(text, text, text), { minLength: 1, maxLength: 5 });
    const check = async (cells, delimiter, lineBreak) => {
      const quoted = (cell) =>
        /["\n]/.test(cell) || cell.includes(delimiter) ? `"x${cell.replaceAll('"', '""')}"` : `x${cell}`;
      const written = [['a', 'b', 'c'], ...cells].map((row) => row.map(quoted).join(delimiter)).join(lineBreak);
      const expected = reader('csv-parse/sync').parse(written, { columns: true, delimiter });
      expect(await recordsOf(written, 'csv')).toEqual(expected);
    };
    await fc.assert(
      fc.asyncProperty(rows, fc.constantFrom(...',;\t|'), fc.constantFrom('\n', '\r\n'), check),
      parameters,
    );
  });
});
