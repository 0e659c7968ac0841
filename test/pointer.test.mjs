import { parseLazy } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { objectOf } from './support/parses.mjs';
import { times } from './support/random.mjs';

describe('the examples of RFC 6901, section 5', () => {
  const text = String.raw`{"foo": ["bar", "baz"], "": 0, "a/b": 1, "c%d": 2, "e^f": 3, "g|h": 4, "i\\j": 5,
    "k\"l": 6, " ": 7, "m~n": 8}`;

  test.each([
    ['', JSON.parse(text)],
    ['/foo', ['bar', 'baz']],
    ['/foo/0', 'bar'],
    ['/', 0],
    ['/a~1b', 1],
    ['/c%d', 2],
    ['/e^f', 3],
    ['/g|h', 4],
    ['/i\\j', 5],
    ['/k"l', 6],
    ['/ ', 7],
    ['/m~0n', 8],
  ])('%j gives its value, and a node with that pointer', (pointer, value) => {
    expect(parseLazy(text).get(pointer)).toEqual(value);
    expect(parseLazy(text).at(pointer).pointer).toBe(pointer);
  });
});

test("'~01' is '~1', not '/'", () => {
  expect(parseLazy('{"/":1,"~1":2}').get('/~01')).toBe(2);
});

test("a pointer starts at the node that is asked, and a node's own starts at the root", () => {
  const node = parseLazy('{"a":{"a":[5]}}').at('/a').at('/a/0');
  expect([node.value(), node.pointer]).toEqual([5, '/a/a/0']);
});

test.each(['/2', '/-', '/-1', '/01', '/+1', '/1.0', '/1e0', '/ 1', '/', '/length', '/4294967296', '/0/0', '/1/a/b'])(
  '%j finds nothing in an array, which is no error',
  (pointer) => {
    const doc = parseLazy('["text", null]');
    expect([doc.at(pointer), doc.get(pointer)]).toEqual([undefined, undefined]);
  },
);

test('a number is an index of an array, counted from the end if it is negative', () => {
  const indexes = [0, -0, 1, 2, -1, -2, -3, 2 ** 32, -(2 ** 32)];
  expect(indexes.map((index) => parseLazy('["a","b"]').get(index))).toEqual(
    indexes.map((index) => ['a', 'b'].at(index)),
  );
  expect(parseLazy('{"0":1}').get(0)).toBeUndefined();
});

test('thousands of different pointers each find their own value, twice', () => {
  const keys = times(2000, (index) => `${'k'.repeat(index % 300)}${index}`);
  const doc = parseLazy(objectOf(keys));
  expect([...keys, ...keys].map((key) => doc.get(`/${key}`))).toEqual([...keys.keys(), ...keys.keys()]);
});

test.each([
  ['a/b', 0, 1, "must start with '/'"],
  ['$.a', 0, 1, 'use query'],
  ['#/a', 0, 1, 'URI'],
  ['/a~', 2, 3, "'~' must be followed"],
  ['/absent/😀~2', 10, 10, "'~' must be followed"],
])('the bad pointer %j says where its fault is', (pointer, offset, column, cause) => {
  const fault = fieldsOf(thrownBy(() => parseLazy('{}').get(pointer)));
  expect(fault).toMatchObject({ code: 'INVALID_POINTER', offset, column, message: expect.stringContaining(cause) });
  expect(fault.excerpt.split('\n')[0]).toBe(pointer);
});

test.each([[undefined], [null], [1.5], [Number.NaN], [['a']], [1n]])('%o for a pointer is a TypeError', (pointer) => {
  expect(() => parseLazy('[1,2]').at(pointer)).toThrow(TypeError);
});

test.each([
  ['numbers', (index) => index],
  ['strings with brackets', (index) => `[${index}]{`],
  ['scalars with one array among them', (index) => (index === 150 ? [index] : index)],
  ['scalars with one object at the end', (index) => (index === 199 ? { index } : null)],
])('every index of a long array of %s, from either end and past it, finds its item', (_, make) => {
  const items = Array.from({ length: 200 }, (_, index) => make(index));
  const array = parseLazy(JSON.stringify([0, items, 1])).at(1);
  for (let index = -203; index < 203; index++) expect(array.get(index)).toEqual(items.at(index));
});
