// Moves a config's rows into their tables. Keys are merged and references resolved by a few statements for each table.
import { type Attempt, storeOrBlame } from '../blame.js';
import { GENERATED_ID, type TablePlan, targetOfColumn } from '../config/model.js';
import type { Session } from '../connection/session.js';
import type { LoadReport } from '../options.js';
import { alteration, listed, quoted } from '../sql.js';
import { copyDirectly } from './direct.js';
import type { KeyIndex } from './key-index.js';
import type { Rows } from './rows.js';
import type { Schema } from './schema.js';
import { copyRows, type Resolved, Staging } from './staging.js';

const valuesOf = (columns: readonly Resolved[]): string => columns.map(({ value }) => value).join(', ');
const joinsOf = (columns: readonly Resolved[]): string => columns.map(({ joins }) => joins).join('');
const namesOf = (columns: readonly Resolved[]): string[] => columns.map(({ column }) => column.name);
const equations = (columns: readonly Resolved[], alias: string): string[] =>
  columns.map(({ column, value }) => `${alias}${quoted(column.name)} = ${value}`);

export class Storing {
  private readonly loaded = new Set<TablePlan>();
  private readonly numbered = new Map<TablePlan, Staging | undefined>();
  /** The tables whose ids are the numbers of their keys. */
  private readonly known = new Map<TablePlan, KeyIndex>();
  private readonly temporaries: string[] = [];
  /** The references in a circle, which have to wait for their tables. */
  private readonly postponed: (() => Promise<void>)[] = [];

  constructor(
    private readonly session: Session,
    private readonly schema: Schema,
  ) {}

  async storeAll(all: readonly Rows[]): Promise<LoadReport['tables']> {
    for (const { table } of all) {
      const left = table.links && targetOfColumn(table.columns[0]);
      if (left?.naturalKey.length === 0) this.numbered.set(left, undefined);
    }
    const tables = [];
    for (const rows of all) {
      const { table, keys } = rows;
      const count = await this.store(rows);
      tables.push({ name: table.name, rows: count });
      this.loaded.add(table);
      // Fewer rows mean that the database holds keys equal that are written differently.
      const agrees = keys?.isWhole && (keys.size === count || this.session.isDry);
      if (agrees && table.hasGeneratedId && this.schema.isNew(table)) this.known.set(table, keys);
    }
    for (const finish of this.postponed) await finish();
    for (const { table } of all) await this.schema.addForeignKeys(table);
    if (this.temporaries.length > 0) await this.session.run(`DROP TABLE ${this.temporaries.join(', ')}`);
    return tables;
  }

  private attempt(rows: Rows, store: Attempt['store'], keys: readonly string[] = []): Promise<void> {
    const { name, columns } = rows.table;
    return storeOrBlame(this.session, {
      table: name,
      rows: rows.count,
      store,
      constrain: keys.length > 0 ? () => this.session.run(alteration(name, keys)) : undefined,
      columns: columns.map((column) => [column.name, column.name]),
      originOf: (row) => rows.origins.of(row),
    });
  }

  /** Returns the number of rows, once those with the same natural key are one. */
  private async store(rows: Rows): Promise<number> {
    const { session, schema, numbered } = this;
    const { table } = rows;
    const mayBeDirect = schema.isNew(table) && !numbered.has(table);
    if (mayBeDirect && (await copyDirectly(session, rows, schema.keys(table), this.known))) {
      await this.analyze(table);
      return rows.count;
    }
    if (table.naturalKey.length === 0 && !numbered.has(table) && !table.columns.some(({ reference }) => reference)) {
      const target = `${quoted(table.name)} (${listed(table.columns.map(({ name }) => name))})`;
      await this.attempt(rows, (from, to) => copyRows(session, target, table, rows.read(from, to)), schema.keys(table));
      return rows.count;
    }
    const staging = new Staging(session, schema, rows, this.loaded.size + 1, numbered);
    this.temporaries.push(staging.name);
    await staging.fill();
    if (numbered.has(table)) numbered.set(table, staging);
    const ready = staging.columns.filter(({ column }) => !column.reference || this.loaded.has(column.reference.table));
    for (const column of ready) await staging.needTargets(column);
    if (table.naturalKey.length > 0) return this.merge(rows, staging, ready);

    const [names, values] = [listed(namesOf(ready)), valuesOf(ready)];
    const insertion = numbered.has(table)
      ? `(${GENERATED_ID}, ${names}) OVERRIDING SYSTEM VALUE\nSELECT s.${GENERATED_ID}, ${values}`
      : `(${names})\nSELECT ${values}`;
    const from = `FROM ${staging.name} s${joinsOf(ready)}`;
    const store: Attempt['store'] = (first, end) =>
      session.run(
        `INSERT INTO ${quoted(table.name)} ${insertion}\n${from}\nWHERE ${among(rows, first, end)} ORDER BY s.n`,
      );
    await this.attempt(rows, store, schema.keys(table));
    return rows.count;
  }

