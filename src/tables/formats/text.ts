// CSV, TSV, JSON and NDJSON. The engine writes their rows, straight from the cell tape.
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { type CsvStyle, csvRenderer, jsonRenderer, QUOTINGS, rowOfTexts } from '../../native/cells.js';
import { badOption, oneOf, trueOrFalse } from '../../parse/settings.js';
import { ignore } from '../../stream/chunks.js';
import type { TableSettings } from '../settings.js';
import type { ShreddedTable } from '../shredded-table.js';
import type { Changes, Output, Writer } from './format.js';
import { refuseOtherOptions } from './format-options.js';

export type TextFormat = 'csv' | 'tsv' | 'json' | 'ndjson';

type Options = Readonly<Record<string, unknown>>;

/** A table's text. A piece's memory may be used again for the one after the next. */
type Printer = (table: ShreddedTable, changes: Changes) => AsyncIterable<Buffer>;

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

function delimiterOf(value: unknown): string {
  if (typeof value === 'string' && /^[\0-\x7f]$/.test(value) && /[^a-z\d+\-."'\r\n]/i.test(value)) return value;
  const wanted = 'one ASCII character other than a letter, a digit, a sign, a point, a quote or a line break';
  throw badOption('formatOptions.delimiter', wanted, value);
}

function csvPrinter(format: TextFormat, options: Options, settings: TableSettings): Printer {
  refuseOtherOptions(format, options, ['delimiter', 'quoting', 'lineEnding', 'bom', 'compression']);
  const { delimiter = format === 'tsv' ? '\t' : ',', quoting = 'minimal', lineEnding = 'lf', bom = false } = options;
  const style: CsvStyle = {
    delimiter: delimiterOf(delimiter),
    quoting: oneOf('formatOptions.quoting', quoting, QUOTINGS),
    hasReturns: oneOf('formatOptions.lineEnding', lineEnding, ['lf', 'crlf']) === 'crlf',
    escapesFormulas: settings.escapeFormulas,
  };
  const hasMark = trueOrFalse('formatOptions.bom', bom);
  const render = csvRenderer(style);

  return async function* (table, changes) {
    const [names, plan] = rowOfTexts(table.columns.map(({ name }) => name));
    const [, header, , escapedNames] = render(names, plan, 1, Buffer.alloc(0));
    changes.escaped(escapedNames);
    if (hasMark) yield BYTE_ORDER_MARK;
    yield header;
    for await (const { bytes, escaped } of table.text(render)) {
      changes.escaped(escaped);
      yield bytes;
    }
  };
}

function jsonPrinter(format: TextFormat, options: Options, settings: TableSettings): Printer {
  refuseOtherOptions(format, options, ['compression']);
  const isArray = format === 'json';
  const style = { hasNulls: settings.includeNulls, hasCommas: isArray, quotesLongFractions: false };

  return async function* (table) {
    const names = table.columns.map(({ name }) => name);
    let isFirst = true;
    for await (const { bytes } of table.text(jsonRenderer(names, style))) {
      if (isArray && isFirst) bytes.write('[');
      isFirst = false;
      yield bytes;
    }
    if (isArray) yield Buffer.from(isFirst ? '[]\n' : '\n]\n');
  };
}

/** Each piece is written while the next is made. */
async function writeAll(pieces: AsyncIterable<Buffer>, output: Output): Promise<void> {
  let writing: Promise<void> | undefined;
  for await (const piece of pieces) {
    await writing;
    writing = output.write(piece);
    writing.catch(ignore); // it is awaited only after the next piece
  }
  await writing;
}

async function* copies(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const piece of pieces) yield Buffer.from(piece);
}

export function prepareText(
  format: TextFormat,
  options: Options,
  settings: TableSettings,
): { extension: string; write: Writer<ShreddedTable> } {
  const print = (format === 'csv' || format === 'tsv' ? csvPrinter : jsonPrinter)(format, options, settings);
  if (oneOf('formatOptions.compression', options.compression ?? 'none', ['none', 'gzip']) === 'none')
    return { extension: format, write: ([table], output, changes) => writeAll(print(table, changes), output) };
  return {
    extension: `${format}.gz`,
    write: ([table], output, changes) =>
      pipeline(copies(print(table, changes)), createGzip({ chunkSize: 1 << 18 }), (packed) => writeAll(packed, output)),
  };
}
