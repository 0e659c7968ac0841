// Loads the tables that the shredder finds.
import { failure } from '../../errors/failure.js';
import { COLUMN_TYPES, csvRenderer, type Renderer } from '../../native/cells.js';
import type { ColumnType, Table } from '../../tables/columns.js';
import type { Rename } from '../../tables/layout.js';
import type { TableSettings } from '../../tables/settings.js';
import type { ShreddedTable } from '../../tables/shredded-table.js';
import { type Feed, withTables } from '../../tables/shredding.js';
import { Spill } from '../../tables/spill.js';
import { storeOrBlame } from '../blame.js';
import { type FoundTable, findTables, needNoReferrers, needNoRows, truncate } from '../catalog.js';
import type { CopyData, Session } from '../connection/session.js';
import type { Target } from '../connection/target.js';
import { withConnection } from '../connection/transaction.js';
import { numberShifter, rowsBetween } from '../csv.js';
import { named } from '../errors.js';
import type { LoadReport } from '../options.js';
import { Origins } from '../origins.js';
import { alteration, listed, quoted } from '../sql.js';
import { Stopwatch } from '../timings.js';
import { binaryWriter } from './binary.js';
import { familyMark, needChild, needOwn, type PlacedTable, placeTables, tableNames } from './placement.js';
import { lastId, shapeTable } from './shape.js';
import { originOf, refuseUnstorable } from './trace.js';

export interface InferredJob {
  readonly feed: Feed;
  /** What errors call the input, unless the feed names it. */
  readonly source: string | undefined;
  readonly target: Target;
  readonly settings: TableSettings;
  readonly ifExists: 'error' | 'append' | 'replace' | 'truncate';
  readonly hasForeignKeys: boolean;
  /** How much of the rows has been sent, in bytes. */
  readonly onSending?: ((progress: { bytes: number; totalBytes: number; records: number }) => void) | undefined;
}

export interface InferredReport extends LoadReport {
  skipped: number;
  renames: Rename[];
}

/** A table that is ready for its rows. */
interface Shaped extends PlacedTable {
  readonly types: readonly ColumnType[];
  readonly lastId: number;
}

/** They are written a column at a time, so they should fit the cache. */
const ROWS_AT_ONCE = 2048;

const csv = csvRenderer({ delimiter: ',', quoting: 'minimal', escapesFormulas: false, hasReturns: false });

function renamesOf({ name, source, columns }: PlacedTable): Rename[] {
  const renames = columns.map((column, at) => ({ table: name, from: source.columns[at].name, to: column.name }));
  return [{ table: undefined, from: source.name, to: name }, ...renames].filter(({ from, to }) => from !== to);
}

class Loading {
  readonly watch = new Stopwatch();
  private readonly shaped = new Map<Table, Shaped>();
  private readonly family: string;

  constructor(
    private readonly job: InferredJob,
    private readonly origins: Origins,
  ) {
    this.family = familyMark(job.settings.name);
  }

  /** The tables that are there: those of these names, and the others that earlier loads of this name made. */
  async survey(session: Session, names: readonly string[]): Promise<FoundTable[]> {
    const existing = [...(await findTables(session, tableNames(names), this.family)).values()];
    for (const found of existing) needOwn(found, this.family);
    if (this.job.ifExists !== 'error' || existing.length === 0) return existing;
    const advice = "Pass `ifExists: 'append'` or `ifExists: 'replace'`, or another `name`";
    throw failure('JSONLANE_TABLE_EXISTS', `Table ${named(existing[0].name)} exists already. ${advice}`);
  }

  async load(session: Session, tables: readonly ShreddedTable[], onChunk: () => void): Promise<PlacedTable[]> {
    const { settings } = this.job;
    const placed = placeTables(tables, await this.makeWay(session, tables), this.family);
    // All are made before any key, so that no index takes the name of one.
    for (const table of placed) {
      const types = await shapeTable(session, table, settings);
      const last = table.found && settings.ids === 'sequence' ? await lastId(session, table) : 0;
      this.shaped.set(table.source, { ...table, types, lastId: last });
    }
    // A dry run shows what would be emptied if it were there.
    if (session.isDry && this.job.ifExists === 'truncate')
      await truncate(
        session,
        placed.map(({ name }) => ({ name, kind: 'r' })),
      );
    for (const table of this.shaped.values()) await this.fill(session, table, onChunk);
    return placed;
  }

