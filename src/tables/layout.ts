// Settles the tables' names, columns and types, once the whole input has been seen.
import { toEscape } from '../errors/printable.js';
import { COLUMN_TYPES, type Plan } from '../native/cells.js';
import { CellKind, OwnColumn, type Path } from '../native/shredder.js';
import type { Column, ColumnType } from './columns.js';
import { legalNames, type NameRules } from './formats/legal-names.js';
import { INDEX_FIELD, type TableSettings } from './settings.js';

/** Stands for the key of a row that is not an object. */
const VALUE_KEY = 'value';

const RULES: NameRules = { legal: (name) => name.replace(/\p{Cs}/gu, toEscape), isCaseBlind: false };

const INTEGERS = CellKind.Integer | CellKind.WideInteger;
const NUMBERS = INTEGERS | CellKind.LongInteger | CellKind.Fraction | CellKind.LongFraction;
const CONTAINERS = CellKind.Json | CellKind.EmptyObject | CellKind.EmptyArray;

/** The narrowest first, each with the cells that it holds. */
const TYPES: [ColumnType, number][] = [
  ['boolean', CellKind.Boolean],
  ['int64', INTEGERS],
  ['double', CellKind.Integer | CellKind.Fraction],
  ['decimal', NUMBERS],
  ['text', ~CONTAINERS],
];

export interface Rename {
  /** The table whose column it is, unless it is a table's own name. */
  readonly table: string | undefined;
  readonly from: string;
  readonly to: string;
}

export interface Layout {
  readonly name: string;
  readonly rows: number;
  readonly parent: number | undefined;
  readonly columns: readonly Column[];
  readonly plan: Plan;
  /** Where the records have its rows, and each of its columns but for our own. */
  readonly paths: { readonly rows: Path; readonly columns: readonly (Path | undefined)[] };
  /** The cells whose lone surrogates become escapes in UTF-8. */
  readonly brokenCells: number;
}

/** A column, and where it is on the cell tape. */
type Draft = Column & { readonly source: number };

function typeOf({ kinds }: Path, { stringifyValues }: TableSettings): ColumnType {
  const present = kinds & ~CellKind.Null;
  if (present & CONTAINERS) return 'json';
  if (present === 0 || stringifyValues) return 'text';
  return TYPES.find(([, held]) => (present & ~held) === 0)?.[0] ?? 'text';
}

/** A null, `{}` or `[]` needs no column where the same key has columns or a table, which then show that it is empty. */
function needsColumn({ kinds, children }: Path, { includeNulls }: TableSettings): boolean {
  let shown = children.length > 0 || !includeNulls ? CellKind.Null : 0;
  if (children.some(({ isRows }) => isRows)) shown |= CellKind.EmptyArray;
  if (children.some(({ isRows }) => !isRows)) shown |= CellKind.EmptyObject;
  return (kinds & ~shown) !== 0;
}

/** The keys from a table's row. */
function keysTo(path: Path): string[] {
  const keys = [];
  for (let at = path; !at.isRows; at = at.parent as Path) keys.push(at.key);
  return keys.length === 0 ? [VALUE_KEY] : keys.reverse();
}

function ownColumns({ parent, tableRows }: Path, settings: TableSettings): Draft[] {
  const own = (source: OwnColumn, name: string, type: ColumnType, longest: number): Draft => {
    return { source, name, type, isNullable: false, longest };
  };
  const digits = (count: number): number => String(count).length;
  const id = (source: OwnColumn, name: string, rows: number): Draft =>
    settings.ids === 'sequence' ? own(source, name, 'int64', digits(rows)) : own(source, name, 'text', 36);

  const columns = [id(OwnColumn.Id, settings.idField, tableRows)];
  if (parent) {
    columns.push(id(OwnColumn.Parent, settings.parentField, parent.tableRows));
    columns.push(own(OwnColumn.Index, INDEX_FIELD, 'int64', digits(tableRows)));
  }
  if (settings.timestampField) columns.push(own(OwnColumn.Timestamp, settings.timestampField, 'timestamp', 24));
  return columns;
}

function dataColumn(path: Path, settings: TableSettings): Draft {
  const type = typeOf(path, settings);
  return {
    source: path.column,
    name: keysTo(path).join(settings.separator),
    type,
    isNullable: path.values < path.tableRows,
    longest: type === 'json' ? Math.max(path.longest + 2, path.longestEscaped) : path.longest,
  };
}

/** A layout for each table, by its number, and the names that had to change. */
export function layOut(paths: readonly Path[], settings: TableSettings): [Layout[], Rename[]] {
  const renames: Rename[] = [];
  const distinct = (wanted: string[], table?: string): string[] => {
    const names = legalNames(wanted, RULES);
    for (const [at, to] of names.entries()) if (to !== wanted[at]) renames.push({ table, from: wanted[at], to });
    return names;
  };

  const roots = paths.filter(({ isRows }) => isRows);
  const wanted: string[] = [];
  for (const { parent } of roots) {
    wanted.push(parent ? [wanted[parent.table], ...keysTo(parent)].join(settings.separator) : settings.name);
  }
  const withColumns: Path[][] = roots.map(() => []);
  for (const path of paths) if (path.column > 0) withColumns[path.table][path.column - OwnColumn.Count] = path;

  const layouts = distinct(wanted).map((name, table): Layout => {
    const root = roots[table];
    const kept = withColumns[table].filter((path) => needsColumn(path, settings));
    const drafts = [...ownColumns(root, settings), ...kept.map((path) => dataColumn(path, settings))];
    const names = distinct(
      drafts.map((draft) => draft.name),
      name,
    );
    const places = new Uint32Array(OwnColumn.Count + withColumns[table].length).fill(drafts.length);
    for (const [place, { source }] of drafts.entries()) places[source] = place;
    return {
      name,
      rows: root.tableRows,
      parent: root.parent?.table,
      columns: drafts.map(({ type, isNullable, longest }, at) => ({ name: names[at], type, isNullable, longest })),
      plan: { places, types: Uint8Array.from(drafts, ({ type }) => COLUMN_TYPES.indexOf(type)) },
      paths: { rows: root, columns: drafts.map(({ source }) => withColumns[table][source - OwnColumn.Count]) },
      brokenCells: kept.reduce((sum, path) => sum + (path.kinds & CONTAINERS ? 0 : path.brokenValues), 0),
    };
  });
  return [layouts, renames];
}
