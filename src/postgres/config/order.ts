// The order in which tables are loaded.
import { configError, keyOf, named } from '../errors.js';
import type { ColumnPlan, TablePlan } from './model.js';

const targetsOf = (columns: readonly ColumnPlan[]): TablePlan[] =>
  columns.flatMap(({ reference }) => reference?.table ?? []);

function leadsTo(from: TablePlan, to: TablePlan): boolean {
  const reached = new Set([from]);
  for (const table of reached) for (const target of targetsOf(table.columns)) reached.add(target);
  return reached.has(to);
}

/**
 * A table follows those that it refers to. In a circle one cannot, and its reference is filled in when all are loaded,
 * which a natural key cannot wait for. Those that are `given` keep their order.
 */
export function loadOrder(tables: readonly TablePlan[], given: readonly TablePlan[]): TablePlan[] {
  const done = new Set<TablePlan>();
  const awaited = (table: TablePlan): TablePlan[] => targetsOf(table.columns).filter((target) => !done.has(target));
  const blockers = (table: TablePlan): TablePlan[] =>
    awaited(table).filter((target) => targetsOf(table.naturalKey).includes(target) || !leadsTo(target, table));

  while (done.size < tables.length) {
    const turn = given.find((table) => !done.has(table));
    const open = [...(turn ? [turn] : []), ...tables.filter((table) => !done.has(table) && !given.includes(table))];
    const next =
      open.find((table) => awaited(table).length === 0) ?? open.find((table) => blockers(table).length === 0);
    if (next) {
      done.add(next);
    } else if (turn) {
      const key = keyOf('globalOptions.loadOrder', given.indexOf(turn));
      throw configError(key, `puts ${named(turn.name)} too early: it refers to ${named(blockers(turn)[0].name)}`);
    } else {
      const table = open.find(({ naturalKey }) => targetsOf(naturalKey).some((target) => !done.has(target))) ?? open[0];
      throw configError(
        `${table.key}.naturalKey`,
        'refers to a table that cannot be loaded first, as the references go in a circle',
      );
    }
  }
  return [...done];
}
