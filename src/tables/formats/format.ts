import type { Table } from '../columns.js';

/** A file being written. Whoever opened it publishes it, or discards it after a failure. */
export interface Output {
  /** The bytes may be reused once this resolves. */
  write(bytes: Uint8Array): Promise<void>;
}

/** Counts, for the result and the command's summary, what a format could not store as it was. */
export interface Changes {
  escaped(cells: number): void;
  renamed(table: Table, from: string, to: string): void;
}

/**
 * Writes one file. A format that `holdsAllTables` gets every table, parents first; any other gets one at a time.
 */
export type Writer<T extends Table = Table> = (tables: readonly T[], output: Output, changes: Changes) => Promise<void>;

export interface Format {
  /** Without the dot. */
  readonly extension: string;
  readonly holdsAllTables: boolean;
  /** Checks `formatOptions` and loads the packages it needs, so that a wrong call fails before any input is read. */
  prepare(formatOptions: Readonly<Record<string, unknown>>): Promise<Writer>;
}
