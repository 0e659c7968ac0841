// Loads what a config describes. Every source is read before the transaction begins, so tables are locked but briefly.
import { resolve } from 'node:path';
import { Spill } from '../../tables/spill.js';
import { findTables, needNoRows } from '../catalog.js';
import { planOf } from '../config/plan.js';
import type { ConfigInPlace } from '../config/read.js';
import type { UserSteps } from '../config/transformations.js';
import { Script } from '../connection/script.js';
import { refuseOption, type Target, targetOf } from '../connection/target.js';
import { withConnection } from '../connection/transaction.js';
import { configError, named } from '../errors.js';
import type { LoadReport } from '../options.js';
import { Stopwatch } from '../timings.js';
import { Allowance } from './key-index.js';
import { Rows } from './rows.js';
import { Schema } from './schema.js';
import { Source } from './source.js';
import { Storing } from './store.js';

export interface ConfiguredSettings {
  database?: unknown;
  transforms?: UserSteps;
  truncate?: boolean | undefined;
  relations?: boolean;
  dryRun?: boolean | undefined;
}

/** The config's database, with an embedded one's folder made absolute. */
export function databaseOf({ config: { database }, folder }: ConfigInPlace): unknown {
  if (typeof database !== 'object' || !('embedded' in database) || database.embedded === undefined) return database;
  return { ...database, embedded: resolve(folder, database.embedded) };
}

function chooseTarget(placed: ConfigInPlace, { database }: ConfiguredSettings): Target {
  if (database !== undefined || placed.config.database === undefined) return targetOf(database, refuseOption);
  return targetOf(databaseOf(placed), (key, reason) => configError(`database${key}`, reason));
}

async function extract(source: Source, all: readonly Rows[], watch: Stopwatch): Promise<void> {
  const takers = all.filter(({ table }) => table.source === source.name);
  await source.read(async (handTo) => {
    watch.during('transform', () =>
      handTo((tape, node, record, line) => {
        for (const rows of takers) rows.add(tape, node, record, line);
      }),
    );
    for (const rows of takers) await rows.putAside(false);
  });
  for (const rows of takers) await rows.putAside(true);
}

export async function loadConfigured(placed: ConfigInPlace, settings: ConfiguredSettings): Promise<LoadReport> {
  const { config, folder } = placed;
  const {
    transforms = new Map(),
    truncate = config.globalOptions?.truncateBeforeLoad ?? false,
    relations = true,
  } = settings;
  const plan = planOf(config, transforms);
  const tables = [...plan.tables, ...(relations ? plan.junctions : [])];
  const sources = [...new Set(tables.map(({ source }) => source))].map(
    (name) => new Source(name, config.dataSources[name], folder),
  );
  const script = settings.dryRun ? new Script() : undefined;
  const target = script ?? chooseTarget(placed, settings);

  const watch = new Stopwatch();
  const spill = new Spill();
  const allowance = new Allowance();
  const all = tables.map((table) => new Rows(table, spill, allowance));
  return withConnection(target, undefined, async (connection) => {
    await connection.tryEarly();
    watch.enter('extract');
    for (const source of sources) await extract(source, all, watch);
    watch.enter('load');
    const names = tables.map(({ name }) => name);
    const counts = await connection.transact(names, async (session) => {
      for (const { name } of truncate ? sources.filter(({ isBlank }) => isBlank) : []) {
        const fed = tables.filter(({ source }) => source === name).map((table) => table.name);
        const found = await findTables(session, fed);
        await needNoRows(session, [...found.keys()], `The source ${named(name)} has no records`);
      }
      const schema = new Schema(session);
      await schema.prepare(tables, relations ? [] : plan.junctions, truncate);
      return new Storing(session, schema).storeAll(all);
    });
    return { tables: counts, timings: watch.read(), ...(script && { sql: script.text }) };
  }).finally(() => spill.close());
}
