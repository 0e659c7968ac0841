// Parquet, Arrow, Avro and ORC, each read by another program.
import { statSync } from 'node:fs';
import * as zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { arrow } from '../../src/tables/formats/arrow.ts';
import { avro } from '../../src/tables/formats/avro.ts';
import { orc } from '../../src/tables/formats/orc/index.ts';
import { parquet } from '../../src/tables/formats/parquet/index.ts';
import { AWKWARD_TEXTS, EDGE_DOUBLES, EDGE_INTEGERS, makeTable, writeMade } from '../support/made-tables.mjs';
import { createRandom, times } from '../support/random.mjs';
import { describeWithReaders, duckdb, largeTest, readParquet, readWithClickhouse } from '../support/readers.mjs';

const FORMATS = { parquet, arrow, avro, orc };
const READERS = {
  parquet: readParquet,
  arrow: (path) => readWithClickhouse(path, 'Arrow'),
  avro: (path) => readWithClickhouse(path, 'Avro'),
  orc: (path) => readWithClickhouse(path, 'ORC'),
};
const hasZstd = 'zstdCompressSync' in zlib;

/** Stretches of every length in which a column is constant, null, counting or random, as the encodings tell them apart. */
function variedTable(rows, batchRows) {
  const { between, pick } = createRandom();
  const column = (any, step = (value) => value) => {
    const cells = [];
    while (cells.length < rows) {
      const [first, stride] = [any(), pick([1, -1, 127, 128, -128, -129])];
      const cell = pick([() => null, () => first, (at) => step(first, at * stride), any, () => pick([null, any()])]);
      cells.push(...times(pick([1, 2, 3, 7, 8, 16, 17, 129, 131, 300]), cell));
    }
    return cells.slice(0, rows);
  };
  const columns = [
    ['flag', 'boolean', column(() => pick([true, false]))],
    [
      'whole',
      'int64',
      column(
        () => pick(EDGE_INTEGERS),
        (first, by) => BigInt.asIntN(64, first + BigInt(by)),
      ),
    ],
    ['few', 'int64', column(() => BigInt(between(-200, 200)))],
    ['real', 'double', column(() => pick([...EDGE_DOUBLES, between(0, 1e6) / 7]))],
    ['long', 'decimal', column(() => pick(['18446744073709551617', '0.10000000000000000001', '1e400']))],
    ['text', 'text', column(() => pick(AWKWARD_TEXTS))],
    ['unique', 'text', times(rows, (row) => `${between(0, 1e9)}-${'é'.repeat(row % 90)}`)],
    ['json', 'json', column(() => pick(['[1,"a"]', '{}']))],
    ['time', 'timestamp', column(() => new Date(pick([0, -86_400_500, 1_420_070_399_999, 1_790_000_000_123])))],
    ['nothing', 'text', times(rows, () => null)],
  ];
  return makeTable('data', columns, batchRows);
}

async function expectReadBack(name, table, options) {
  const { path } = await writeMade(FORMATS[name], [table], options);
  const { names, rows } = await READERS[name](path);
  expect(names).toEqual(table.columns.map(({ name }) => name));
  expect(rows.length).toBe(table.rows);
  const { expected } = table;
  const differs = (row, index) => row.some((cell, at) => !Object.is(cell?.valueOf(), expected[index][at]?.valueOf()));
  const first = Math.max(0, rows.findIndex(differs));
  expect(rows[first]).toEqual(expected[first]);
  return path;
}

