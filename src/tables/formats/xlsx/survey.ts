// Reads a table once before any of it is written: for Excel's limits, the widths of columns and the size of sheets.
import { columnsOf } from '../../../errors/excerpt.js';
import { failure } from '../../../errors/failure.js';
import { shortened } from '../../../errors/printable.js';
import type { Batch, Table } from '../../columns.js';
import { cellText } from '../cell-text.js';

/** Excel's 1,048,576, less the header. */
export const SHEET_ROWS = 2 ** 20 - 1;
const MOST_COLUMNS = 16_384;
const LONGEST_CELL = 32_767;

const SAMPLE_ROWS = 100;
const NARROWEST = 8;
const WIDEST = 60;
/** The markup around a cell or a row, with a number in it, is shorter than this. */
const MARKUP_BYTES = 100;
/** A byte of text becomes at most `_xHHHH_`. */
const ESCAPE_BYTES = 7;

export interface Survey {
  /** In characters. */
  readonly widths: readonly number[];
  /** For each sheet that the table needs, a bound on the bytes of its rows. */
  readonly sheetBytes: readonly number[];
}

function beyondExcel(table: Table, what: string): Error {
  return failure('JSONLANE_FORMAT_LIMIT', `The table '${shortened(table.name)}' does not fit an Excel sheet: ${what}`);
}

function checkHeader(table: Table): void {
  const { columns } = table;
  if (columns.length > MOST_COLUMNS) {
    throw beyondExcel(
      table,
      `it has ${columns.length} columns, and the limit is ${MOST_COLUMNS}. Lower \`flattenDepth\``,
    );
  }
  const long = columns.find(({ name }) => name.length > LONGEST_CELL);
  if (long) throw beyondExcel(table, `the name '${shortened(long.name)}' is over ${LONGEST_CELL} characters long`);
}

function checkCells(table: Table, { rows, vectors }: Batch, rowsBefore: number): void {
  vectors.forEach((vector, index) => {
    const { name, longest } = table.columns[index];
    if (longest <= LONGEST_CELL || !('offsets' in vector)) return;
    const { offsets, bytes } = vector;
    for (let row = 0; row < rows; row++) {
      if (offsets[row + 1] - offsets[row] <= LONGEST_CELL) continue;
      const { length } = bytes.toString('utf8', offsets[row], offsets[row + 1]);
      if (length <= LONGEST_CELL) continue;
      const place = `row ${rowsBefore + row + 1} of the column '${shortened(name)}'`;
      const help = vector.type === 'json' ? "Try `arrays: 'separate'`, or another format" : 'Use another format';
      throw beyondExcel(table, `${place} has ${length} characters, and a cell holds ${LONGEST_CELL}. ${help}`);
    }
  });
}

function widthOf(text: string): number {
  return [...text.slice(0, WIDEST)].reduce((width, character) => width + columnsOf(character), 0);
}

/** Samples each batch's first rows and its last, where ids are longest. */
function widen(widths: number[], { rows, vectors }: Batch): void {
  vectors.forEach((vector, index) => {
    if (widths[index] >= WIDEST) return;
    const textOf = cellText(vector);
    for (let sample = 0; sample < Math.min(rows, SAMPLE_ROWS); sample++) {
      const row = sample === SAMPLE_ROWS - 1 ? rows - 1 : sample;
      if (vector.present[row]) widths[index] = Math.max(widths[index], widthOf(textOf(row)));
    }
  });
}

function mostBytesOf({ rows, vectors }: Batch): number {
  let bytes = rows * MARKUP_BYTES;
  for (const vector of vectors) {
    for (let row = 0; row < rows; row++) bytes += vector.present[row] * MARKUP_BYTES;
    if ('offsets' in vector) bytes += vector.offsets[rows] * ESCAPE_BYTES;
  }
  return bytes;
}

export async function survey(table: Table): Promise<Survey> {
  checkHeader(table);
  const widths = table.columns.map(({ name }) => Math.max(NARROWEST, widthOf(name) + 1));
  const sheetBytes = Array<number>(Math.max(1, Math.ceil(table.rows / SHEET_ROWS))).fill(0);
  let rows = 0;
  for await (const batch of table.batches()) {
    checkCells(table, batch, rows);
    widen(widths, batch);
    const bytes = mostBytesOf(batch);
    for (let sheet = Math.floor(rows / SHEET_ROWS); sheet * SHEET_ROWS < rows + batch.rows; sheet++) {
      sheetBytes[sheet] += bytes;
    }
    rows += batch.rows;
  }
  return { widths: widths.map((width) => Math.min(width + 2, WIDEST)), sheetBytes };
}
