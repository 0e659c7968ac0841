// The text formats, and where and when files appear.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { file } from 'jsonlane';
import { writeTables } from 'jsonlane/tables';
import { beforeEach, describe, expect, test } from 'vitest';
import { Replacement } from '../../src/output/replacement.ts';
import { inChild, root } from '../support/child.mjs';
import { at, enterFolder, list, read, write } from '../support/command.mjs';
import { times } from '../support/random.mjs';

beforeEach(enterFolder);

const onPosix = test.skipIf(process.platform === 'win32');
const NESTED = { a: 1, items: [{ b: 2 }] };
const listed = (folder) => fs.readdirSync(at(folder)).sort();

async function written(data, name, options) {
  await writeTables(data, at(name), options);
  return read(name);
}

describe('CSV', () => {
  test('has the columns of every record', async () => {
    expect(await written('[{"a":1},{"b":2}]', 'out.csv')).toBe('_id,a,b\n1,1,\n2,,2\n');
    expect(await written('', 'out.csv')).toBe('_id\n');
  });

  test('quotes what needs it, tells empty text from null, and keeps numbers as written', async () => {
    const text = '{"a,b":"","c":null,"d":"1,2","e":"say \\"x\\"","f":"l\\r","g":["x"],"h":1.50E+2,"i":"\\t"} {"g":"y"}';
    expect(await written(text, 'out.csv', { escapeFormulas: false })).toBe(
      '_id,"a,b",c,d,e,f,g,h,i\n1,"",,"1,2","say ""x""","l\r","[""x""]",1.50E+2,\t\n2,,,,,,"""y""",,\n',
    );
  });

  test('finds a delimiter at every place in a cell', async () => {
    const cells = times(40, (size) =>
      times(size + 1, (place) => ','.padStart(place + 1, 'x').padEnd(size + 1, 'y')),
    ).flat();
    const rows = cells.map((cell, row) => `${row + 1},"${cell}",${cell.replace(',', '')}z\n`);
    const records = cells.map((a) => ({ a, b: `${a.replace(',', '')}z` }));
    expect(await written(records, 'out.csv')).toBe(`_id,a,b\n${rows.join('')}`);
  });

  test('writes a long run of nulls', async () => {
    const wide = Object.fromEntries(times(200, (key) => [`k${key}`, null]));
    const lines = (await written([wide, { k70: 1, k199: 2 }], 'out.csv')).split('\n');
    expect(lines.slice(1)).toStrictEqual([`1${','.repeat(200)}`, `2${','.repeat(71)}1${','.repeat(129)}2`, '']);
  });

  test.each([
    ['out.tsv', {}, '_id\tn\ts\tz\n1\t1\t"a;\tb"\t\n'],
    ['out.csv', { delimiter: ';', lineEnding: 'crlf', bom: true }, '\ufeff_id;n;s;z\r\n1;1;"a;\tb";\r\n'],
    ['out.csv', { quoting: 'strings' }, '"_id","n","s","z"\n1,1,"a;\tb",\n'],
    ['out.csv', { quoting: 'all' }, '"_id","n","s","z"\n"1","1","a;\tb",\n'],
  ])('%s follows the options %j', async (name, formatOptions, text) => {
    expect(await written({ n: 1, s: 'a;\tb', z: null }, name, { formatOptions })).toBe(text);
  });

  test('escapes and counts what a spreadsheet would run, in the header too', async () => {
    const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', '\tx', ' =x', "-1|' /C calc'!A0", '-E1'];
    const harmless = ['-5', '+1 (555) 010-9999', '-1.5e+10', '-', 'a=b', "'x", ' x'];
    const records = [...formulas, ...harmless].map((cell) => ({ '=key': cell }));
    const cellsIn = () => read('out.csv').replace(/^\w+,/gm, '').split('\n').slice(0, -1);
    expect((await writeTables(records, at('out.csv'))).escaped).toBe(formulas.length + 1);
    expect(cellsIn()).toStrictEqual([...['=key', ...formulas].map((cell) => `'${cell}`), ...harmless]);
    expect((await writeTables(records, at('out.csv'), { escapeFormulas: false })).escaped).toBe(0);
    expect(cellsIn()).toStrictEqual(['=key', ...formulas, ...harmless]);
    expect(await written({ a: '=A(1,"x")' }, 'out.csv')).toBe(`_id,a\n1,"'=A(1,""x"")"\n`);
  });

  test('writes a lone surrogate as an escape, and counts it', async () => {
    expect((await writeTables({ a: 'x\ud83d' }, at('out.csv'))).escaped).toBe(1);
    expect(read('out.csv')).toBe('_id,a\n1,x\\ud83d\n');
  });
});

