// Makes a table, or makes one fit more rows: it gets new columns, and wider types.
import { failure } from '../../errors/failure.js';
import { CellKind } from '../../native/shredder.js';
import type { ColumnType } from '../../tables/columns.js';
import { TYPES } from '../../tables/formats/sql/layout.js';
import type { TableSettings } from '../../tables/settings.js';
import type { Session } from '../connection/session.js';
import { named } from '../errors.js';
import { alteration, creation, literal, quoted, relation } from '../sql.js';
import { isMarked, type PlacedTable } from './placement.js';

const NUMBERS: readonly ColumnType[] = ['int64', 'double', 'decimal'];
const TYPE_NAMED = new Map(Object.entries(TYPES).map(([type, name]) => [name, type as ColumnType]));
const WHOLE_NUMBER = /^(smallint|integer|bigint|numeric)/;

function typeOf({ source }: PlacedTable, at: number, { ids }: TableSettings): string {
  const isId = at === source.idColumn || at === source.parent?.column;
  return isId && ids === 'random' ? 'uuid' : TYPES[source.columns[at].type];
}

/** The type that the column would have if its rows and the new ones had come in one load. */
async function widened(session: Session, table: PlacedTable, at: number, old: ColumnType): Promise<ColumnType> {
  const { type } = table.source.columns[at];
  const { values = 0, kinds = 0 } = table.source.paths.columns[at] ?? {};
  const { name } = table.columns[at];
  const hasRow = async (condition: string): Promise<boolean> =>
    (await session.ask(`SELECT '' FROM ${quoted(table.name)} WHERE ${quoted(name)} ${condition} LIMIT 1`)).length > 0;

  if (values === 0 || type === old) return old;
  if (old === 'json' || type === 'json') return 'json';
  if (old === 'text') {
    // A column of nothing but nulls was made text for want of better. A view on it would forbid the change.
    const users = await session.ask(
      `SELECT '' FROM pg_depend JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
       WHERE attrelid = ${relation(table.name)} AND attname = ${literal(name)}`,
    );
    return users.length > 0 || (await hasRow('IS NOT NULL')) ? old : type;
  }
  if (!NUMBERS.includes(old) || !NUMBERS.includes(type)) return 'text';
  if (old === 'decimal' || type === 'decimal' || kinds & CellKind.WideInteger) return 'decimal';
  const safe = Number.MAX_SAFE_INTEGER;
  return old === 'int64' && (await hasRow(`NOT BETWEEN -${safe} AND ${safe}`)) ? 'decimal' : 'double';
}

function needOwnColumns({ name, source, columns }: PlacedTable, settings: TableSettings): void {
  const refuse = (reason: string): Error =>
    failure('JSONLANE_TABLE_MISMATCH', `Cannot append to table ${named(name)}: ${reason}`);
  for (const at of source.parent ? [source.idColumn, source.parent.column] : [source.idColumn]) {
    const { found } = columns[at];
    const option = at === source.idColumn ? 'idField' : 'parentField';
    if (!found)
      throw refuse(`it has no column ${named(source.columns[at].name)} for the ids. Name its own with \`${option}\``);
    const mayBeHash = found.type !== 'uuid' && !WHOLE_NUMBER.test(found.type);
    const fits =
      settings.ids === 'sequence'
        ? WHOLE_NUMBER.test(found.type)
        : mayBeHash || (settings.ids === 'random' && found.type === 'uuid');
    if (!fits) throw refuse(`its column ${named(found.name)} is ${found.type}. Pass the \`ids\` that it was made with`);
  }
}

async function extend(session: Session, table: PlacedTable, settings: TableSettings): Promise<ColumnType[]> {
  needOwnColumns(table, settings);
  const changes: string[] = [];
  const types = table.source.columns.map(({ type }) => type);
  for (const [at, { name, found }] of table.columns.entries()) {
    if (!found) {
      changes.push(`ADD COLUMN ${quoted(name)} ${typeOf(table, at, settings)}`);
      continue;
    }
    const old = isMarked(found) ? TYPE_NAMED.get(found.type) : undefined;
    const type = old && (await widened(session, table, at, old));
    if (type === 'json' || /^jsonb?$/.test(found.type)) types[at] = 'json';
    if (!type || type === old) continue;
    // A double's own cast to numeric keeps only 15 digits.
    const value = type === 'json' ? `to_json(${quoted(name)})` : `${quoted(name)}::text::${TYPES[type]}`;
    changes.push(`ALTER COLUMN ${quoted(name)} TYPE ${TYPES[type]} USING ${value}`);
  }
  if (changes.length > 0) await session.run(alteration(table.name, changes));
  return types;
}

/** Returns the type in which each column's cells have to be written. */
export async function shapeTable(session: Session, table: PlacedTable, settings: TableSettings): Promise<ColumnType[]> {
  const { name, source, columns, found } = table;
  const comments = columns
    .filter((column) => !column.found && column.comment !== '')
    .map((column) => `COMMENT ON COLUMN ${quoted(name)}.${quoted(column.name)} IS ${literal(column.comment)}`);
  let types = source.columns.map(({ type }) => type);
  if (found) {
    types = await extend(session, table, settings);
  } else {
    const lines = columns.map(({ name, comment }, at) => {
      const isAlwaysThere = comment === '' && source.columns[at].type !== 'timestamp';
      return `${quoted(name)} ${typeOf(table, at, settings)}${isAlwaysThere ? ' NOT NULL' : ''}`;
    });
    await session.run(creation(name, lines));
    comments.unshift(`COMMENT ON TABLE ${quoted(name)} IS ${literal(table.comment)}`);
  }
  if (comments.length > 0) await session.run(comments.join(';\n'));
  return types;
}

/** What has to be added to a sequence's ids to keep them unique. */
export async function lastId(session: Session, { name, source, columns }: PlacedTable): Promise<number> {
  const column = quoted(columns[source.idColumn].name);
  const [[text]] = await session.ask(`SELECT ceil(greatest(max(${column})::numeric, 0))::text FROM ${quoted(name)}`);
  if (Number.isSafeInteger(Number(text) + source.rows)) return Number(text);
  throw failure('JSONLANE_TABLE_MISMATCH', `Cannot append to table ${named(name)}: its ids would pass 2^53`);
}