  /** The tables that refer to this one may be joined to it, by a plan that needs its size. */
  private async analyze({ name, naturalKey, links }: TablePlan): Promise<void> {
    if (links || naturalKey.length === 0) return;
    await this.session.run(`ANALYZE ${quoted(name)} (${listed(naturalKey.map((part) => part.name))})`);
  }

  /** Of the rows with one key, the first has its place in the order of ids, and the last gives the values. */
  private async merge(rows: Rows, staging: Staging, ready: readonly Resolved[]): Promise<number> {
    const { session, schema } = this;
    const { table } = rows;
    const name = quoted(table.name);
    const key = ready.filter(({ column }) => table.naturalKey.includes(column));
    const winners = staging.name.replace('_rows_', '_keys_');
    this.temporaries.push(winners);
    const count = await session.run(
      `CREATE TEMPORARY TABLE ${winners} AS SELECT min(s.n) AS first, max(s.n) AS n\nFROM ${staging.name} s${joinsOf(key)}\nGROUP BY ${valuesOf(key)}`,
    );
    await session.run(`ANALYZE ${winners}`);
    // Where no key is repeated, every row wins.
    const isJoined = session.isDry || count < rows.count;
    const from = (columns: readonly Resolved[]): string =>
      `FROM ${staging.name} s${isJoined ? ` JOIN ${winners} k USING (n)` : ''}${joinsOf(columns)}`;
    const isSame = equations(key, 't.').join(' AND ');
    const update = (columns: readonly Resolved[], range: string): Promise<number> => {
      // As text, since not every type can be compared.
      const old = columns.map(({ column }) => `t.${quoted(column.name)}`).join(', ');
      const differs = `ROW(${old})::text <> ROW(${valuesOf(columns)})::text`;
      const changes = equations(columns, '').join(', ');
      return session.run(
        `UPDATE ${name} t SET ${changes}\n${from([...key, ...columns])}\nWHERE ${range} AND ${isSame} AND ${differs}`,
      );
    };

    const others = ready.filter((column) => !key.includes(column));
    const hasRows = schema.mayHaveRows(table);
    const store: Attempt['store'] = async (first, end) => {
      const range = among(rows, first, end);
      if (hasRows && others.length > 0) await update(others, range);
      const isNew = hasRows ? ` AND NOT EXISTS (SELECT FROM ${name} t WHERE ${isSame})` : '';
      await session.run(
        `INSERT INTO ${name} (${listed(namesOf(ready))})\nSELECT ${valuesOf(ready)}\n${from(ready)}\nWHERE ${range}${isNew} ORDER BY ${isJoined ? 'k.first' : 's.n'}`,
      );
    };
    await this.attempt(rows, store, schema.keys(table));
    await this.analyze(table);

    const late = staging.columns.filter((column) => !ready.includes(column));
    if (late.length > 0) {
      this.postponed.push(async () => {
        for (const column of late) await staging.needTargets(column);
        await this.attempt(rows, (first, end) => update(late, among(rows, first, end)));
      });
    }
    return session.isDry ? rows.count : count;
  }
}

/** The staged rows in `[from, to)`, counted from 0. */
function among(rows: Rows, from: number, to: number): string {
  return to - from === rows.count ? 'true' : `s.n BETWEEN ${from + 1} AND ${to}`;
}