  /** Returns the tables that stay. */
  private async makeWay(session: Session, tables: readonly Table[]): Promise<FoundTable[]> {
    const existing = await this.survey(
      session,
      tables.map(({ name }) => name),
    );
    const { ifExists } = this.job;
    if (ifExists === 'replace' && session.isDry)
      await session.run(`DROP TABLE IF EXISTS ${listed(tableNames(tables.map(({ name }) => name)))}`);
    if (ifExists === 'append' || existing.length === 0) return existing;
    const [root] = tableNames([this.job.settings.name]);
    for (const found of existing) if (found.name !== root) needChild(found, this.job.settings.parentField);
    const names = existing.map(({ name }) => name);
    if (tables[0].rows === 0) await needNoRows(session, names, 'No record was found');
    if (ifExists === 'truncate') {
      await truncate(session, existing);
      return existing;
    }
    await needNoReferrers(session, names, 'replace');
    await session.run(`DROP TABLE ${listed(names)}`);
    return [];
  }

  private async fill(session: Session, table: Shaped, onChunk: () => void): Promise<void> {
    const { name, source } = table;
    const names = table.columns.map((column) => column.name);
    const keys = [`ADD PRIMARY KEY (${quoted(names[source.idColumn])})`];
    const parent = source.parent && this.shaped.get(source.parent.table);
    if (parent && this.job.hasForeignKeys) {
      const target = `${quoted(parent.name)} (${quoted(parent.columns[parent.source.idColumn].name)})`;
      keys.push(`ADD FOREIGN KEY (${quoted(names[source.parent.column])}) REFERENCES ${target}`);
    }
    if (source.brokenCells > 0) await refuseUnstorable(table, this.origins);
    const target = `${quoted(name)} (${listed(names)})`;
    // Where the server has to convert a value, it gets text.
    const isPlain = this.job.settings.ids !== 'random' && !table.types.includes('decimal') && !parent?.lastId;
    const isBinary = isPlain && !table.found && !session.isDry;
    await storeOrBlame(session, {
      table: name,
      rows: source.rows,
      store: (from, to) =>
        isBinary
          ? session.copy(target, this.binaryRows(table, from, to, onChunk), 'binary')
          : session.copy(target, rowsBetween(this.csvRows(table, parent, onChunk), from, to, source.rows)),
      constrain: table.found ? undefined : () => session.run(alteration(name, keys)),
      columns: names.map((column) => [column, column]),
      originOf: (row) => originOf(source, row, this.origins),
    });
  }

  private async *binaryRows(table: Shaped, from: number, to: number, onChunk: () => void): CopyData {
    const write = binaryWriter();
    let first = 0;
    for await (const batch of table.source.batches()) {
      if (batch.vectors.some((vector) => vector.type === 'text' && vector.bytes.includes(0)))
        await refuseUnstorable(table, this.origins);
      onChunk();
      const end = Math.min(to - first, batch.rows);
      for (let row = Math.max(from - first, 0); row < end; row += ROWS_AT_ONCE)
        yield this.watch.during('transform', () => write(batch, row, Math.min(row + ROWS_AT_ONCE, end)));
      first += batch.rows;
      if (first >= to) return;
    }
  }

  private async *csvRows(table: Shaped, parent: Shaped | undefined, onChunk: () => void): CopyData {
    const { watch } = this;
    const types = Uint8Array.from(table.types, (type) => COLUMN_TYPES.indexOf(type));
    const render: Renderer = (cells, plan, enough, room) =>
      watch.during('transform', () => csv(cells, { ...plan, types }, enough, room));
    const shifts = parent ? [table.lastId, parent.lastId] : [table.lastId];
    const shift = shifts.some((last) => last > 0) ? numberShifter(shifts) : undefined;
    for await (const { bytes } of table.source.text(render)) {
      if (bytes.includes(0)) await refuseUnstorable(table, this.origins);
      onChunk();
      yield shift ? watch.during('transform', () => shift(bytes)) : bytes;
    }
  }
}

export async function loadInferred(job: InferredJob): Promise<InferredReport> {
  const { settings } = job;
  const spill = new Spill();
  const origins = new Origins(spill, job.source);
  const loading = new Loading(job, origins);
  return withConnection(job.target, settings.signal, async (connection) => {
    await connection.tryEarly(async (session) => void (await loading.survey(session, [settings.name])));
    loading.watch.enter('extract');
    return withTables(
      job.feed,
      settings,
      async ({ tables, skipped, renames, progress }) => {
        loading.watch.enter('load');
        const onChunk = (): void => job.onSending?.({ ...progress(), records: tables[0].rows });
        const placed = await connection.transact(tableNames([settings.name]), (session) =>
          loading.load(session, tables, onChunk),
        );
        return {
          tables: placed.map(({ name, source }) => ({ name, rows: source.rows })),
          timings: loading.watch.read(),
          skipped,
          renames: [...renames, ...placed.flatMap(renamesOf)],
        };
      },
      origins,
    );
  }).finally(() => spill.close());
}
