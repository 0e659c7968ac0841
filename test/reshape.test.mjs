import { JsonError, tryParse } from 'jsonlane';
import { clean, flatten, unflatten } from 'jsonlane/reshape';
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { encoded } from './support/chunks.mjs';
import { kernels } from './support/kernels.mjs';
import { times } from './support/random.mjs';
import { errorOf } from './support/reshape.mjs';
import { assertSame } from './support/same.mjs';

/** Checks the call on a value and on its text. */
function expectResult(reshape, value, options, expected) {
  assertSame(reshape(value, options), expected);
  expect(reshape(JSON.stringify(value), options)).toBe(JSON.stringify(expected));
}

function expectRefusal(reshape, value, options, code, message) {
  for (const data of [value, JSON.stringify(value)]) {
    const error = errorOf(() => reshape(data, options));
    expect(error).toBeInstanceOf(JsonError);
    expect({ code: error.code, message: error.message }).toEqual({ code, message: expect.stringMatching(message) });
  }
}

const NO_EMPTIES = { removeNulls: true, removeEmptyStrings: true, removeEmptyObjects: true, removeEmptyArrays: true };

describe('flat keys', () => {
  test.each([
    [{ 'a.b': { 0: 1 } }, { 'a\\.b.\\0': 1 }],
    [{ a: { 7: 1 } }, { 'a.\\7': 1 }],
    [{ '': 5 }, { '\\e': 5 }],
    [{ 'a\\': { '07': 1 } }, { 'a\\\\.07': 1 }],
    [
      { a: {}, b: [[], null] },
      { a: {}, 'b.0': [], 'b.1': null },
    ],
    [[{ a: 1 }, 2], { 1: 2, '0.a': 1 }],
    [[], []],
    [{}, {}],
  ])('%j flattens to %j, and back', (nested, flat) => {
    expectResult(flatten, nested, undefined, flat);
    expectResult(unflatten, flat, undefined, nested);
  });

  test('a root scalar stays as it is', () => {
    for (const reshape of [flatten, unflatten, clean]) {
      expect([' 1.10 ', '"a.b"', 'null'].map(reshape)).toEqual(['1.10', '"a.b"', 'null']);
      expect([5, null, false].map((value) => reshape(value, NO_EMPTIES))).toEqual([5, null, false]);
    }
  });

  test('escapeKeys: false joins and splits keys as they are, with any separator', () => {
    expectResult(flatten, { 'a.b': { 0: 1, '\\': 2 } }, { escapeKeys: false }, { 'a.b.0': 1, 'a.b.\\': 2 });
    expectResult(unflatten, { 'a\\b\\0': 1 }, { escapeKeys: false, separator: '\\' }, { a: { b: [1] } });
  });

  test('a backslash that escapes nothing is kept', () => {
    expectResult(unflatten, { 'C:\\temp.x\\': 1 }, undefined, { 'C:\\temp': { 'x\\': 1 } });
  });

  test('unflatten reaches every object, and one that is written as an object stays one', () => {
    expectResult(unflatten, [{ 'a.b': { 'c.0': 1 } }, { 0: 2 }], undefined, [{ a: { b: { c: [1] } } }, { 0: 2 }]);
  });

  test('indexes come in any order, gaps are null, and indexes beside names are names', () => {
    expectResult(unflatten, { 'a.3': 3, 'a.0': 0, 'b.x': 1, 'b.2': 2 }, undefined, {
      a: [0, null, null, 3],
      b: { 2: 2, x: 1 },
    });
    expectResult(unflatten, { 'a.3': 3, 'a.0': 0 }, { removeNulls: true }, { a: [0, 3] });
  });
});

