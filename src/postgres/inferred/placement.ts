// Says which table and column of the database takes each of the input's. A name alone cannot tell, since `a.b` and
// `a_b` would have the same, so each has a comment with its place in the records. Users' databases keep these comments.
import { failure } from '../../errors/failure.js';
import { shortened } from '../../errors/printable.js';
import { OwnColumn } from '../../native/shredder.js';
import { spelt } from '../../tables/excess.js';
import { legalNames, type NameRules } from '../../tables/formats/legal-names.js';
import { COLUMN_NAMES, MOST_COLUMNS, TABLE_NAMES } from '../../tables/formats/sql/layout.js';
import type { ShreddedTable } from '../../tables/shredded-table.js';
import { type FoundColumn, type FoundTable, needTable } from '../catalog.js';
import { named } from '../errors.js';

const MARK = 'jsonlane: ';

export interface Placed<Found> {
  readonly name: string;
  /** Our own columns have none. */
  readonly comment: string;
  /** Unless it is yet to be made. */
  readonly found: Found | undefined;
}

export interface PlacedTable extends Placed<FoundTable> {
  readonly source: ShreddedTable;
  readonly columns: readonly Placed<FoundColumn>[];
}

export const isMarked = ({ comment }: { comment: string }): boolean => comment.startsWith(MARK);

/** How the comment starts on each table of the load of this name. */
export const familyMark = (name: string): string => `${MARK}${JSON.stringify(name)} `;

export const tableNames = (wanted: readonly string[]): string[] => legalNames(wanted, TABLE_NAMES);

/** Each goes to what has its comment, or else to what has its name and no comment of ours, or else gets a free name. */
function place<Found extends FoundTable | FoundColumn>(
  wanted: readonly { name: string; comment: string }[],
  existing: readonly Found[],
  rules: NameRules,
): Placed<Found>[] {
  const marked = new Map(existing.filter(isMarked).map((found) => [found.comment, found]));
  const byName = new Map(existing.map((found) => [found.name, found]));
  const taken = existing.filter(isMarked).map(({ name }) => name);
  const others = wanted.filter(({ comment }) => !marked.has(comment)).map(({ name }) => name);
  const names = legalNames([...taken, ...others], rules);
  let next = taken.length;
  return wanted.map(({ comment }) => {
    const name = marked.get(comment)?.name ?? names[next++];
    return { name, comment, found: byName.get(name) };
  });
}

/** The greatest `flattenDepth` at which a table's columns would fit. */
function fittingDepth({ paths }: ShreddedTable): number {
  let ends = paths.columns.flatMap((path) => path ?? []);
  let depth = Math.max(...ends.map((path) => path.depth));
  do {
    depth--;
    ends = [...new Set(ends.map((path) => (path.depth > depth && path.parent) || path))];
  } while (depth > paths.rows.depth && ends.length > MOST_COLUMNS - OwnColumn.Count);
  return Math.max(depth, 0);
}

function needRoom({ name, source, columns, found }: PlacedTable): void {
  const count = (found?.columns.length ?? 0) + columns.filter((column) => !column.found).length;
  if (count <= MOST_COLUMNS) return;
  const last = columns.filter((column) => !column.found)[MOST_COLUMNS - (found?.columns.length ?? 0)];
  throw failure(
    'JSONLANE_TOO_MANY_COLUMNS',
    `Table ${named(name)} would have ${count.toLocaleString('en-US')} columns, and PostgreSQL allows 1,600; the first ` +
      `too many is ${named(last.name)}. Pass \`flattenDepth: ${fittingDepth(source)}\` to keep what is deeper as JSON`,
  );
}

/** Refuses a table that is there and is not this load's to change. */
export function needOwn(found: FoundTable, family: string): void {
  needTable(found);
  if (!isMarked(found) || found.comment.startsWith(family)) return;
  const owner = shortened(found.comment.slice(MARK.length));
  throw failure(
    'JSONLANE_TABLE_EXISTS',
    `Table ${named(found.name)} belongs to another load (${owner}). Pass another \`name\``,
  );
}

/** A child table's name comes from a key in the records, which must not choose a stranger to be emptied or dropped. */
export function needChild(found: FoundTable, parentField: string): void {
  if (isMarked(found) || found.columns.some(({ name }) => name === parentField)) return;
  throw failure(
    'JSONLANE_TABLE_EXISTS',
    `Table ${named(found.name)} has the name of one of this load's child tables, but is none. Pass another \`name\``,
  );
}

export function placeTables(
  tables: readonly ShreddedTable[],
  existing: readonly FoundTable[],
  family: string,
): PlacedTable[] {
  const wanted = tables.map(({ name, paths }) => ({ name, comment: family + spelt(paths.rows) }));
  return place(wanted, existing, TABLE_NAMES).map((table, index) => {
    const source = tables[index];
    const columns = source.columns.map(({ name }, at) => {
      const path = source.paths.columns[at];
      return { name, comment: path ? MARK + spelt(path) : '' };
    });
    const placed = { ...table, source, columns: place(columns, table.found?.columns ?? [], COLUMN_NAMES) };
    needRoom(placed);
    return placed;
  });
}
