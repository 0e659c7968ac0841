// Random records of any shape are rebuilt from their tables.
import { toArrow, toTables } from 'jsonlane/tables';
import { expect, test } from 'vitest';
import { cut } from '../support/chunks.mjs';
import { kernels } from '../support/kernels.mjs';
import { cases, createRandom, times } from '../support/random.mjs';

const SEPARATOR = '→';
const KEYS = ['a', 'b', 'c', 'a_b', '', 'é "\\\n', 'a key of more than sixteen bytes', '7'];

// A column of mixed types is text, where 1 and "1" look alike. So strings start with `s`, and any cell can be read.
const STRINGS = ['s', 's,"\r\n', 's\\u0041', 's😀\0', 's'.repeat(40)];
const SCALARS = [null, true, false, 0, -7, 2 ** 53 - 1, 0.5, 1e-7, 0.1 + 0.2, 2n ** 63n - 1n, 10n ** 30n, ...STRINGS];

const isObject = (value) => value?.constructor === Object;

function recordMaker({ between, pick }) {
  const object = (depth) => Object.fromEntries(times(between(0, 4), () => [pick(KEYS), value(depth + 1)]));
  const value = (depth) => {
    const choice = depth > 3 ? 9 : between(0, 7);
    if (choice < 2) return times(between(0, 3), () => (choice === 0 ? object(depth) : value(depth + 1)));
    return choice === 2 ? object(depth) : pick(SCALARS);
  };
  return () => (between(0, 9) === 0 ? value(0) : object(0));
}

function write(value, space) {
  const text = JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `#${item}#` : item), space);
  return text.replace(/"#(\d+)#"/g, '$1');
}

function read(cell) {
  if (typeof cell === 'bigint' && cell < 2 ** 53) return Number(cell);
  if (typeof cell !== 'string' || cell[0] === 's') return cell;
  const marked = cell.replace(/(?<![.\d])(9223372036854775807|10{30})/g, '"#$1"');
  return JSON.parse(marked, (_, item) => (typeof item === 'string' && item[0] === '#' ? BigInt(item.slice(1)) : item));
}

/** Tables cannot tell null, `{}`, `[]` and a missing key apart, so neither does the comparison. */
function plain(value) {
  if (Array.isArray(value)) return value.length === 0 ? null : value.map(plain);
  if (!isObject(value)) return value;
  const members = Object.entries(value)
    .map(([key, member]) => [key, plain(member)])
    .filter(([, member]) => member !== null);
  return members.length === 0 ? null : Object.fromEntries(members);
}

/** Two paths may want one name for their tables. */
const unsuffixed = (name) => name.replace(/_\d+$/, '');

function rebuild(tables) {
  const valueOfRow = (name, { _id, _parent_id, _index, ...cells }) => {
    const holder = { row: null };
    const put = (path, value) => {
      const keys = path === 'value' ? ['row'] : ['row', ...path.split(SEPARATOR)];
      const object = keys.slice(0, -1).reduce((outer, key) => (outer[key] ??= {}), holder);
      object[keys.at(-1)] = value;
    };
    for (const [column, cell] of Object.entries(cells)) if (cell !== null) put(column, read(cell));
    for (const [child, rows] of Object.entries(tables)) {
      if (parents.get(child) !== name) continue;
      const items = [];
      for (const row of rows) if (row._parent_id === _id) items[row._index] = valueOfRow(child, row);
      if (items.length > 0) put(unsuffixed(child).slice(unsuffixed(name).length + 1), items);
    }
    return holder.row;
  };
  // A name does not tell whether `a→b` is under an object `a` or a table `a`. Ids that differ across tables do.
  const owners = new Map(Object.entries(tables).flatMap(([name, rows]) => rows.map(({ _id }) => [_id, name])));
  const parents = new Map(Object.entries(tables).map(([name, rows]) => [name, owners.get(rows[0]._parent_id)]));
  return tables.data.map((row) => valueOfRow('data', row));
}

const fromArrow = (tables) =>
  Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, table.toArray().map((row) => row.toJSON())]));

test.each(['smart', 'separate', 'inline'])(
  "records are rebuilt from their tables, with arrays: '%s'",
  async (arrays) => {
    const random = createRandom();
    const makeRecord = recordMaker(random);
    for (let round = 0; round < cases(150); round++) {
      const records = times(random.between(1, 6), makeRecord);
      const text = Buffer.from(write(records, random.pick([0, 1, '\t'])));
      const options = {
        arrays,
        separator: SEPARATOR,
        ids: random.pick(['hash', 'random']),
        implementation: random.pick(kernels),
        flattenDepth: random.pick([undefined, undefined, 0, 1, 2, 3]),
        includeNulls: random.pick([true, false]),
      };
      const data = cut(text, random.between(20, 2000));
      const tables = round % 5 === 0 ? fromArrow(await toArrow(data, options)) : await toTables(data, options);
      expect(rebuild(tables).map(plain), text.toString()).toStrictEqual(records.map(plain));
    }
  },
);
