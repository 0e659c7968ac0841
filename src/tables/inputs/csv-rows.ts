// Cuts CSV into rows and cells: RFC 4180, with any delimiter and any kind of line break. The parsers at hand cannot
// give a fault's column, or go on after a quote that never closes.

export interface Dialect {
  readonly delimiter: string;
  /** Whether spaces around a cell are only layout. */
  readonly isPadded: boolean;
}

export interface Row {
  /** Null for a cell that is empty and has no quotes. */
  readonly cells: (string | null)[];
  /** Where each cell starts. */
  readonly starts: number[];
  quotedCells: number;
  /** After the line break. After a fault, that is the first line break after the start of the last cell. */
  end: number;
  /** What is wrong with the quotes of the last cell. */
  fault: 'unclosed' | 'textAfterQuote' | undefined;
}

const QUOTE = 0x22;
const SPACE = 0x20;
const LF = 0x0a;
const CR = 0x0d;

/** The first `delimiter` or line break from `start` on, or the end of the text. */
function cellEnd(text: string, start: number, delimiter: number): number {
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === delimiter || code === LF || code === CR) break;
  }
  return at;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

function afterSpaces(text: string, start: number, delimiter: number): number {
  let at = start;
  while (text.charCodeAt(at) === SPACE && delimiter !== SPACE) at++;
  return at;
}

/** Ends the row with the line break at `at`, unless more text could change that. */
function ended(row: Row, text: string, at: number, isLast: boolean): Row | undefined {
  const isCr = text.charCodeAt(at) === CR;
  if (!isLast && at + (isCr ? 1 : 0) >= text.length) return undefined;
  row.end = Math.min(at + (isCr && text.charCodeAt(at + 1) === LF ? 2 : 1), text.length);
  return row;
}

/** The row at `start`, or undefined if it takes more text to tell. A quote inside a cell without quotes is text. */
export function readRow(text: string, start: number, dialect: Dialect, isLast: boolean): Row | undefined {
  const delimiter = dialect.delimiter.charCodeAt(0);
  const row: Row = { cells: [], starts: [], quotedCells: 0, end: start, fault: undefined };
  for (let at = start; ; at++) {
    if (dialect.isPadded) at = afterSpaces(text, at, delimiter);
    row.starts.push(at);
    let isQuoted = false;
    if (text.charCodeAt(at) === QUOTE) {
      const closing = closingQuote(text, at);
      const end = closing < 0 ? text.length : afterSpaces(text, closing + 1, delimiter);
      if (end === text.length && !isLast) return undefined;
      isQuoted = closing >= 0 && cellEnd(text.slice(end, end + 1), 0, delimiter) === 0;
      if (isQuoted) {
        row.cells.push(text.slice(at + 1, closing).replaceAll('""', '"'));
        row.quotedCells++;
        at = end;
      } else if (dialect.delimiter !== '\t') {
        // With tabs, many programs quote nothing, so a cell may well start with a quote.
        row.fault = closing < 0 ? 'unclosed' : 'textAfterQuote';
        return ended(row, text, cellEnd(text, at, LF), isLast);
      }
    }
    if (!isQuoted) {
      const end = cellEnd(text, at, delimiter);
      row.cells.push((dialect.isPadded ? text.slice(at, end).trimEnd() : text.slice(at, end)) || null);
      at = end;
    }
    if (text.charCodeAt(at) !== delimiter) return ended(row, text, at, isLast);
  }
}

/** A blank line, a spreadsheet's empty row, or the Ctrl-Z with which DOS ends a file. */
export function isBlank({ cells, fault }: Row): boolean {
  if (fault) return false;
  if (cells.length === 1) return cells[0] === null || (cells[0] !== '' && (!cells[0].trim() || cells[0] === '\x1a'));
  return cells.every((cell) => !cell);
}
