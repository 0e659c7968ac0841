// XML, XLSX and SQL, each read by another program.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sql } from '../../src/tables/formats/sql/index.ts';
import { xlsx } from '../../src/tables/formats/xlsx/index.ts';
import { ZipWriter } from '../../src/tables/formats/xlsx/zip.ts';
import { xml } from '../../src/tables/formats/xml.ts';
import { AWKWARD_TEXTS, EDGE_DOUBLES, EDGE_INTEGERS, makeTable, writeMade } from '../support/made-tables.mjs';
import { times } from '../support/random.mjs';
import { describeWithReaders, largeTest, readSql, readXlsx, readXml } from '../support/readers.mjs';

const column = (type, cells, name = 'data') => makeTable(name, [['value', type, cells]]);
const named = (names) =>
  makeTable(
    'data',
    names.map((name, index) => [name, 'text', [`v${index}`]]),
  );
const valuesOf = ({ rows }) => rows.map(([, value]) => value);
const texts = column('text', [...AWKWARD_TEXTS, null]);
const TIME = new Date('2026-03-04T05:06:07.089Z');

describeWithReaders('XML', () => {
  test('any text reads back, and the cells that needed an escape are counted', async () => {
    const { path, escaped } = await writeMade(xml, [texts]);
    expect(valuesOf(readXml(path))).toEqual(valuesOf({ rows: texts.expected }));
    expect(escaped).toBe(4);
  });

  test('any name of a table or a column reads back', async () => {
    const names = ['1st', 'a b', 'a:b', 'xmlns', '-', '<b>', 'größe', '名前', '😀', '_x0020_', 'row', 'a\0\ud800'];
    const { path, renamed } = await writeMade(xml, [{ ...named(names), name: '"<&\n\0' }]);
    expect(readXml(path)).toMatchObject({ table: '"<&\n\0', names: ['_id', ...names] });
    expect(renamed.slice(0, 2)).toEqual([
      ['1st', '_x0031_st'],
      ['a b', 'a_x0020_b'],
    ]);
  });

  test('a table without rows is a document', async () => {
    expect(readXml((await writeMade(xml, [column('text', [])])).path)).toEqual({ table: 'data', names: [], rows: [] });
  });
});

describeWithReaders('XLSX', () => {
  const through = async (...tables) => readXlsx((await writeMade(xlsx, tables)).path);

  test('any text reads back as text, and a formula is not one', async () => {
    // exceljs takes an empty string for no value.
    const cells = AWKWARD_TEXTS.slice(1);
    expect(valuesOf((await through(column('text', cells))).data)).toEqual(cells);
  });

  test('a number that Excel would change becomes text, and is counted', async () => {
    const { path, escaped } = await writeMade(xlsx, [
      column('int64', [999_999_999_999_999n, -999_999_999_999_999n, 1_000_000_000_000_001n], 'whole'),
      column('double', [0.1 + 0.2, 1e21, 2 ** 53, 5e-324, Number.MAX_VALUE], 'real'),
      column('decimal', ['1.5', '1.50000000000000000000', '0.10000000000000000001', '1e400'], 'long'),
    ]);
    const { whole, real, long } = await readXlsx(path);
    expect(valuesOf(whole)).toEqual([999_999_999_999_999, -999_999_999_999_999, '1000000000000001']);
    expect(whole.sheet.getCell('B2').numFmt).toBe('0');
    expect(valuesOf(real)).toEqual([0.1 + 0.2, 1e21, '9007199254740992', '5e-324', '1.7976931348623157e+308']);
    expect(valuesOf(long)).toEqual([1.5, 1.5, '0.10000000000000000001', '1e400']);
    expect(escaped).toBe(6);
  });

  test('booleans and times have their own types', async () => {
    const table = makeTable('data', [
      ['flag', 'boolean', [true, false]],
      ['time', 'timestamp', [TIME, null]],
    ]);
    expect((await through(table)).data.rows).toEqual([
      [1, true, TIME],
      [2, false, null],
    ]);
  });

  test('the header is bold and frozen, and a column is as wide as its content, within bounds', async () => {
    const cells = { a: 'x', b: 'x'.repeat(30), c: '中'.repeat(15), d: 'x'.repeat(500) };
    const table = makeTable(
      'data',
      Object.entries(cells).map(([name, cell]) => [name, 'text', [cell]]),
    );
    const { sheet } = (await through(table)).data;
    expect([sheet.getCell('B1').font.bold, sheet.getCell('B2').font.bold]).toEqual([true, undefined]);
    expect(sheet.views).toMatchObject([{ state: 'frozen', ySplit: 1 }]);
    expect(sheet.columns.map(({ width }) => width)).toEqual([10, 10, 32, 32, 60]);
  });

  test("sheet names follow Excel's rules and stay apart", async () => {
    const long = (middle) => `data_customer_orders_${middle}_items_discounts`;
    const names = ['a/b[1]', "'q'", 'History', '', 'Data', 'data', '<&">', long('a'), long('b'), '😀'.repeat(20)];
    const sheets = await through(...names.map((name) => column('text', [], name)));
    expect(Object.keys(sheets)).toEqual([
      ...['a_b_1_', '_q_', 'History_', '_', 'Data', 'data_2', '<&">'],
      ...['data_customer_o_items_discounts', 'data_customer__tems_discounts_2', `${'😀'.repeat(7)}_${'😀'.repeat(8)}`],
    ]);
    expect(sheets.Data).toMatchObject({ names: ['_id', 'value'], rows: [] });
  });

  test('a cell of 32,767 characters is kept, and a longer one is refused with its place', async () => {
    const longest = '€'.repeat(32_767);
    expect(valuesOf((await through(column('text', [longest]))).data)).toEqual([longest]);
    await expect(through(column('text', ['a', `${longest}b`]))).rejects.toMatchObject({
      code: 'JSONLANE_FORMAT_LIMIT',
      message: expect.stringContaining("row 2 of the column 'value' has 32768 characters"),
    });
  });

  largeTest('16,384 columns are kept, and more are refused', async () => {
    const { sheet } = (await through(named(times(16_383, (index) => `c${index}`)))).data;
    expect(sheet.getCell('XFD2').value).toBe('v16382');
    await expect(through(named(times(16_384, (index) => `c${index}`)))).rejects.toThrow('the limit is 16384');
  });

  largeTest('rows past the last of a sheet go on in another', async () => {
    const table = makeTable('data', [['value', 'boolean', times(2 ** 20 + 1, () => null)]], 100_000);
    const { path, renamed } = await writeMade(xlsx, [table]);
    const sheet = (number) =>
      execFileSync('unzip', ['-p', path, `xl/worksheets/sheet${number}.xml`], { maxBuffer: 2 ** 28 });
    expect(sheet(1).subarray(-100).toString()).toContain('<c r="A1048576"><v>1048575</v></c></row></sheetData>');
    expect(
      sheet(2)
        .toString()
        .match(/(?<=<[tv]>)\w+/g),
    ).toEqual(['_id', 'value', '1048576', '1048577']);
    expect(renamed).toEqual([['data', 'data_part2']]);
  });

  largeTest("an entry that may pass 4 GiB says so in its own header, and Info-ZIP's unzip reads it", async () => {
    const write = async (_, output) => {
      const zip = new ZipWriter(output);
      await zip.add('large', ['one ', 'two '], 2 ** 32);
      await zip.add('small', ['three']);
      await zip.end();
    };
    const { path } = await writeMade({ extension: 'zip', prepare: () => write }, []);
    expect(readFileSync(path).readUInt16LE(4)).toBe(45);
    expect(execFileSync('unzip', ['-p', path], { encoding: 'utf8' })).toBe('one two three');
  });
});