test('JSON and NDJSON hold the rows, with every digit', async () => {
  const text = '{"n":12345678901234567.89,"s":"\\ud800\\n"} {"t":[1]}';
  expect(await written(text, 'out.json', { includeNulls: false })).toBe(
    '[\n{"_id":1,"n":12345678901234567.89,"s":"\\ud800\\n"},\n{"_id":2,"t":"[1]"}\n]\n',
  );
  expect(await written('{"a":1} {"b":2}', 'out.jsonl')).toBe('{"_id":1,"a":1,"b":null}\n{"_id":2,"a":null,"b":2}\n');
  expect(await written('', 'out.json')).toBe('[]\n');
});

test('text is compressed on request, or by its name', async () => {
  await writeTables(NESTED, at('out'), { formatOptions: { compression: 'gzip' } });
  expect(listed('out')).toStrictEqual(['data.csv.gz', 'data_items.csv.gz']);
  await writeTables({ a: 1 }, at('one.ndjson.gz'));
  expect(gunzipSync(fs.readFileSync(at('one.ndjson.gz'))).toString()).toBe('{"_id":1,"a":1}\n');
});

describe('the output', () => {
  test('is a folder with a file for each table', async () => {
    expect(await writeTables(NESTED, at('new/out'))).toStrictEqual({
      tables: [
        { name: 'data', file: at('new/out/data.csv'), rows: 1, columns: 2 },
        { name: 'data_items', file: at('new/out/data_items.csv'), rows: 1, columns: 4 },
      ],
      skipped: 0,
      escaped: 0,
    });
    expect(listed('new/out')).toStrictEqual(['data.csv', 'data_items.csv']);
  });

  test.each([
    [{ a: 1 }, 'out', undefined, ['out/data.csv']],
    [{ a: 1 }, 'out.PARQUET', undefined, ['out.PARQUET']],
    [{ a: 1 }, 'out.csv/', undefined, ['out.csv/data.csv']],
    [{ a: 1 }, 'out.v2', 'tsv', ['out.v2/data.tsv']],
    [NESTED, 'out.tsv', undefined, ['out.tsv/data.tsv', 'out.tsv/data_items.tsv']],
    [NESTED, 'new/out.sql', undefined, ['new/out.sql', 'new/out.sql']],
    [NESTED, 'out', 'xlsx', ['out/data.xlsx', 'out/data.xlsx']],
  ])('of %j, given %s and the format %s, is %j', async (data, output, format, files) => {
    const { tables } = await writeTables(data, at(output), { format });
    expect(tables.map((table) => table.file)).toStrictEqual(files.map(at));
    expect(files.every((name) => fs.statSync(at(name)).size > 0)).toBe(true);
  });

  test('has names that stay in the folder and differ on any disk', async () => {
    const keys = ['/../../x', 'a\\b:*', 'Q', 'q', 'é', 'e\u0301', '\x1b\u202e', 'ü'.repeat(300), 'ü'.repeat(301)];
    const { tables } = await writeTables(Object.fromEntries(keys.map((key) => [key, [{ key }]])), at('out'));
    const names = listed('out');
    expect(list()).toStrictEqual(['out']);
    expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(keys.length + 1);
    expect(names.filter((name) => !/^data[\wéü.]*$/.test(name) || Buffer.byteLength(name) > 255)).toStrictEqual([]);
    for (const [place, key] of keys.entries()) expect(fs.readFileSync(tables[place + 1].file, 'utf8')).toContain(key);
    for (const [name, safe] of Object.entries({ '../up': '_._up.csv', NUL: 'NUL_.csv', '-rf': '_rf.csv' })) {
      expect((await writeTables('1', at('out'), { name })).tables[0].file).toBe(at(`out/${safe}`));
    }
  });

  test.each([
    [{ format: 'xls' }, '`format`'],
    [{ formatOptions: { delimiter: '.' } }, '`formatOptions.delimiter`'],
    [{ formatOptions: { compression: 'snappy' } }, '`formatOptions.compression`'],
    [{ format: 'json', formatOptions: { delimiter: ';' } }, 'has no option `formatOptions.delimiter`'],
  ])('is not touched for the options %j', async (options, words) => {
    await expect(writeTables('{', at('out'), options)).rejects.toThrow(words);
    expect(list()).toStrictEqual([]);
  });

  test('never replaces the input, nor a file where a folder is needed', async () => {
    write('data.json', '{"a":[{}]}');
    await expect(writeTables(file(at('data.json')), at('.'), { format: 'json' })).rejects.toThrow('it is the input');
    await expect(writeTables(NESTED, at('data.json'))).rejects.toThrow('2 tables need a folder');
    expect([list(), read('data.json')]).toStrictEqual([['data.json'], '{"a":[{}]}']);
  });
});