describeWithReaders('the binary formats', () => {
  const codecs = Object.entries({
    parquet: [undefined, 'gzip', 'none', 'zstd'],
    arrow: [undefined],
    avro: [undefined, 'snappy', 'null', 'zstandard'],
    orc: [undefined, 'snappy', 'none', 'zstd'],
  }).flatMap(([name, list]) =>
    list.filter((codec) => hasZstd || !codec?.startsWith('zst')).map((codec) => [name, codec]),
  );
  const varied = variedTable(3000, 701);

  test.each(codecs)('%s with the codec %s keeps every value of every type', async (name, codec) => {
    await expectReadBack(name, varied, { codec });
  });

  describe.each(Object.keys(FORMATS))('%s', (name) => {
    test('a table without rows keeps its columns', () => expectReadBack(name, variedTable(0)));

    test('a single row reads back', () => expectReadBack(name, variedTable(1)));

    test('a value longer than a page or a block reads back', async () => {
      await expectReadBack(name, makeTable('data', [['text', 'text', ['a', 'ab€'.repeat(120_000), null]]]));
    });

    largeTest('many pages, blocks and stripes read back', () => expectReadBack(name, variedTable(200_000, 9973)));

    largeTest('3,000 sparse columns read back', async () => {
      const cells = (column) => times(40, (row) => (row === column % 40 ? `v${column}` : null));
      await expectReadBack(
        name,
        makeTable(
          'data',
          times(3000, (column) => [`c${column}`, 'text', cells(column)]),
          7,
        ),
      );
    });
  });

  const named = (names) =>
    makeTable(
      'data',
      names.map((name) => [name, 'text', [name.toWellFormed()]]),
    );

  test.each(['parquet', 'orc'])(
    '%s tells apart names that differ only in case, and replaces what UTF-8 lacks',
    async (name) => {
      const table = named(['a', 'A', 'a_2', '', 'x\0', 'x\ud800', 'é, (b)=c']);
      const { path, renamed } = await writeMade(FORMATS[name], [table]);
      expect((await READERS[name](path)).names).toEqual(['_id', 'a', 'A_3', 'a_2', '_', 'x_', 'x__2', 'é, (b)=c']);
      expect(renamed.map(([from]) => from)).toEqual(['A', '', 'x\0', 'x\ud800']);
    },
  );

  test("Avro's names are identifiers, and one that was allowed keeps its name", async () => {
    const table = named(['a-b', 'a_b', 'a.b', '1st', 'café', '名', '', 'A_B']);
    const { path } = await writeMade(avro, [{ ...table, name: 'string' }]);
    const { names, rows } = READERS.avro(path);
    expect(names).toEqual(['_id', 'a_b_2', 'a_b', 'a_b_3', '_1st', 'cafe', '_x540D_', '_', 'A_B_4']);
    expect(rows).toEqual(table.expected);
  });

  test("ClickHouse reads Parquet's pages as DuckDB does", async () => {
    const { path } = await writeMade(parquet, [varied]);
    expect(readWithClickhouse(path, 'Parquet').rows).toEqual(varied.expected);
  });

  test("Parquet's statistics are the true bounds, so that a filter misses nothing", async () => {
    const repeated = (cells) => times(40, (row) => cells[row % cells.length]);
    const columns = [
      ['whole', 'int64', repeated([2n ** 31n, -(2n ** 32n), null, 1n])],
      ['real', 'double', times(40, (row) => row / 2 - 3)],
      ['text', 'text', repeated(['ab', 'é', 'a', 'z'])],
    ];
    const { path } = await writeMade(parquet, [makeTable('data', columns)]);
    const { rows } = await duckdb(
      `SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata('${path}')`,
    );
    expect(rows).toEqual([
      ['1', '40', 0n],
      ['-4294967296', '2147483648', 10n],
      ['-3.0', '16.5', 0n],
      ['a', 'é', 0n],
    ]);
  });

  largeTest('a Parquet column may outgrow its dictionary, and a file its first row group', async () => {
    const rows = 1_200_000;
    const cells = times(rows, (row) => `k${row % 600_000 < 300_000 ? row % 1000 : row}`);
    const { path } = await writeMade(parquet, [makeTable('data', [['key', 'text', cells]], 50_000)]);
    const wanted = "'k' || CASE WHEN (_id - 1) % 600000 < 300000 THEN (_id - 1) % 1000 ELSE _id - 1 END";
    expect((await duckdb(`SELECT count(*) FROM '${path}' WHERE key = ${wanted}`)).rows).toEqual([[BigInt(rows)]]);
    expect((await duckdb(`SELECT _id FROM '${path}' WHERE key = 'k999999'`)).rows).toEqual([[1_000_000n]]);
    expect((await duckdb(`SELECT num_row_groups FROM parquet_file_metadata('${path}')`)).rows).toEqual([[2n]]);
  });
});

test.each(['parquet', 'avro', 'orc'])('%s compresses unless it is told not to', async (name) => {
  const table = makeTable('data', [['text', 'text', times(500, (row) => `${'the same words '.repeat(9)}${row}`)]]);
  const sizeWith = async (options) => statSync((await writeMade(FORMATS[name], [table], options)).path).size;
  expect(4 * (await sizeWith({}))).toBeLessThan(await sizeWith({ compression: 'none' }));
});

test('a wrong format option is named, with the choices', async () => {
  await expect(parquet.prepare({ compression: 'lzo' })).rejects.toThrow(
    "The `formatOptions.compression` option must be one of 'snappy', 'gzip', 'zstd', 'none', but it is 'lzo'",
  );
  await expect(avro.prepare({ codec: 'toString' })).rejects.toThrow('`formatOptions.codec`');
  await expect(orc.prepare({ codec: 'zlib', compression: 'none' })).rejects.toThrow('give only one');
  await expect(orc.prepare({ delimiter: ';' })).rejects.toThrow(
    'The orc format has no option `formatOptions.delimiter`',
  );
  await expect(arrow.prepare({ compression: 'zstd' })).rejects.toThrow('It has none');
});

test.skipIf(hasZstd)('zstd is refused where Node lacks it', async () => {
  await expect(parquet.prepare({ compression: 'zstd' })).rejects.toMatchObject({ code: 'JSONLANE_NO_ZSTD' });
});
