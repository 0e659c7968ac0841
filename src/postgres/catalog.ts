// What the database has already. A table is looked for where CREATE TABLE would put it, and in no other schema.
import { failure } from '../errors/failure.js';
import type { Session } from './connection/session.js';
import { named } from './errors.js';
import { literal, quoted, relation } from './sql.js';

export interface FoundColumn {
  readonly name: string;
  readonly type: string;
  readonly comment: string;
  /** The SQL of the value that it gets by itself, or ''. */
  readonly fallback: string;
}

export interface FoundTable {
  readonly name: string;
  /** pg_class.relkind. Indexes, sequences and views take their names from the same stock as tables. */
  readonly kind: string;
  readonly comment: string;
  readonly columns: FoundColumn[];
}

const IS_HERE = 'c.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema)';

const textArray = (texts: readonly string[]): string => `ARRAY[${texts.map(literal).join(', ')}]::text[]`;

/** The tables of these names, and those whose comment starts with `commentStart`. */
export async function findTables(
  session: Session,
  names: readonly string[],
  commentStart?: string,
): Promise<Map<string, FoundTable>> {
  const isMarked = commentStart === undefined ? 'false' : `starts_with(d.description, ${literal(commentStart)})`;
  const rows = await session.ask(
    `SELECT c.relname::text, c.relkind::text, coalesce(d.description, ''), coalesce(attname::text, ''),
       format_type(atttypid, atttypmod), coalesce(col_description(c.oid, attnum), ''),
       CASE WHEN attidentity <> '' THEN format('nextval(%L)', pg_get_serial_sequence(c.oid::regclass::text, attname))
         ELSE coalesce(pg_get_expr(adbin, adrelid), '') END
     FROM pg_class c
     LEFT JOIN pg_description d ON d.objoid = c.oid AND d.classoid = 'pg_class'::regclass AND d.objsubid = 0
     LEFT JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
     LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
     WHERE ${IS_HERE} AND (c.relname = ANY (${textArray(names)}) OR ${isMarked})
     ORDER BY c.oid, attnum`,
  );
  const tables = new Map<string, FoundTable>();
  for (const [table, kind, tableComment, name, type, comment, fallback] of rows) {
    if (!tables.has(table)) tables.set(table, { name: table, kind, comment: tableComment, columns: [] });
    if (name !== '') tables.get(table)?.columns.push({ name, type, comment, fallback });
  }
  return tables;
}

export function needTable({ name, kind }: FoundTable): void {
  if (kind === 'r' || kind === 'p') return;
  throw failure('JSONLANE_TABLE_EXISTS', `The name ${named(name)} is taken by a view, an index or the like`);
}

/** Refuses to empty or drop tables that others refer to. */
export async function needNoReferrers(session: Session, names: readonly string[], deed: string): Promise<void> {
  const own = `SELECT c.oid FROM pg_class c WHERE ${IS_HERE} AND c.relname = ANY (${textArray(names)})`;
  const [found] = await session.ask(
    `SELECT conrelid::regclass::text, relname::text FROM pg_constraint JOIN pg_class p ON p.oid = confrelid
     WHERE confrelid IN (${own}) AND conrelid NOT IN (${own}) AND conparentid = 0 ORDER BY 1, 2 LIMIT 1`,
  );
  if (!found) return;
  const other = named(found[0].replace(/^"(.*)"$/s, '$1'));
  const reason = `table ${other} refers to it, and is no part of this load`;
  throw failure('JSONLANE_TABLE_IN_USE', `Cannot ${deed} table ${named(found[1])}: ${reason}`);
}

/** Refuses to empty tables for input with no records: a failed export or a slip in a path must not cost the old ones. */
export async function needNoRows(session: Session, names: readonly string[], cause: string): Promise<void> {
  for (const name of names) {
    if ((await session.ask(`SELECT '' FROM ${quoted(name)} LIMIT 1`)).length === 0) continue;
    throw failure('JSONLANE_NO_RECORDS', `${cause}, so table ${named(name)} was not emptied`);
  }
}

/** Empties these tables, and no other: neither one that refers to them, nor one that inherits from them. */
export async function truncate(session: Session, tables: readonly Pick<FoundTable, 'name' | 'kind'>[]): Promise<void> {
  if (tables.length === 0) return;
  const names = tables.map(({ name }) => name);
  await needNoReferrers(session, names, 'truncate');
  const list = tables.map(({ name, kind }) => `${kind === 'p' ? '' : 'ONLY '}${quoted(name)}`);
  await session.run(`TRUNCATE ${list.join(', ')} RESTART IDENTITY`);
}

/** The sets of columns that are known to be unique, each sorted and as JSON. */
export async function uniqueKeys(session: Session, table: string): Promise<Set<string>> {
  const rows = await session.ask(
    `SELECT indexrelid::text, attname::text FROM pg_index
     JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY ((indkey::int2[])[0:indnkeyatts - 1])
     WHERE indrelid = ${relation(table)} AND indisunique AND indisvalid AND indpred IS NULL AND indexprs IS NULL`,
  );
  const indexes = new Map<string, string[]>();
  for (const [index, column] of rows) indexes.set(index, [...(indexes.get(index) ?? []), column]);
  return new Set([...indexes.values()].map(setOf));
}

export const setOf = (columns: readonly string[]): string => JSON.stringify(columns.toSorted());
