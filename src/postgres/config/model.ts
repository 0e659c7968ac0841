// A config once its names are resolved and its paths compiled.
import type { Selection } from './paths.js';
import type { Transformation } from './transformations.js';

export const GENERATED_ID = 'id';

/** How a value is written for a type. */
export type Encoding = 'text' | 'json' | 'array' | 'json array';

export interface ColumnPlan {
  readonly name: string;
  /** Where it stands in the config. */
  readonly key: string;
  /** Checked, so it can stand in a statement. */
  readonly type: string;
  readonly path: Selection;
  /** Whether the path starts from the record that holds the row, and not from the row. */
  readonly isFromRecord: boolean;
  readonly isUnique: boolean;
  readonly transformation: Transformation | undefined;
  reference: { readonly table: TablePlan; readonly column: string } | undefined;
}

export interface TablePlan {
  readonly name: string;
  readonly key: string;
  readonly source: string;
  readonly rows: Selection | undefined;
  readonly hasGeneratedId: boolean;
  /** Empty if it has none. */
  readonly naturalKey: readonly ColumnPlan[];
  readonly columns: readonly ColumnPlan[];
  readonly batchSize: number | undefined;
  /** For a junction, whose columns refer to the left table and the right: where a row of the left has its list. */
  readonly links?: Selection;
}

export function encodingOf(type: string): Encoding {
  const isJson = /^(pg_catalog\.)?jsonb?\b/i.test(type);
  if (type.endsWith(']')) return isJson ? 'json array' : 'array';
  return isJson ? 'json' : 'text';
}

export const isWholeNumber = (type: string): boolean => /^(smallint|integer|bigint|int[248]?)$/i.test(type);

export const targetOfColumn = ({ reference }: ColumnPlan): TablePlan => (reference as { table: TablePlan }).table;
