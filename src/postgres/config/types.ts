// load-config.schema.json says the same.
import type { ConnectionFields } from '../options.js';

export type ValueKind = 'string' | 'number' | 'boolean' | 'any';

export interface SourceConfig {
  /** A file, relative to the config, or an http(s) URL. */
  path: string;
  /** By default what the extension says, or `'json'`. */
  format?: 'json' | 'ndjson' | 'jsonl' | 'json5' | 'jsonc' | 'hjson' | 'csv' | 'tsv';
  /** Where the records are in each document. */
  rootPath?: string;
}

export interface TransformationConfig {
  input?: ValueKind;
  /** What it gives, or the names of the columns that take its several outputs. */
  output?: ValueKind | readonly string[];
  /** Steps joined by `&&`: `split_by_space`, `trim`, `uppercase`, `lowercase`, or one of `transforms`. */
  logic: string;
}

export interface ColumnConfig {
  name: string;
  /** A PostgreSQL type. */
  type: string;
  /** From the row, or with `^` for `$` from the record that holds it. By default the key of the column's name. */
  jsonPath?: string;
  unique?: boolean;
  transform?: string;
  /** The data holds that table's natural key. `column` is by default its primary key. */
  references?: { table: string; column?: string };
}

export interface TableConfig {
  /** By default the table's name. */
  source?: string;
  /** Where the rows are in each record. */
  rootPath?: string;
  /** Whether the primary key is a generated `id`, which is the default, or else the natural key. */
  generatedPK?: boolean;
  /** Rows with the same values in these columns are one row. */
  naturalKey?: readonly string[];
  /** The most rows in one COPY statement. */
  batchSize?: number;
  columns: readonly ColumnConfig[];
}

export interface RelationshipConfig {
  type: 'MANY_TO_MANY';
  left: string;
  right: string;
  /** The junction. By default `LEFT_RIGHT`. */
  table?: string;
  /** Where a row of `left` lists natural keys of `right`. */
  jsonPath?: string;
}

/**
 * Says what to read, and which tables to fill. `jsonlane/load-config.schema.json` is its JSON Schema.
 *
 * @example
 * const config: LoadConfig = {
 *   dataSources: { people: { path: 'people.ndjson' } },
 *   tables: { people: { naturalKey: ['email'], columns: [{ name: 'email', type: 'TEXT' }] } },
 * };
 */
export interface LoadConfig {
  $schema?: string;
  database?: string | ConnectionFields | { embedded: string };
  dataSources: Readonly<Record<string, SourceConfig>>;
  globalOptions?: { loadOrder?: readonly string[]; truncateBeforeLoad?: boolean };
  transformations?: Readonly<Record<string, TransformationConfig>>;
  tables: Readonly<Record<string, TableConfig>>;
  relationships?: readonly RelationshipConfig[];
}
