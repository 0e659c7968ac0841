// Names and text in statements. Nothing of the user's reaches a statement but through these, or a checked type.
import { literal, quoted } from '../tables/formats/sql/index.js';

export { literal, quoted };

export const listed = (names: readonly string[]): string => names.map(quoted).join(', ');

export const creation = (table: string, columns: readonly string[]): string =>
  `CREATE TABLE ${quoted(table)} (\n  ${columns.join(',\n  ')}\n)`;

export const alteration = (table: string, changes: readonly string[]): string =>
  `ALTER TABLE ${quoted(table)} ${changes.join(', ')}`;

/** The table's oid, or null. */
export const relation = (table: string): string => `to_regclass(${literal(quoted(table))})`;
