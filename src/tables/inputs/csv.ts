// CSV and TSV as lines of JSON: an object for each row, with the header's names as its keys.
import type { JsonError } from '../../errors/json-error.js';
import { OnFault } from '../../native/splitter.js';
import { legalNames } from '../formats/legal-names.js';
import { findDialect, SAMPLE_LENGTH } from './csv-dialect.js';
import { type Dialect, isBlank, type Row, readRow } from './csv-rows.js';
import {
  type Converter,
  countLineBreaks,
  type InputSettings,
  LONGEST_ITEM,
  PIECE_LENGTH,
  type SourceText,
} from './source-text.js';

/** Excel's way to name the delimiter. It adds delimiters to the line when it saves the file again. */
const SEP_LINE = /^"?sep=([^\r\n])"?\1*(?:\r\n?|\n|$)/i;

/** JSON's own literals, so `007` and `+1` are text. An exponent follows one digit, so a code such as `12E34` is too. */
const LITERAL = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|-?\d(?:\.\d+)?[eE][+-]?\d{1,3}|true|false)$/;
/** Where semicolons separate cells, a point may well separate thousands. */
const MAYBE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

const QUOTE_FAULTS = {
  unclosed: ['UNEXPECTED_END', 'A cell starts with a quote that is never closed'],
  textAfterQuote: ['INVALID_STRING', 'A cell goes on after its closing quote; a quote inside quotes must be doubled'],
} as const;

const TITLE =
  'The first line names too few of the columns, so it looks like a title. Remove what stands above the header; or, if there is only one column, set `inputOptions.delimiter` to a character that the file lacks';

interface Header {
  /** Each as JSON, with its colon. */
  readonly keys: readonly string[];
  readonly isNamed: readonly boolean[];
  /** A program that quotes everything writes `""` for nothing. */
  readonly quotesAll: boolean;
}

function headerOf({ cells, quotedCells }: Row): Header {
  const given = cells.map((cell) => cell?.trim() ?? '');
  const legal = (name: string, index: number): string => name || `column_${index + 1}`;
  const names = legalNames(given.map(legal), { legal: (name) => name, isCaseBlind: false });
  return {
    keys: names.map((name) => `${JSON.stringify(name)}:`),
    isNamed: given.map(Boolean),
    quotesAll: quotedCells === cells.length,
  };
}

export class CsvConverter implements Converter {
  skipped = 0;
  private records = 0;
  private dialect: Dialect | undefined;
  private header: Header | undefined;
  private hasTitle = false;
  private json = '';

  constructor(
    private readonly source: SourceText,
    private readonly format: 'csv' | 'tsv',
    private delimiter: string | undefined,
    private readonly settings: InputSettings,
  ) {}

  *convert(): Generator<string> {
    const { source } = this;
    this.dialect ??= this.begin();
    const { text, isLast } = source;
    let at = 0;
    while (this.dialect && at < text.length) {
      const row = readRow(text, at, this.dialect, isLast);
      if (!row) break;
      const error = isBlank(row) ? undefined : this.take(row, this.dialect);
      // Also before a skipped row, so that `onError` hears of faults in their order.
      if (error || this.json.length >= PIECE_LENGTH) yield this.takeJson();
      if (error) this.skip(error, text.slice(at, row.end));
      this.json += row.quotedCells === 0 ? '\n' : '\n'.repeat(countLineBreaks(text.slice(at, row.end)));
      at = row.end;
    }
    yield this.takeJson();
    source.drop(at);
    if (source.text.length > LONGEST_ITEM) {
      throw source.errorAt(0, 'SIZE_LIMIT', `A row is over ${LONGEST_ITEM} characters long; is a quote left open?`);
    }
  }

  private takeJson(): string {
    const { json } = this;
    this.json = '';
    return json;
  }

  private begin(): Dialect | undefined {
    const { source } = this;
    if (!source.isLast && !source.isCutShort && source.text.length < 2 * SAMPLE_LENGTH) return undefined;
    const named = SEP_LINE.exec(source.text);
    if (named) {
      this.delimiter ??= named[1];
      this.json += '\n';
      source.drop(named[0].length);
    }
    const finding = findDialect(source.text, source.isLast, this.delimiter, this.format === 'csv' ? ',' : '\t');
    this.hasTitle = finding?.hasTitle ?? false;
    return finding?.dialect;
  }

  /** Converts a row, or gives what is wrong with it. A fault of the header is thrown. */
  private take(row: Row, { delimiter }: Dialect): JsonError | undefined {
    const { header } = this;
    const { cells, starts, fault } = row;
    if (!header) {
      if (fault) throw this.quoteError(row, fault);
      if (this.hasTitle) throw this.source.errorAt(starts[0], 'UNEXPECTED_TOKEN', TITLE);
      this.header = headerOf(row);
      return undefined;
    }
    const record = this.records++;
    const { keys, isNamed, quotesAll } = header;
    if (fault) return this.quoteError(row, fault, record);
    if (cells.length > keys.length && cells.slice(keys.length).some(Boolean)) {
      const reason = `A row has ${cells.length} cells, but the header has ${keys.length}; a cell that holds the delimiter needs quotes`;
      return this.source.errorAt(starts[keys.length], 'UNEXPECTED_TOKEN', reason, '', record);
    }
    const isQuoted = (index: number): boolean => this.source.text[starts[index]] === '"';
    // Beside a number without quotes, one with them is meant as text: a version, or a code.
    const quotesText = row.quotedCells > 0 && cells.some((cell, at) => cell && !isQuoted(at) && LITERAL.test(cell));
    let members = '';
    for (let index = 0; index < keys.length; index++) {
      const cell = quotesAll ? cells[index] || null : (cells[index] ?? null);
      if (cell === null && !isNamed[index]) continue;
      const mayBeLiteral = cell !== null && !(quotesText && isQuoted(index));
      const isLiteral = mayBeLiteral && LITERAL.test(cell) && !(delimiter === ';' && MAYBE_THOUSANDS.test(cell));
      members += (members && ',') + keys[index] + (isLiteral ? cell : JSON.stringify(cell));
    }
    this.json += `{${members}}`;
    return undefined;
  }

  private quoteError({ starts }: Row, fault: keyof typeof QUOTE_FAULTS, record?: number): JsonError {
    const [code, reason] = QUOTE_FAULTS[fault];
    return this.source.errorAt(starts[starts.length - 1], code, reason, '', record);
  }

  private skip(error: JsonError, text: string): void {
    const { onFault, onError } = this.settings;
    if (onFault === OnFault.Stop) throw error;
    onError?.(error, text.replace(/\r?\n$|\r$/, ''));
    this.skipped++;
  }
}