describeWithReaders('SQL', () => {
  const through = async (...tables) => (await readSql((await writeMade(sql, tables)).path)).tables;

  test('any text reads back, and the cells that needed an escape are counted', async () => {
    const { path, escaped } = await writeMade(sql, [texts]);
    const { tables } = await readSql(path);
    expect(tables.data.rows).toEqual(texts.expected);
    expect(escaped).toBe(2);
    // Only an E string means the same on a server where a backslash always escapes.
    expect(readFileSync(path, 'utf8')).toContain(String.raw`E'C:\\new\\'`);
  });

  test('every type keeps its values', async () => {
    const tables = [
      column('int64', EDGE_INTEGERS, 'whole'),
      column('double', EDGE_DOUBLES, 'real'),
      column('decimal', ['18446744073709551617', '-0.10000000000000000001'], 'long'),
      column('decimal', ['1e999999', '1e-999999'], 'beyond numeric'),
      column('json', ['{"b":"\\u0000\\ud800","a":1,"a":"\'"}'], 'json'),
      column('timestamp', [TIME], 'time'),
      column('boolean', [true, null, false], 'flag'),
      column('text', [], 'empty'),
      column(
        'text',
        times(3000, (row) => 'x'.repeat(row % 200)),
        'several statements',
      ),
    ];
    const read = await through(...tables);
    for (const { name, expected } of tables) expect(read[name].rows, name).toEqual(expected);
  });

  test('names stay names, within 63 bytes, apart, and clear of those that the server has', async () => {
    const long = (middle) => `${'é'.repeat(20)}${middle}${'z'.repeat(40)}`;
    const table = named(['select', 'a"; --', 'a', 'A', '', 'xmin', long('a'), long('b')]);
    const read = await through(table, column('text', ['x'], 'data_pkey'), column('text', ['y'], 'pg_class'));
    expect(read.data.names).toEqual([
      ...['_id', 'select', 'a"; --', 'a', 'A', '_', 'xmin_'],
      ...[`${'é'.repeat(15)}_${'z'.repeat(32)}`, `${'é'.repeat(15)}_${'z'.repeat(30)}_2`],
    ]);
    expect([read.data.rows, read.data_pkey.rows, read._pg_class.rows]).toEqual([
      table.expected,
      [[1n, 'x']],
      [[1n, 'y']],
    ]);
  });

  test('ids are primary keys, and a child refers to its parent', async () => {
    const parent = column('text', ['a']);
    const child = { ...column('int64', [1n], 'child'), parent: { table: parent, column: 1 } };
    const { database } = await readSql((await writeMade(sql, [parent, child])).path);
    await expect(database.exec("INSERT INTO data VALUES (1, 'b')")).rejects.toThrow('duplicate key');
    await expect(database.exec('INSERT INTO child VALUES (2, 2)')).rejects.toThrow('foreign key');
  });

  test.each([
    ['more than 1,600 columns', 1700, 'boolean', () => true, 2],
    ['a row too large for a page', 500, 'text', () => 'x'.repeat(23), 2],
    ['many columns but small rows', 500, 'text', (row, index) => (index % 2 === row ? 'x'.repeat(23) : null), 1],
  ])('a table with %s loads, in as many parts as it needs', async (_, count, type, cell, parts) => {
    const table = makeTable(
      'data',
      times(count, (index) => [`c${index}`, type, times(2, (row) => cell(row, index))]),
    );
    const { data, data_part2: rest, ...others } = await through(table);
    expect([rest ? 2 : 1, others]).toEqual([parts, {}]);
    expect(data.rows.map((row, index) => [...row, ...(rest?.rows[index].slice(1) ?? [])])).toEqual(table.expected);
  });
});
