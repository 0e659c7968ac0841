// What the command `load` says when it is done.
import { shortened } from '../errors/printable.js';
import type { LoadReport } from '../postgres/options.js';
import type { Rename } from '../tables/layout.js';
import { printable } from './printable.js';
import { formatTable } from './table.js';
import { counted, grouped, MOST_TABLES, more, renameLines } from './tables-summary.js';

export interface Outcome extends LoadReport {
  /** Of an embedded database. */
  folder: string | undefined;
  skipped?: number;
  renames?: Rename[];
}

/** Printable lines. */
export function summaryOf({ tables, timings, sql, folder, skipped = 0, renames = [] }: Outcome): string[] {
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  const listed = tables.slice(0, MOST_TABLES).map((table) => [shortened(table.name), grouped(table.rows)]);
  const stages = Object.entries(timings).map(([stage, time]) => `${stage} ${(time / 1000).toFixed(2)} s`);
  const isDry = sql !== undefined;
  return [
    `${isDry ? 'Would send' : 'Loaded'} ${counted(rows, 'row')} ${isDry ? 'to' : 'into'} ${counted(tables.length, 'table')}:`,
    ...formatTable([['table', 'rows'], ...listed]),
    ...more(tables, MOST_TABLES),
    ...(skipped > 0 ? [`Skipped ${counted(skipped, 'bad record')}.`] : []),
    ...renameLines(renames),
    `Time: ${stages.join(', ')}.`,
    ...(folder && !isDry ? [`The database is embedded (PGlite), in the folder ${printable(folder)}`] : []),
  ];
}
