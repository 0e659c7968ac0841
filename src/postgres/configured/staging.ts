// A table's rows in a temporary table, where the database reads their types, and the SQL that resolves their references.
//
// Its columns are `n`, the row's number from 1, and `f0`, `f1`… for the fields of the table's columns. Where rows are
// referred to by their numbers, it also has the `id` that each will get.
import { storeOrBlame } from '../blame.js';
import { type ColumnPlan, GENERATED_ID, type TablePlan, targetOfColumn } from '../config/model.js';
import type { CopyData, Session } from '../connection/session.js';
import { inBatches } from '../csv.js';
import { named, rowError } from '../errors.js';
import { quoted } from '../sql.js';
import { fieldsOf } from './fields.js';
import type { Rows } from './rows.js';
import type { Schema } from './schema.js';

export async function copyRows(session: Session, target: string, table: TablePlan, data: CopyData): Promise<void> {
  const { batchSize } = table;
  if (batchSize === undefined || session.isDry) return session.copy(target, data);
  for await (const batch of inBatches(data, batchSize)) await session.copy(target, batch);
}

/** How a column gets its value from a staged row, `s`. */
export interface Resolved {
  readonly column: ColumnPlan;
  readonly value: string;
  readonly joins: string;
  /** Its fields in the staged row. */
  readonly fields: readonly string[];
  /** For a reference: what is true if the row that it names is not there. */
  readonly isDangling: string | undefined;
}

export class Staging {
  readonly name: string;
  readonly columns: readonly Resolved[];
  private readonly fields: { name: string; type: string; column: string }[] = [];
  private joined = 0;

  /** `numbered` has the staged rows of the tables that are referred to by their rows' numbers. */
  constructor(
    private readonly session: Session,
    private readonly schema: Schema,
    private readonly rows: Rows,
    number: number,
    private readonly numbered: ReadonlyMap<TablePlan, Staging | undefined>,
  ) {
    this.name = `pg_temp.jsonlane_rows_${number}`;
    this.columns = rows.table.columns.map((column) => this.resolve(column));
  }

  async fill(): Promise<void> {
    const { session, rows, name, fields } = this;
    const lines = ['n bigint GENERATED ALWAYS AS IDENTITY', ...fields.map((field) => `${field.name} ${field.type}`)];
    if (this.numbered.has(rows.table)) {
      const { type, value } = this.schema.nextId(rows.table);
      lines.push(`${GENERATED_ID} ${type} DEFAULT ${value}`);
    }
    await session.run(`CREATE TEMPORARY TABLE ${name} (${lines.join(', ')})`);
    const target = `${name} (${fields.map((field) => field.name).join(', ')})`;
    await storeOrBlame(session, {
      table: rows.table.name,
      rows: rows.count,
      store: (from, to) => copyRows(session, target, rows.table, rows.read(from, to)),
      columns: fields.map((field) => [field.name, field.column]),
      originOf: (row) => rows.origins.of(row),
    });
    await session.run(`ANALYZE ${name} (${['n', ...this.keyFields()].join(', ')})`);
  }

  /** Throws for the first row whose reference leads nowhere. */
  async needTargets({ column, joins, fields, isDangling }: Resolved): Promise<void> {
    if (isDangling === undefined) return;
    const { session, rows, name } = this;
    const [found] = await session.ask(
      `SELECT min(s.n)::text, count(*)::text FROM ${name} s${joins} WHERE ${isDangling} HAVING count(*) > 0`,
    );
    if (!found) return;
    const [number, count] = found.map(Number);
    const [values] = await session.ask(
      `SELECT ${fields.map((field) => `${field}::text`).join(', ')} FROM ${name} s WHERE n = ${number}`,
    );
    const target = targetOfColumn(column);
    const key = target.naturalKey.map((part) => named(part.name)).join(', ');
    const others = count > 1 ? ` (${count.toLocaleString('en-US')} references lead nowhere)` : '';
    const culprit = { ...(await rows.origins.of(number - 1)), table: rows.table.name, columns: [column.name] };
    const reason = `table ${named(target.name)} has no row with that ${key}${others}`;
    throw rowError('JSONLANE_MISSING_REFERENCE', reason, culprit, { detail: `The key is (${values.join(', ')}).` });
  }

  /** The fields that are joined or grouped by. */
  private keyFields(): string[] {
    const keys = this.columns.filter(({ column }) => column.reference || this.rows.table.naturalKey.includes(column));
    return keys.flatMap(({ fields }) => fields.map((field) => field.slice('s.'.length)));
  }

  private resolve(column: ColumnPlan): Resolved {
    const left = column.reference && this.numbered.get(column.reference.table);
    const types = left ? ['bigint'] : fieldsOf(this.rows.table, column).map((field) => this.schema.typeOf(...field));
    const fields = types.map((type) => {
      const name = `f${this.fields.length}`;
      this.fields.push({ name, type, column: column.name });
      return `s.${name}`;
    });
    if (left)
      return {
        column,
        fields,
        value: `l.${GENERATED_ID}`,
        joins: `\nJOIN ${left.name} l ON l.n = ${fields[0]}`,
        isDangling: undefined,
      };

    let joins = '';
    let witness = '';
    let next = 0;
    const lookUp = ({ reference }: ColumnPlan): string => {
      if (!reference) return fields[next++];
      const { name, naturalKey } = reference.table;
      const values = naturalKey.map(lookUp);
      const alias = `r${this.joined++}`;
      const parts = naturalKey.map((part) => `${alias}.${quoted(part.name)}`);
      joins += `\nLEFT JOIN ${quoted(name)} ${alias} ON ${parts.map((part, at) => `${part} = ${values[at]}`).join(' AND ')}`;
      witness = parts[0];
      return `${alias}.${quoted(reference.column)}`;
    };
    const value = lookUp(column);
    return {
      column,
      fields,
      value,
      joins,
      isDangling: column.reference && `${fields[0]} IS NOT NULL AND ${witness} IS NULL`,
    };
  }
}
