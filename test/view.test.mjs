import { format, inspect } from 'node:util';
import { parseLazy, stringify } from 'jsonlane';
import { expect, test } from 'vitest';
import { check, validText } from './support/texts.mjs';

const TEXT = `{"b": 1, "list": [3, 1, [2, [4]], {"id": 7}, null], "2": "two", "b": true, "__proto__": {"x": 1},
  "length": 5, "empty": {}, "deep": {"a": {"b": {"c": [1]}}}}`;

function keysIn(object) {
  const keys = [];
  for (const key in object) keys.push(key);
  return keys;
}

test.each([
  ['reading', (doc) => [doc.b, doc[2], doc.list[3].id, doc.length, doc.list.length, doc.absent, doc.list[5]]],
  ['keys that are not indexes', ({ list }) => [list[-1], list['01'], list[1.5], list[Symbol.toStringTag]]],
  ['Object.keys', (doc) => [Object.keys(doc), Object.keys(doc.list), Reflect.ownKeys(doc.list)]],
  ['Object.entries', (doc) => Object.entries(doc)],
  ['for…in', (doc) => [keysIn(doc), keysIn(doc.list)]],
  ['spread', (doc) => [{ ...doc }, [...doc.list], { ...doc.list }]],
  ['in', (doc) => ['b', 'absent', 'toString', 0, 5, 'length', 'map'].map((key) => [key in doc, key in doc.list])],
  [
    'Object.hasOwn',
    (doc) =>
      ['__proto__', 'toString', 4, 'length'].map((key) => [Object.hasOwn(doc, key), Object.hasOwn(doc.list, key)]),
  ],
  ['Array.isArray', (doc) => [doc, doc.list, doc.empty].map(Array.isArray)],
  ['its class', (doc) => [doc, doc.list].map((value) => [value.constructor, Object.prototype.toString.call(value)])],
  ['map and filter', ({ list }) => [list.map((item) => typeof item), list.filter(Number.isInteger)]],
  ['slice, concat and flat', ({ list }) => [list.slice(1, 3), [0].concat(list), list.flat(2), list.toReversed()]],
  ['searches', ({ list }) => [list.indexOf(list[3]), list.includes(null), list.find((item) => item.id), list.at(-2)]],
  ['conversion to a string', (doc) => [`${doc.list}`, `${doc.empty}`]],
  ['JSON.stringify', (doc) => [JSON.stringify(doc, null, 1), stringify(doc)]],
  ['console.log', (doc) => [format(doc), format(doc.list), format('%j', doc), inspect({ doc }, { depth: null })]],
])('a view behaves as the value does under %s', (_, use) => {
  expect(use(parseLazy(TEXT).view)).toEqual(use(JSON.parse(TEXT)));
});

test('any view is printed and stringified as its value is', () => {
  const show = (value) => [
    JSON.stringify(value),
    inspect(value, { depth: null, breakLength: Infinity, compact: true }),
  ];
  check(200, validText, (text) => {
    expect(show(parseLazy(text).view)).toEqual(show(JSON.parse(text)));
  });
});

test('a node is printed with its value, and JSON.stringify writes that value', () => {
  const node = parseLazy('{"a": [1.0, "b"]}');
  expect([format(node), JSON.stringify({ node })]).toEqual(["JsonNode { a: [ 1, 'b' ] }", '{"node":{"a":[1,"b"]}}']);
});

test("a value's view is one object, however it is reached", () => {
  const doc = parseLazy(TEXT);
  expect(doc.view.list[3]).toBe(doc.at('/list/3').view);
});

test('a view can be the result of a promise', async () => {
  const { view } = parseLazy('{"then": 1}');
  expect(await Promise.resolve(view)).toBe(view);
});

test.each([
  ['assignment', (doc) => Object.assign(doc, { b: 2 })],
  ['delete', (doc) => delete doc.b],
  ['push', (doc) => doc.list.push(1)],
  ['sort', (doc) => doc.list.sort()],
  ['defineProperty', (doc) => Object.defineProperty(doc, 'c', { value: 1 })],
  ['setPrototypeOf', (doc) => Object.setPrototypeOf(doc, null)],
  ['freeze', (doc) => Object.freeze(doc)],
])('a view refuses %s, and names value()', (_, change) => {
  const { view } = parseLazy(TEXT);
  expect(() => change(view)).toThrow(/read-only.*value\(\)/);
  expect(JSON.stringify(view)).toBe(JSON.stringify(JSON.parse(TEXT)));
});