describe('text', () => {
  test.each(kernels)('numbers and strings stay as written, on %s', (implementation) => {
    const values = '1.10,-0,1E400,12345678901234567890123,"\\u00e9\\/"'.split(',');
    const flat = `{${values.map((value, index) => `"a.${index}":${value}`)}}`;
    expect(flatten(`{ "\\u0061": [${values.join(' , ')}] }`, { implementation })).toBe(flat);
    expect(unflatten(flat, { implementation })).toBe(`{"a":[${values}]}`);
  });

  test('a repeated key is resolved as parse does it, and is no collision', () => {
    const text = '{"a":{"x":1},"b":2,"\\u0061":{"y":3},"2":0,"1":0}';
    expect(flatten(text)).toBe('{"\\\\1":0,"\\\\2":0,"a.y":3,"b":2}');
    expect(clean(text)).toBe(JSON.stringify(JSON.parse(text)));
    expect(unflatten('{"a.b":1,"a.b":2}')).toBe('{"a":{"b":2}}');
    const large = `{${times(300, (index) => `"k${index % 200}":${index}`)}}`;
    expect(clean(large)).toBe(JSON.stringify(JSON.parse(large)));
  });

  test('bytes of any kind and encoding give a Buffer of UTF-8', () => {
    const text = '{"é":["😀"]}';
    const bytes = new TextEncoder().encode(text);
    const inputs = [
      bytes,
      bytes.buffer,
      new DataView(bytes.buffer),
      Buffer.from(`\ufeff${text}`),
      encoded(`\ufeff${text}`, 'utf-16be'),
    ];
    for (const input of inputs) expect(flatten(input)).toEqual(Buffer.from('{"é.0":"😀"}'));
    expect(flatten(Buffer.from('{"é":[1]}', 'latin1'), { encoding: 'latin1' }).toString()).toBe('{"é.0":1}');
  });

  test('lone surrogates in a string survive', () => {
    expect(JSON.parse(flatten('{"\ud800":["\udc00"],"\\ud800":["\ud801"]}'))).toEqual({ '\ud800.0': '\ud801' });
  });

  test.each(['', '{"a":[1,]}', '{"a":1} x', '["\\x"]', '\ufeff[01]', 'data.json'])(
    '%j fails as parse fails',
    (text) => {
      for (const reshape of [flatten, unflatten, clean]) {
        const { message, code, offset } = tryParse(text).error;
        expect(errorOf(() => reshape(text))).toMatchObject({ message, code, offset });
      }
    },
  );
});

describe('values', () => {
  class Point {
    x = 1;
  }
  const odd = [
    new Date(0),
    Buffer.from('a'),
    new Map(),
    2n ** 64n,
    NaN,
    -Infinity,
    -0,
    undefined,
    Math.max,
    Symbol.iterator,
  ];

  test.each([undefined, { lowercaseKeys: true }])('what JSON cannot spell is a leaf, and is kept (%j)', (options) => {
    const flat = flatten({ odd, point: new Point() }, options);
    expect(Object.keys(flat)).toEqual([...odd.map((_, index) => `odd.${index}`), 'point.x']);
    for (const [index, leaf] of odd.entries()) {
      expect(flat[`odd.${index}`]).toBe(leaf);
      expect(unflatten(flat, options).odd[index]).toBe(leaf);
    }
  });

  test.each([undefined, { lowercaseKeys: true }])('inherited members are left out (%j)', (options) => {
    const heir = (own) => Object.assign(Object.create({ inherited: 1 }), own);
    expect(flatten(heir({ a: heir({ b: 2 }), c: heir({}) }), options)).toStrictEqual({ 'a.b': 2, c: {} });
  });

  test('removeNulls removes undefined too', () => {
    expect(clean({ a: undefined, b: [undefined, 1] }, { removeNulls: true })).toStrictEqual({ b: [1] });
  });

  test('the result shares no container with the data, which is not changed', () => {
    const data = Object.freeze({ a: Object.freeze({}), b: Object.freeze([]) });
    for (const reshape of [flatten, unflatten, clean]) {
      const result = reshape(data);
      expect(result).toEqual(data);
      expect([result === data, result.a === data.a, result.b === data.b]).toEqual([false, false, false]);
    }
  });

  test('a cycle is an error that says where, and a part that is used twice is none', () => {
    const shared = { x: 1 };
    expect(flatten([shared, shared])).toEqual({ '0.x': 1, '1.x': 1 });
    const data = { a: [shared] };
    shared.self = data;
    for (const reshape of [flatten, unflatten, clean]) expect(() => reshape(data)).toThrow(/cycle: \/a\/0\/self/);
  });

  test('what is neither text nor a container is refused', () => {
    for (const data of [undefined, new Map(), Promise.resolve(), () => {}])
      expect(() => flatten(data)).toThrow(TypeError);
  });

  test('__proto__ is an ordinary key, also when Object.prototype is frozen', () => {
    const found = inChild((require) => {
      const { flatten, unflatten } = require('jsonlane/reshape');
      const flat = JSON.parse('{"__proto__.polluted":1,"constructor.prototype.polluted":2,"toString":3}');
      const results = [unflatten(flat), unflatten(flat, { removeNulls: true })];
      Object.freeze(Object.prototype);
      results.push(unflatten(flat), flatten(JSON.parse('{"__proto__":1,"toString":2}')));
      results.push(flatten({ '': { '': { proto: { '': { '': 1 } } } } }, { separator: '_', escapeKeys: false }));
      return [results.map((result) => JSON.stringify(result)), 'polluted' in {}];
    });
    const nested = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":2}},"toString":3}';
    expect(found).toEqual([[nested, nested, nested, '{"__proto__":1,"toString":2}', '{"__proto__":1}'], false]);
  });
});

