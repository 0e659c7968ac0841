/**
 * What a column holds once the whole input has been seen.
 *
 * - `double` holds only numbers that a double keeps. A column with a longer one is `decimal`.
 * - `decimal` is JSON numbers as they were written. A format that has no exact type for them stores text.
 * - `json` is the JSON text of each value.
 * - `timestamp` is milliseconds since 1970, UTC.
 */
export type ColumnType = 'boolean' | 'int64' | 'double' | 'decimal' | 'text' | 'json' | 'timestamp';

export interface Column {
  /** Any text. It differs from the other names of its table. A format that forbids it picks another. */
  readonly name: string;
  readonly type: ColumnType;
  /** Whether any row lacks a value. */
  readonly isNullable: boolean;
  /** The bytes of its longest value as text, or a little more. */
  readonly longest: number;
}

/** One column's values in a batch. `present[row]` is 1, or 0 for a null, whose slot holds zero or no bytes. */
export type Vector = {
  readonly present: Uint8Array;
  /** If set, no row has a value. Such columns of one type share their vector. */
  readonly isEmpty?: true;
} & (
  | { readonly type: 'boolean'; readonly values: Uint8Array }
  | { readonly type: 'int64' | 'timestamp'; readonly values: BigInt64Array }
  | { readonly type: 'double'; readonly values: Float64Array }
  // Well-formed UTF-8. A row's bytes run from `offsets[row]` to `offsets[row + 1]`, and `offsets[0]` is 0.
  | { readonly type: 'decimal' | 'text' | 'json'; readonly offsets: Int32Array; readonly bytes: Buffer }
);

/** Consecutive rows, a few megabytes in all, with a vector for each of the table's columns. The reader may keep it. */
export interface Batch {
  readonly rows: number;
  readonly vectors: readonly Vector[];
}

/** A table whose columns and size are known. */
export interface Table {
  /** Any text. It differs from the names of the other tables. */
  readonly name: string;
  /** Never empty. */
  readonly columns: readonly Column[];
  readonly rows: number;
  /** The column that identifies a row. */
  readonly idColumn: number;
  /** For a child table: its parent, and its own column that holds the parent row's id. */
  readonly parent?: { readonly table: Table; readonly column: number };
  /** The rows in order. Each call starts from the first. */
  batches(): AsyncIterable<Batch>;
}
