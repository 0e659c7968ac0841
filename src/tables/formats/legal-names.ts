// Names that a format allows, all different.
import type { Table } from '../columns.js';
import type { Changes } from './format.js';

export interface NameRules {
  /** The nearest name that is allowed, whatever its length. */
  legal(name: string): string;
  /** Whether some reader takes names that differ only in case for one. */
  readonly isCaseBlind: boolean;
  readonly limit?: { readonly most: number; sizeOf(text: string): number };
}

/** Text that UTF-8 can hold and that C can pass on: not empty, and without NUL or a lone surrogate. */
export function plainName(name: string): string {
  return name.replace(/[\0\p{Cs}]/gu, '_') || '_';
}

/** Cuts out the middle if need be, since flattened names share their start and child tables' names their end. */
function fitted(name: string, suffix: string, { limit }: NameRules): string {
  if (!limit || limit.sizeOf(name + suffix) <= limit.most) return name + suffix;
  const within = (characters: string[], room: number): string[] => {
    let size = 0;
    return characters.filter((character) => {
      size += limit.sizeOf(character);
      return size <= room;
    });
  };
  const room = limit.most - suffix.length - 1;
  const head = within([...name.slice(0, limit.most)], room >> 1).join('');
  const tail = within([...name.slice(-limit.most)].reverse(), room - limit.sizeOf(head));
  return `${head}_${tail.reverse().join('')}${suffix}`;
}

/** A name that is allowed as it stands is kept, unless an earlier one has it. The others get `_2`, `_3`… if need be. */
export function legalNames(names: readonly string[], rules: NameRules): string[] {
  const keyOf = (name: string): string => (rules.isCaseBlind ? name.toUpperCase().toLowerCase() : name);
  const taken = new Set<string>();
  const claim = (name: string): boolean => taken.size < taken.add(keyOf(name)).size;
  const isKept = names.map((name) => fitted(rules.legal(name), '', rules) === name && claim(name));
  const lastSuffix = new Map<string, number>();
  return names.map((name, index) => {
    if (isKept[index]) return name;
    const legal = rules.legal(name);
    let candidate = fitted(legal, '', rules);
    const key = keyOf(candidate);
    while (!claim(candidate)) {
      const suffix = (lastSuffix.get(key) ?? 1) + 1;
      lastSuffix.set(key, suffix);
      candidate = fitted(legal, `_${suffix}`, rules);
    }
    return candidate;
  });
}

/** The names of a table's columns in a format. Each that differs is reported. */
export function columnNames(table: Table, rules: NameRules, changes: Changes): string[] {
  const wanted = table.columns.map(({ name }) => name);
  const names = legalNames(wanted, rules);
  names.forEach((name, index) => {
    if (name !== wanted[index]) changes.renamed(table, wanted[index], name);
  });
  return names;
}

/** The names of the parts (sheets, SQL tables) into which tables are cut. A table's first part has the table's own. */
export function partNames(
  tables: readonly Table[],
  counts: readonly number[],
  rules: NameRules,
  changes: Changes,
): string[][] {
  const later = tables.flatMap(({ name }, index) =>
    Array.from({ length: counts[index] - 1 }, (_, part) => `${name}_part${part + 2}`),
  );
  const names = legalNames([...tables.map(({ name }) => name), ...later], rules);
  let next = tables.length;
  return tables.map((table, index) => {
    const own = [names[index], ...names.slice(next, next + counts[index] - 1)];
    next += counts[index] - 1;
    for (const name of own) if (name !== table.name) changes.renamed(table, table.name, name);
    return own;
  });
}