describe('options', () => {
  test('they apply in the documented order, in every mode', () => {
    const options = {
      ...NO_EMPTIES,
      convertTypes: true,
      replaceValues: [
        ['?', 'n/a'],
        [/ apples$/, ''],
      ],
      lowercaseKeys: true,
      replaceKeys: [[/(?<=[a-z])[A-Z]/g, '_$&']],
    };
    const nested = { userInfo: { ID: '?', id: '5 apples', gone: [{ a: '' }] } };
    expectResult(clean, nested, options, { user_info: { id: 5 } });
    expectResult(flatten, nested, options, { 'user_info.id': 5 });
    expectResult(unflatten, flatten(nested), options, { user_info: { id: 5 } });
  });

  test('removal cascades only through the kinds that are to go, and spares the root', () => {
    expectResult(clean, { a: { b: null }, c: [null, 1, null, 2] }, { removeNulls: true }, { a: {}, c: [1, 2] });
    expectResult(flatten, { c: ['', 1, [null], 2] }, NO_EMPTIES, { 'c.0': 1, 'c.1': 2 });
    expectResult(flatten, [[{ a: null }]], NO_EMPTIES, []);
  });

  test('a string is replaced everywhere and literally, and a RegExp by the rules of JS', () => {
    expectResult(clean, ['a.a'], { replaceValues: [['a', '$&']] }, ['$&.$&']);
    expectResult(clean, ['aa', 'aa'], { replaceValues: [[/a/y, '[$&]']] }, ['[a]a', '[a]a']);
    expectResult(flatten, { a1: [1, 2] }, { replaceKeys: [['1', '.']] }, { 'a\\..0': 1, 'a\\..1': 2 });
  });

  test('lowercaseKeys is toLowerCase', () => {
    expectResult(clean, { İ: 1, ΟΔΟΣ: 2, 𐐀: 3 }, { lowercaseKeys: true }, { i̇: 1, οδος: 2, 𐐨: 3 });
  });

  test.each([
    [{ separator: '' }, 'separator'],
    [{ separator: '\\' }, 'separator'],
    [{ separator: '_1' }, 'separator'],
    [{ separator: 'e' }, 'separator'],
    [{ separator: '\ud800' }, 'separator'],
    [{ delimiter: '_' }, 'delimiter'],
    [{ removeNulls: 1 }, 'removeNulls'],
    [{ replaceKeys: ['a', 'b'] }, 'replaceKeys[0]'],
    [{ replaceKeys: [['', 'b']] }, 'replaceKeys[0][0]'],
    [{ replaceValues: [['a', () => 'b']] }, 'replaceValues[0][1]'],
    [{ convertTypes: { date: true } }, 'convertTypes.date'],
    [{ convertTypes: { decimal: ';' } }, 'convertTypes.decimal'],
    [{ collisions: 'first' }, 'collisions'],
    [{ maxArrayIndex: -1 }, 'maxArrayIndex'],
    [{ threads: 0 }, 'threads'],
  ])('%j is a TypeError that names it', (options, name) => {
    expect(errorOf(() => flatten({}, options))).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(`\`${name}\``),
    });
  });
});

describe('collisions', () => {
  const lower = (collisions) => ({ lowercaseKeys: true, collisions });

  test.each([flatten, unflatten, clean])('two keys that become one are named, collected or replaced', (reshape) => {
    const data = { Name: 'secret', x: 0, NAME: 2, name: 3 };
    expectRefusal(reshape, data, lower(), 'DUPLICATE_KEY', /^The keys "Name" and "NAME" both become "name"/);
    expectResult(reshape, data, lower('collect'), { name: ['secret', 2, 3], x: 0 });
    expectResult(reshape, data, lower('last'), { name: 3, x: 0 });
  });

  test('the error has the place of the later key, and no value', () => {
    const error = errorOf(() => clean('[{"a/b": {\n"K": "secret",\n "k": 2}}]', lower()));
    expect(error).toMatchObject({ line: 3, column: 2, offset: 27, pointer: '/0/a~1b/k' });
    expect(error.message).not.toContain('secret');
    expect(errorOf(() => clean([{ K: 1, k: 2 }], lower())).message).toMatch(/later \(at \/0\/k\)$/);
  });

  test('without escapes, two paths can have one flat key', () => {
    const data = { 'a.b': 1, a: { b: 2 } };
    expectRefusal(flatten, data, { escapeKeys: false }, 'DUPLICATE_KEY', /at \/a\.b and \/a\/b both become "a\.b"/);
    expectResult(flatten, data, { escapeKeys: false, collisions: 'collect' }, { 'a.b': [1, 2] });
    expectRefusal(
      flatten,
      { a_: { b: 1 }, a: { _b: 2 } },
      { escapeKeys: false, separator: '__' },
      'DUPLICATE_KEY',
      /a___b/,
    );
  });

  test('parents that become one share their children', () => {
    expectResult(flatten, { A: { x: 1 }, a: { y: 2 } }, lower(), { 'a.x': 1, 'a.y': 2 });
    expectResult(unflatten, { 'A.x': 1, 'a.y': 2 }, lower(), { a: { x: 1, y: 2 } });
  });

  test('a key that is both a value and a parent is one', () => {
    for (const data of [
      { a: 1, 'a.b': 2 },
      { 'a.b': 2, a: null },
      { a: {}, 'a.b': 2 },
    ]) {
      expectRefusal(unflatten, data, {}, 'DUPLICATE_KEY', /"a" is both a value and a parent of "a\.b"/);
    }
    expectResult(unflatten, { a: 1, 'a.b': 2 }, { collisions: 'collect' }, { a: [1, { b: 2 }] });
    expectResult(unflatten, { 'a.b': 2, a: 1 }, { collisions: 'last' }, { a: 1 });
    expectResult(unflatten, { A: 0, 'a.b': 2, a: 1, 'a.c': 3 }, lower('last'), { a: { b: 2, c: 3 } });
    expectResult(unflatten, { 'a.b': 2, a: 1, 'a.c': 3 }, { collisions: 'last' }, { a: { b: 2, c: 3 } });
  });

  test('what is removed collides with nothing', () => {
    const data = { a: null, 'a.b': 1, 'c.d.e': null, c: 2, f: 3, 'f.0': null };
    expectResult(unflatten, data, { removeNulls: true }, { a: { b: 1 }, c: 2, f: 3 });
  });
});

