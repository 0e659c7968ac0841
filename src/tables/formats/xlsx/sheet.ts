// The XML of a table's sheets. Strings stand in their cells, since a table of shared ones would grow without bound.
import type { Table, Vector } from '../../columns.js';
import { cellText, PIECE_LENGTH } from '../cell-text.js';
import type { Changes } from '../format.js';
import { XML_DECLARATION, xmlContent } from '../xml-text.js';
import { SHEET_ROWS } from './survey.js';
import { MAIN_NAMESPACE, Style } from './workbook.js';

const EXCEL_DIGITS = 15;
const DAY_MILLISECONDS = 86_400_000;
const DAYS_BEFORE_1970 = 25_569;

/** Excel shows longer text as ### in the text format. */
const LONGEST_STYLED = 255;

export const SHEET_END = '</sheetData></worksheet>';

/** A, B, … Z, AA, AB… */
function lettersOf(column: number): string {
  return (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

// These give a cell from after its reference.
function textCell(text: string, style = Style.Text): string {
  const styled = text.length <= LONGEST_STYLED ? ` s="${style}"` : '';
  const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : '';
  return `${styled} t="inlineStr"><is><t${space}>${xmlContent(text)}</t></is></c>`;
}

function numberCell(text: string): string {
  const isLongInteger = text.length > 11 && /^-?\d+$/.test(text);
  return `${isLongInteger ? ` s="${Style.Integer}"` : ''}><v>${text}</v></c>`;
}

/** The count of a number's digits without the zeros around them, and the power of ten of the first, plus one. */
function significantDigits(number: string): { digits: number; magnitude: number } {
  const [mantissa, exponent = '0'] = number.replace(/^-/, '').split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first < 0) return { digits: 0, magnitude: 0 };
  let end = all.length;
  while (all[end - 1] === '0') end--;
  return { digits: end - first, magnitude: whole.length - first + Number(exponent) };
}

/** Excel shows 15 digits, and drops the rest once a cell is edited or exported. A double's own last digits are noise. */
function staysNumber(text: string, isDouble: boolean): boolean {
  if (text.length <= EXCEL_DIGITS && !/e/i.test(text)) return true;
  if (/^-?\d+$/.test(text)) return text.replace('-', '').length <= EXCEL_DIGITS;
  const { digits, magnitude } = significantDigits(text);
  return (isDouble || digits <= EXCEL_DIGITS) && magnitude > -307 && magnitude <= 308;
}

function cellWriter(vector: Vector, changes: Changes): (row: number) => string {
  if (vector.type === 'boolean') return (row) => ` t="b"><v>${vector.values[row]}</v></c>`;
  if (vector.type === 'timestamp') {
    return (row) =>
      ` s="${Style.Timestamp}"><v>${Number(vector.values[row]) / DAY_MILLISECONDS + DAYS_BEFORE_1970}</v></c>`;
  }
  const textOf = cellText(vector);
  if (vector.type === 'text' || vector.type === 'json') return (row) => textCell(textOf(row));
  return (row) => {
    const text = textOf(row);
    if (staysNumber(text, vector.type === 'double')) return numberCell(text);
    changes.escaped(1);
    return textCell(text);
  };
}

/** A sheet up to the end of its header, which is frozen. */
export function sheetStart({ columns, rows }: Table, sheet: number, widths: readonly number[]): string {
  const lastRow = Math.min(rows - sheet * SHEET_ROWS, SHEET_ROWS) + 1;
  return [
    `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}"><dimension ref="A1:${lettersOf(columns.length - 1)}${lastRow}"/>`,
    '<sheetViews><sheetView workbookViewId="0">',
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>',
    '</sheetView></sheetViews><cols>',
    ...widths.map((width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`),
    '</cols><sheetData><row r="1">',
    ...columns.map(({ name }, index) => `<c r="${lettersOf(index)}1"${textCell(name, Style.Header)}`),
    '</row>',
  ].join('');
}

/** The rows of all of a table's sheets, in pieces. A null stands between one sheet and the next. */
export async function* sheetRows(table: Table, changes: Changes): AsyncGenerator<string | null, void> {
  const letters = table.columns.map((_, index) => lettersOf(index));
  let text = '';
  let number = 1;
  for await (const { rows, vectors } of table.batches()) {
    const cells = vectors.map((vector) => cellWriter(vector, changes));
    for (let row = 0; row < rows; row++) {
      if (text.length >= PIECE_LENGTH || number > SHEET_ROWS) {
        yield text;
        text = '';
      }
      if (number > SHEET_ROWS) {
        yield null;
        number = 1;
      }
      text += `<row r="${++number}">`;
      for (let column = 0; column < cells.length; column++) {
        if (vectors[column].present[row]) text += `<c r="${letters[column]}${number}"${cells[column](row)}`;
      }
      text += '</row>';
    }
  }
  yield text;
}
