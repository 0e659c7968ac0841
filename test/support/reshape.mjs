// Awkward data for the tests of jsonlane/reshape, and a plain model of its options.
import { times } from './random.mjs';

const PIECES = [
  'a',
  'A',
  'b',
  'e',
  'É',
  'é',
  'Σ',
  '0',
  '1',
  '7',
  '10',
  '.',
  '_',
  '/',
  ':',
  '\\',
  '"',
  '\n',
  '\u0001',
  ' ',
  '→',
  '😀',
  '\ud83d',
  '\ude00',
  '한',
];
const KEYS = [
  '',
  '__proto__',
  'constructor',
  'toJSON',
  '\\e',
  '\\0',
  '00',
  '4294967294',
  '4294967295',
  '99999999999999999999',
];
const SCALARS = [null, null, true, false, 0, -1.5, 1e21, '', '', 'a', 'A.a', 'é\n"', '\ud800'];

export const SEPARATORS = [
  '.',
  '.',
  '.',
  '_',
  '__',
  '/',
  '::',
  '._.',
  'a',
  'Ab',
  '"',
  '\n',
  ' ',
  '→',
  '😀',
  '한',
  ']',
  '^-',
];

export function randomKey({ between, pick }) {
  return between(0, 5) === 0 ? pick(KEYS) : times(between(1, 3), () => pick(PIECES)).join('');
}

/** An object or an array. */
export function randomTree(random, depth = 4) {
  const { between, pick } = random;
  const child = () => (depth > 0 && between(0, 2) === 0 ? randomTree(random, depth - 1) : pick(SCALARS));
  const size = between(0, 60) === 0 ? 70 : between(0, 4);
  return between(0, 2) === 0 ? times(size, child) : Object.fromEntries(times(size, () => [randomKey(random), child()]));
}

export function randomOptions({ between, pick }) {
  const choices = {
    separator: pick(SEPARATORS),
    escapeKeys: false,
    lowercaseKeys: true,
    removeNulls: true,
    removeEmptyStrings: true,
    removeEmptyObjects: true,
    removeEmptyArrays: true,
    replaceKeys: pick([
      [['a', '']],
      [
        ['b', '.'],
        ['..', '1'],
      ],
      [
        [/[ab_]/g, '$&$&'],
        ['A', '$&'],
      ],
      [[/^./u, '']],
      [['\ud83d', 'b']],
    ]),
    replaceValues: pick([
      [['a', '']],
      [
        ['é', '"'],
        ['""', '\\'],
      ],
      [
        [/^$/, 'none'],
        [/a/i, ''],
      ],
    ]),
  };
  const chosen = Object.entries(choices).filter(() => between(0, 2) === 0);
  return { ...Object.fromEntries(chosen), collisions: pick(['error', 'collect', 'last']) };
}

const isContainer = (value) => typeof value === 'object' && value !== null;

const replaced = (text, rules = []) =>
  rules.reduce(
    (now, [from, to]) => (typeof from === 'string' ? now.split(from).join(to) : now.replace(from, to)),
    text,
  );

function merged(entries, { collisions }) {
  const groups = new Map();
  for (const [key, value] of entries) groups.set(key, [...(groups.get(key) ?? []), value]);
  return Object.fromEntries(
    [...groups].map(([key, values]) => {
      if (values.length > 1 && collisions === 'error') throw Object.assign(new Error(key), { code: 'DUPLICATE_KEY' });
      return [key, values.length > 1 && collisions === 'collect' ? values : values.at(-1)];
    }),
  );
}

/** An object whose keys may repeat. */
class Members {
  constructor(entries) {
    const rank = ([key]) => (/^(0|[1-9]\d*)$/.test(key) && Number(key) < 2 ** 32 - 1 ? Number(key) : 2 ** 32);
    this.entries = entries.toSorted((one, other) => rank(one) - rank(other));
  }
}

function tidied(value, options) {
  const stays = (child) => {
    if (child instanceof Members) return child.entries.length > 0 || !options.removeEmptyObjects;
    if (Array.isArray(child)) return child.length > 0 || !options.removeEmptyArrays;
    return !(child === null && options.removeNulls) && !(child === '' && options.removeEmptyStrings);
  };
  if (typeof value === 'string') return replaced(value, options.replaceValues);
  if (!isContainer(value)) return value;
  if (Array.isArray(value)) return value.map((item) => tidied(item, options)).filter(stays);
  const entries = Object.entries(value).map(([key, member]) => {
    const renamed = replaced(key, options.replaceKeys);
    return [options.lowercaseKeys ? renamed.toLowerCase() : renamed, tidied(member, options)];
  });
  return new Members(entries.filter(([, member]) => stays(member)));
}

export function modelClean(value, options) {
  const plain = (node) => {
    if (node instanceof Members)
      return merged(
        node.entries.map(([key, member]) => [key, plain(member)]),
        options,
      );
    return Array.isArray(node) ? node.map(plain) : node;
  };
  return plain(tidied(value, options));
}

export function modelFlatten(value, options) {
  const { separator = '.', escapeKeys = true } = options;
  const escaped = (key) => {
    if (!escapeKeys) return key;
    if (key === '') return '\\e';
    if (/^(0|[1-9]\d*)$/.test(key)) return `\\${key}`;
    return [...key].map((one) => (one === '\\' || [...separator].includes(one) ? `\\${one}` : one)).join('');
  };
  const leaves = (node, path) => {
    if (!isContainer(node)) return [[path.join(separator), node]];
    const children = Array.isArray(node)
      ? [...node.entries()]
      : node.entries.map(([key, child]) => [escaped(key), child]);
    if (children.length === 0) return [[path.join(separator), Array.isArray(node) ? [] : {}]];
    return children.flatMap(([key, child]) => leaves(child, [...path, key]));
  };
  const root = tidied(value, options);
  if ((Array.isArray(root) ? root : root.entries).length === 0) return Array.isArray(root) ? [] : {};
  return merged(leaves(root, []), options);
}

/** The error that a call throws. */
export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw');
}
