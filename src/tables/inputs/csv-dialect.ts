// Finds out how a CSV file is written, from its first rows.
import { type Dialect, isBlank, type Row, readRow } from './csv-rows.js';

export const SAMPLE_LENGTH = 1 << 16;
const SAMPLE_ROWS = 50;
const MOST_TITLE_ROWS = 5;

/** Of two that fit equally well the earlier wins: commas and bars are common in text, tabs and semicolons less so. */
const DELIMITERS = ['\t', ';', ',', '|'];

export interface Finding {
  readonly dialect: Dialect;
  /** Whether the first row is a title, with a table further down. */
  readonly hasTitle: boolean;
}

/** The first row, however long, and those after it in the sample, which does not depend on how the text arrived. */
function sampleRows(text: string, dialect: Dialect, isLast: boolean): Row[] {
  const rows: Row[] = [];
  const sample = text.slice(0, SAMPLE_LENGTH);
  for (let at = 0; at < text.length && rows.length < SAMPLE_ROWS; ) {
    const row: Row | undefined =
      rows.length === 0
        ? readRow(text, at, dialect, isLast)
        : readRow(sample, at, dialect, isLast && text.length < SAMPLE_LENGTH);
    if (!row) break;
    if (!isBlank(row)) rows.push(row);
    at = row.end;
  }
  return rows;
}

/** The share of the rows that have as many cells as the first. */
function agreement(rows: readonly Row[]): number {
  return rows.filter(({ cells, fault }) => !fault && cells.length === rows[0].cells.length).length / rows.length;
}

function startsWithTitle(rows: readonly Row[]): boolean {
  const header = rows.findIndex(({ cells }) => cells.slice(1).some(Boolean));
  return header > 0 && header <= MOST_TITLE_ROWS && rows.length > header + 1 && agreement(rows.slice(header)) >= 0.75;
}

/** Headings over groups of columns: half the names are missing, and the next row has words in every cell. */
function startsWithHeadings([first, second]: readonly Row[]): boolean {
  if (!second?.cells.every((cell) => cell && !/^-?\d/.test(cell))) return false;
  const missing = first.cells.slice(0, second.cells.length).filter((cell) => !cell).length;
  return missing >= Math.max(2, second.cells.length / 2);
}

function isPadded(text: string, { starts, cells }: Row): boolean {
  if (starts.length < 2) return false;
  return starts.slice(1).every((start) => text[start] === ' ') || cells.every((cell) => cell?.endsWith(' '));
}

/**
 * @param delimiter the one to use, if it is known
 * @param usual the one that the format's name stands for
 * @returns undefined if the text does not hold a whole row yet
 */
export function findDialect(
  text: string,
  isLast: boolean,
  delimiter: string | undefined,
  usual: string,
): Finding | undefined {
  const trials = (delimiter === undefined ? DELIMITERS : [delimiter]).map((delimiter) => ({
    delimiter,
    rows: sampleRows(text, { delimiter, isPadded: false }, isLast),
  }));
  if (!isLast && trials.some(({ rows }) => rows.length === 0)) return undefined;
  const splitting = trials.filter(({ rows }) => rows[0]?.cells.length > 1 && !rows[0].fault);
  const tabs = usual === '\t' ? splitting.find(({ delimiter }) => delimiter === usual) : undefined;
  // A header that splits into many cells says more than a few ragged rows do.
  const score = ({ rows }: { rows: Row[] }): number => agreement(rows) * rows[0].cells.length;
  const best = tabs ?? splitting.sort((a, b) => score(b) - score(a))[0];
  return {
    dialect: {
      delimiter: best?.delimiter ?? delimiter ?? usual,
      isPadded: best ? isPadded(text, best.rows[0]) : false,
    },
    hasTitle: (best ? [best] : trials).some(({ rows }) => startsWithTitle(rows) || startsWithHeadings(rows)),
  };
}
