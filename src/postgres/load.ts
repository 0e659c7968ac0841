// The public face of postgres.
import { kindOf } from '../input/bytes.js';
import { badOption, oneOf, optionReaders, readOptions, Settings, trueOrFalse } from '../parse/settings.js';
import { FileSource } from '../stream/file.js';
import { feedOf } from '../tables/convert.js';
import type { TableData } from '../tables/options.js';
import { TABLE_OPTIONS, type TableSettings, tableSettings } from '../tables/settings.js';
import { readConfig } from './config/read.js';
import type { LoadConfig } from './config/types.js';
import { type ConfiguredSettings, loadConfigured } from './configured/load.js';
import { refuseOption, targetOf } from './connection/target.js';
import { loadInferred } from './inferred/load.js';
import type { LoadReport, LoadTablesOptions, RunLoadOptions } from './options.js';

type InferredSettings = TableSettings & Pick<LoadTablesOptions, 'database' | 'ifExists'>;

const LOAD_TABLES_OPTIONS = optionReaders<TableSettings>(
  {
    database(settings, database) {
      Object.assign(settings, { database });
    },
    ifExists(settings, value, name) {
      Object.assign(settings, { ifExists: oneOf(name, value, ['error', 'append', 'replace']) });
    },
  },
  TABLE_OPTIONS,
);

function readSwitch(settings: Settings, value: unknown, name: string): void {
  Object.assign(settings, { [name]: trueOrFalse(name, value) });
}

const RUN_LOAD_OPTIONS = optionReaders<Settings & ConfiguredSettings>({
  database(settings, value) {
    settings.database = value;
  },
  transforms(settings, value, name) {
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    if (!isObject) throw badOption(name, 'an object of functions', value);
    const functions = Object.entries(value);
    for (const [key, step] of functions)
      if (typeof step !== 'function') throw badOption(`transforms.${key}`, 'a function', step);
    settings.transforms = new Map(functions);
  },
  truncate: readSwitch,
  relations: readSwitch,
  dryRun: readSwitch,
});

function needOptions(options: unknown): void {
  if (options === undefined || (kindOf(options) === 'an object' && !('query' in (options as object)))) return;
  throw new TypeError('The options must be an object such as { database }');
}

/**
 * Loads the tables of `jsonlane/tables` into PostgreSQL, with their types, primary keys and foreign keys. It is one
 * transaction, and takes input of any size.
 *
 * @example
 * await loadTables(file('orders.ndjson.gz'), { database: 'postgres://me@db/shop', name: 'orders' });
 * await loadTables([{ id: 7 }], { database: { embedded: 'shop-db' }, ifExists: 'append' });
 */
export async function loadTables(data: TableData, options?: LoadTablesOptions): Promise<LoadReport> {
  needOptions(options);
  const settings = tableSettings(options, LOAD_TABLES_OPTIONS) as InferredSettings;
  const { tables, timings } = await loadInferred({
    feed: feedOf(data, settings),
    source: data instanceof FileSource ? data.path : undefined,
    target: targetOf(settings.database, refuseOption),
    settings,
    ifExists: settings.ifExists ?? 'error',
    hasForeignKeys: true,
  });
  return { tables, timings };
}

/**
 * Loads what a config describes, in one transaction. Paths are relative to the config's file, if it has one.
 *
 * @example
 * const { tables } = await runLoad(file('load.json'), { transforms: { slug: (name: string) => name.toLowerCase() } });
 */
export async function runLoad(config: LoadConfig | FileSource, options?: RunLoadOptions): Promise<LoadReport> {
  needOptions(options);
  const settings = readOptions(options, RUN_LOAD_OPTIONS, new Settings() as Settings & ConfiguredSettings);
  return loadConfigured(await readConfig(config), settings);
}
