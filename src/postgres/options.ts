import type { TableOptions } from '../tables/options.js';

/** `${NAME}` comes from the environment, and so does a missing field, by its `PG*` variable. */
export interface ConnectionFields {
  host?: string | undefined;
  port?: number | string | undefined;
  dbname?: string | undefined;
  /** pg's name for `dbname`. */
  database?: string | undefined;
  user?: string | undefined;
  password?: string | undefined;
  /** Whether to use TLS, or the options of `tls.connect`. */
  ssl?: boolean | object | undefined;
  /** For the server, such as `-c search_path=staging`. */
  options?: string | undefined;
}

/**
 * A connection string, connection fields, the folder of an embedded database, or a pg client, a pg pool or a PGlite,
 * which is left open.
 *
 * @example
 * const places: Database[] = ['postgres://me@db/shop', { host: 'db', dbname: 'shop' }, { embedded: 'shop-db' }];
 */
export type Database = string | URL | ConnectionFields | { embedded: string | URL } | { query(text: never): unknown };

/**
 * The options of `loadTables`.
 *
 * @example
 * const options: LoadTablesOptions = { database: 'postgres://me@db/shop', name: 'orders', ifExists: 'append' };
 */
export interface LoadTablesOptions extends TableOptions {
  /** By default what the `PG*` variables say. */
  database?: Database | undefined;
  /** What to do about tables that are there already. By default `'error'`. */
  ifExists?: 'error' | 'append' | 'replace' | undefined;
}

/**
 * The options of `runLoad`.
 *
 * @example
 * const options: RunLoadOptions = { transforms: { cents: (price: number) => Math.round(100 * price) } };
 */
export interface RunLoadOptions {
  /** Takes the place of the config's. */
  database?: Database | undefined;
  /** Functions that the config may name as steps. They are not called for a null. */
  transforms?: Readonly<Record<string, (value: never) => unknown>> | undefined;
  /** Takes the place of the config's `truncateBeforeLoad`. */
  truncate?: boolean | undefined;
  /** With `false`, the config's `relationships` are not loaded. */
  relations?: boolean | undefined;
  /** Reads the sources, connects to nothing, and puts the statements in the report's `sql`. */
  dryRun?: boolean | undefined;
}

/**
 * What a load did.
 *
 * @example
 * const { tables, timings }: LoadReport = await runLoad(file('load.json'));
 */
export interface LoadReport {
  /** In the order in which they were loaded, each with the rows that this load has for it. */
  tables: { name: string; rows: number }[];
  /** In milliseconds: reading the input, making rows of it, and the database's work. */
  timings: { extract: number; transform: number; load: number };
  /** Only after a dry run: the statements of a load into an empty database. */
  sql?: string;
}