describe('a failure', () => {
  const EARLIER = [['data.csv', 'data_items.csv'], '_id,a\n1,1\n'];
  const state = () => [listed('out'), read('out/data.csv')];

  test('of the input leaves no folder, and harms no earlier output', async () => {
    await expect(writeTables('{"a":2} {', at('new/out'))).rejects.toMatchObject({ code: 'UNEXPECTED_END' });
    expect(list()).toStrictEqual([]);
    await writeTables(NESTED, at('out'));
    await expect(writeTables('{"a":2} {', at('out'))).rejects.toMatchObject({ code: 'UNEXPECTED_END' });
    expect(state()).toStrictEqual(EARLIER);
  });

  onPosix('to write the last table leaves the earlier output whole', async () => {
    await writeTables(NESTED, at('out'));
    const script = `require('jsonlane/tables').writeTables({ a: 2, items: [{ b: 'x'.repeat(1e6) }] }, process.argv[1])
      .catch((error) => console.log(error.code))`;
    // A limit on the size of files stands in for a full disk.
    const args = ['-c', 'ulimit -f 100; exec "$@"', 'sh', process.execPath, '-e', script, at('out')];
    expect(spawnSync('sh', args, { cwd: root, encoding: 'utf8' }).stdout).toBe('EFBIG\n');
    expect(state()).toStrictEqual(EARLIER);
  });

  test('to rename the last file puts the others back', async () => {
    write('old', 'earlier');
    const files = [
      await Replacement.open(at('old'), fs.statSync(at('old'), { bigint: true })),
      await Replacement.open(at('new')),
      await Replacement.open(at('blocked')),
    ];
    for (const each of files) await each.write(Buffer.from('later')).then(() => each.complete());
    fs.mkdirSync(at('blocked'));
    expect(() => Replacement.publish(files)).toThrow('rename');
    for (const each of files) await each.abandon();
    expect([list(), read('old')]).toStrictEqual([['blocked', 'old'], 'earlier']);
  });

  /** Runs `action` as the second table's file is first written to. */
  function interrupted(action, setUp = '') {
    const script = `${setUp}; const controller = new AbortController();
      require('node:fs/promises').open(process.execPath).then(async (handle) => {
        const prototype = Object.getPrototypeOf(handle);
        const { writeFile } = prototype;
        const seen = new Set();
        await handle.close();
        prototype.writeFile = function (bytes) {
          if (!seen.has(this) && seen.add(this).size === 2) ${action};
          return writeFile.call(this, bytes);
        };
        await require('jsonlane/tables').writeTables({ a: 2, items: [{}] }, process.argv[1], { signal: controller.signal });
      }).catch((error) => console.log(error.name))`;
    return spawnSync(process.execPath, ['-e', script, at('out')], { cwd: root, encoding: 'utf8' });
  }

  onPosix.each([
    ["process.kill(process.pid, 'SIGINT')", { signal: 'SIGINT' }],
    ['process.exit(3)', { status: 3 }],
    ['controller.abort()', { stdout: 'AbortError\n' }],
  ])('by %s while writing leaves nothing behind', (action, outcome) => {
    expect(interrupted(action)).toMatchObject(outcome);
    expect(list()).toStrictEqual([]);
  });

  onPosix('is not made of a signal that the program handles itself', () => {
    const child = interrupted(
      "process.kill(process.pid, 'SIGINT')",
      "process.once('SIGINT', () => console.log('seen'))",
    );
    expect(child).toMatchObject({ status: 0, stdout: 'seen\n' });
    expect(state()).toStrictEqual([['data.csv', 'data_items.csv'], '_id,a\n1,2\n']);
  });

  test('or a success leaves no listener on the process', async () => {
    const count = () => ['exit', 'SIGINT'].map((event) => process.listenerCount(event));
    const before = count();
    await Promise.allSettled(times(12, (run) => writeTables(run % 2 ? '{' : '1', at(`out${run}`))));
    expect([count(), list().length]).toStrictEqual([before, 6]);
  });
});

describe('rows beyond what stays in memory', () => {
  const convert = (temporary) =>
    inChild(
      async (require, output) => {
        const { createHash } = require('node:crypto');
        const expected = [createHash('md5').update('_id,n\n'), createHash('md5').update('_id,_parent_id,_index,s\n')];
        function* chunks() {
          for (let n = 1; n <= 50_000; n++) {
            const s = String(n).padEnd(1000, 'x');
            expected[0].update(`${n},${n}\n`);
            expected[1].update(`${n},${n},0,${s}\n`);
            yield `{"n":${n},"t":[{"s":"${s}"}]}\n`;
          }
        }
        const report = await require('jsonlane/tables')
          .writeTables(chunks(), output)
          .catch((error) => error.code);
        const hashOf = ({ file }) => createHash('md5').update(require('node:fs').readFileSync(file)).digest('hex');
        return report.tables?.map((table, at) => hashOf(table) === expected[at].digest('hex')) ?? report;
      },
      { args: [at('out')], env: { TMPDIR: temporary, TEMP: temporary } },
    );

  test('wait in a temporary file, which is gone afterwards', () => {
    fs.mkdirSync(at('temporary'));
    expect(convert(at('temporary'))).toStrictEqual([true, true]);
    expect(listed('temporary')).toStrictEqual([]);
  });

  test('are an error if there is no place for it', () => {
    expect(convert(at('missing'))).toBe('JSONLANE_TEMPORARY_FILE');
    expect(list()).toStrictEqual([]);
  });
});
