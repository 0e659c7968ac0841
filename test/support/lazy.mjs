// Checks the reads of a node against the same reads on a built value.
import assert from 'node:assert/strict';
import { assertSame } from './same.mjs';

const ESCAPES = { '\b': '\\b', '\f': '\\f', '\n': '\\n', '\r': '\\r', '\t': '\\t', "'": "\\'", '\\': '\\\\' };
const escapeInPath = (unit) =>
  ESCAPES[unit] ?? (unit < ' ' ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}` : unit);

/** One step of a pointer, by RFC 6901 section 3. */
export const pointerStep = (key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;

/** One step of a normalized path, by RFC 9535 section 2.7. */
const pathStep = (key, isIndex) => (isIndex ? `[${key}]` : `['${key.split('').map(escapeInPath).join('')}']`);

export function typeOf(value) {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

const ABSENT = ['absent', 'a', '', '0', '00', '-', '-1', '4294967295', 'length', '__proto__', 'constructor'];

/** Every read of `root` and of each node in it gives what it would on `expected`. `reread` parses a node's text. */
export function assertReads(root, expected, reread = JSON.parse) {
  const visit = (node, value, pointer, path) => {
    const same = (read, actual, wanted) => assertSame(actual, wanted, () => `${read} of '${pointer}'`);
    const isArray = Array.isArray(value);
    const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
    const pointers = keys.map((key) => pointer + pointerStep(key));
    const entries = [...node.entries()];

    same('type', node.type, typeof value === 'bigint' ? 'number' : typeOf(value));
    same('length', node.length, keys.length);
    same('pointer', node.pointer, pointer);
    same('path', node.path, path);
    same('keys', node.keys(), keys);
    same(
      'entries',
      entries.map(([key]) => key),
      keys,
    );
    same(
      'iteration',
      Array.from(node, (child) => child.pointer),
      pointers,
    );
    same('value', node.value(), value);
    same('get', root.get(pointer), value);
    same('view', node.view, value);
    same(
      'query',
      node.query('$.*'),
      keys.map((key) => value[key]),
    );
    same('raw', reread(node.raw()), value);
    assert.equal(node.raw(), node.raw().trim());
    assert.equal(root.at(pointer).raw(), node.raw());
    for (const key of ABSENT) if (!keys.includes(key)) same(`at ${key}`, node.at(pointerStep(key)), undefined);
    same('at past the end', node.at(isArray ? keys.length : 0), undefined);
    same('at before the start', node.at(-keys.length - 1), undefined);

    for (const [index, [key, child]] of entries.entries()) {
      if (isArray)
        same(
          'at an index',
          [node.at(index).pointer, node.at(index - keys.length).pointer],
          [pointers[index], pointers[index]],
        );
      visit(child, value[key], pointers[index], path + pathStep(key, isArray));
    }
  };
  visit(root, expected, '', '$');
}
