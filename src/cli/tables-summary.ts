// What the command `tables` says when it is done.
import { shortened } from '../errors/printable.js';
import type { FullReport } from '../tables/write.js';
import { printable } from './printable.js';
import { formatTable } from './table.js';

export const MOST_TABLES = 50;
const MOST_RENAMES = 10;

export const grouped = (count: number): string => count.toLocaleString('en-US');
export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
export const more = (all: readonly unknown[], shown: number): string[] =>
  all.length > shown ? [`  and ${grouped(all.length - shown)} more`] : [];

function escapeOf(format: FullReport['format'], cells: string): string {
  if (format === 'xlsx') return `Stored numbers that Excel would round as text in ${cells}.`;
  if (format !== 'csv' && format !== 'tsv')
    return `Wrote characters that ${format} cannot hold as _xHHHH_ in ${cells}.`;
  return `Put ' before ${cells} that a spreadsheet would run as a formula; --no-escape-formulas turns this off.`;
}

function escapes({ format, escaped, broken }: FullReport): string[] {
  const cells = counted(escaped - broken, 'cell');
  return [
    ...(escaped > broken ? [escapeOf(format, cells)] : []),
    ...(broken > 0
      ? [`Wrote lone surrogates, which UTF-8 cannot hold, as \\uXXXX in ${counted(broken, 'cell')}.`]
      : []),
  ];
}

export function renameLines(renames: FullReport['renames']): string[] {
  const renamed = renames.slice(0, MOST_RENAMES).map(({ table, from, to }) => {
    const place = table === undefined ? 'the table' : `in ${shortened(table, 60)},`;
    return `  ${place} '${shortened(from, 60)}' to '${shortened(to, 60)}'`;
  });
  const heading = renames.length > 0 ? ['Renamed, as the name was taken or not allowed:'] : [];
  return [...heading, ...renamed, ...more(renames, MOST_RENAMES)];
}

/** Printable lines. */
export function summaryOf(report: FullReport): string[] {
  const { tables, skipped, renames } = report;
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  const listed = tables
    .slice(0, MOST_TABLES)
    .map(({ name, file, rows, columns }) => [shortened(name, 60), printable(file), grouped(rows), grouped(columns)]);
  return [
    `Wrote ${counted(rows, 'row')} in ${counted(tables.length, 'table')}:`,
    ...formatTable([['table', 'file', 'rows', 'columns'], ...listed], 2),
    ...more(tables, MOST_TABLES),
    ...(skipped > 0 ? [`Skipped ${counted(skipped, 'bad record')}.`] : []),
    ...escapes(report),
    ...renameLines(renames),
  ];
}