describe('limits', () => {
  test('maxArrayIndex limits only arrays with gaps', () => {
    expect(unflatten({ 'a.100000': 1 }).a).toHaveLength(100_001);
    const dense = Object.fromEntries(times(50, (index) => [`a.${49 - index}`, 49 - index]));
    expectResult(unflatten, dense, { maxArrayIndex: 3 }, { a: times(50, (index) => index) });
    for (const index of ['100001', '4294967295', '9'.repeat(30)]) {
      expectRefusal(
        unflatten,
        { [`a.${index}`]: 1 },
        {},
        'SIZE_LIMIT',
        /"a\.\d+" leaves a gap.*100000 that `maxArrayIndex`/,
      );
    }
  });

  test('the gaps of all arrays count together', () => {
    const sparse = Object.fromEntries(times(20_000, (index) => [`a${index}.99999`, 1]));
    expectRefusal(unflatten, sparse, {}, 'SIZE_LIMIT', /gaps in arrays add up/);
  });

  test('a small document whose flat keys would take gigabytes is refused', () => {
    const data = { ['k'.repeat(100_000)]: times(100_000, () => 0) };
    expectRefusal(flatten, data, {}, 'SIZE_LIMIT', /64 MiB or 256 times/);
    expect(flatten(Buffer.from(JSON.stringify({ ['k'.repeat(10_000)]: times(1000, () => 0) }))).length).toBeGreaterThan(
      1e7,
    );
  });

  test.each([1, new Date(0)])('a value whose shared parts add up to trillions is refused (%j)', (leaf) => {
    let data = { leaf };
    for (let level = 0; level < 40; level++) data = { left: data, right: data };
    expect(errorOf(() => clean(data))).toMatchObject({ code: 'SIZE_LIMIT' });
  });

  test('a JS object with many huge keys is refused, as V8 would take minutes to build it', () => {
    const below = (count) => ({ ['k'.repeat(17_000)]: times(count, () => '":') });
    expect(Object.keys(flatten(below(100)))).toHaveLength(100);
    expect(errorOf(() => flatten(below(101)))).toMatchObject({
      code: 'SIZE_LIMIT',
      message: expect.stringContaining('pass text'),
    });
  });

  test('nesting is limited by maxDepth, and by no stack', () => {
    const text = `${'{"a":['.repeat(50_000)}1${']}'.repeat(50_000)}`;
    const key = times(50_000, () => 'a.0').join('.');
    const options = { maxDepth: 100_000, removeNulls: true };
    expect(flatten(text, options)).toBe(`{"${key}":1}`);
    expect(unflatten(`{"${key}":1}`, options)).toBe(text);
    expect(flatten(unflatten({ [key]: 1 }, { maxDepth: 100_000 }), { maxDepth: 100_000 })).toEqual({ [key]: 1 });
    expectRefusal(unflatten, { [key]: 1 }, {}, 'DEPTH_LIMIT', /1024 levels/);
    expectRefusal(flatten, [[[1]]], { maxDepth: 2 }, 'DEPTH_LIMIT', /2/);
    expectRefusal(unflatten, { 'a.b': [] }, { maxDepth: 2 }, 'DEPTH_LIMIT', /2/);
    expectResult(unflatten, { 'a.b': 1 }, { maxDepth: 2 }, { a: { b: 1 } });
  });
});
