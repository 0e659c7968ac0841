import fc from 'fast-check';
import { parse, parseLazy, schema, stringify } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { BLOCK, WINDOW } from './support/edges.mjs';
import { faultOf, fieldsOf, thrownBy } from './support/faults.mjs';
import { kernels, withKernel } from './support/kernels.mjs';
import { assertReads } from './support/lazy.mjs';
import { inputsOf, objectOf } from './support/parses.mjs';
import { createRandom, times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { check, damage, edits, validText } from './support/texts.mjs';

const lead = fc.oneof(fc.nat(BLOCK), fc.integer({ min: WINDOW - 2 * BLOCK, max: WINDOW }));

const KEYS = ['a', '\\u0061', 'ab', 'a\\u0062', '', '0', '\\u0030', '2', '10', '02', '4294967294', '4294967295']
  .concat(['__proto__', '__pr\\u006fto__', 'constructor', 'prototype', 'length', 'é', '\\u00e9', 'a/b', 'a\\/b', '~'])
  .map((key) => `"${key}"`);

/** Objects in which keys often clash. */
const clashing = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2, depthSize: 'max' }, fc.nat(99).map(String), tie('object')),
  object: fc
    .array(fc.tuple(fc.constantFrom(...KEYS), tie('value')), { maxLength: 6 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`),
})).object;

describe.each(kernels)("on %s, every read equals the same read on JSON.parse's value", (kernel) => {
  const assertLazy = (input) => withKernel(kernel, () => assertReads(parseLazy(input), JSON.parse(input)));

  test('for any text, anywhere in a window', () => {
    check(120, lead, validText, fc.boolean(), (spaces, text, asBytes) =>
      assertLazy(inputsOf(' '.repeat(spaces) + text).at(asBytes ? -1 : 0)),
    );
  });

  test('for duplicate, escaped and index-like keys', () => {
    check(60, clashing, assertLazy);
  });

  test('for numbers of every length', () => {
    const { between, pick } = createRandom();
    const digits = (count) => times(count, () => between(0, 9)).join('');
    const number = () =>
      `${pick(['', '-'])}${pick(['0', between(1, 9) + digits(between(0, 18))])}` +
      `${pick(['', `.${digits(between(1, 18))}`])}${pick(['', '', '', `e${between(-330, 310)}`])}`;
    const text = `[${times(2000, number)}]`;
    const read = () => Array.from(parseLazy(text), (node) => node.value());
    assertSame(withKernel(kernel, read), JSON.parse(text));
  });

  test('for strings of every length, with escapes at their end', () => {
    const tails = ['', '\\"', '\\\\', '\\\\\\"x', 'é', '😀'];
    const texts = times(70, (length) => tails.map((tail) => `"${'x'.repeat(length)}${tail}"`)).flat();
    const read = () => Array.from(parseLazy(`[${texts}]`), (node) => [node.value(), node.raw()]);
    assertSame(
      withKernel(kernel, read),
      texts.map((text) => [JSON.parse(text), text]),
    );
  });
});

describe('a large container reads as a small one does', () => {
  test.each([47, 48, 49, 50, 128, 129, 400])('with %i children', (count) => {
    const { pick } = createRandom();
    const distinct = objectOf(times(count, (index) => `key${index}`));
    const mixed = `{${times(count, (index) => `${index % 3 ? `"k${index % 100}"` : pick(KEYS)}:${index}`)}}`;
    const text = `[${distinct},${mixed},[${times(count, (index) => (index % 9 ? index : `[${index}]`))}]]`;
    assertReads(parseLazy(text), JSON.parse(text));
    const options = { duplicateKeys: 'first', protoKeys: 'remove' };
    assertReads(parseLazy(mixed, options), parse(mixed, options), (raw) => parse(raw, options));
  });

  test('100,000 deep', () => {
    const doc = parseLazy(`${'[{"a":'.repeat(50_000)}7${'}]'.repeat(50_000)}`, { maxDepth: 100_000 });
    const node = doc.at('/0/a'.repeat(50_000));
    expect([node.value(), node.pointer, node.path]).toEqual([
      7,
      '/0/a'.repeat(50_000),
      `$${"[0]['a']".repeat(50_000)}`,
    ]);
    expect(doc.at(0).value()).toHaveProperty('a');
  });
});

// Work that grew with the square of these sizes would not end before the test's timeout.
describe('reading all of a container, one child at a time, takes linear time', () => {
  test('for a million items by index', () => {
    const count = 1_000_000;
    const doc = parseLazy(`{"list":[${times(count, (index) => index)}]}`);
    let right = 0;
    for (let index = 0; index < count; index++) if (doc.at('/list').get(index) === index) right++;
    expect(right).toBe(count);
    const list = doc.at('/list');
    expect([list.length, list.at(-1).pointer, list.at(count), list.at(-count - 1)]).toEqual([
      count,
      '/list/999999',
      undefined,
      undefined,
    ]);
  });

  test('for 100,000 members by name, by pointer and through the view', () => {
    // A long common start makes each comparison of a scan dear.
    const keys = times(100_000, (index) => `a long start that all keys have in common ${index}`);
    const doc = parseLazy(objectOf(keys));
    expect(keys.findIndex((key, index) => doc.get(`/${key}`) !== index || doc.view[key] !== index)).toBe(-1);
    expect([doc.length, doc.at(`/${keys.at(-1)}`).pointer]).toEqual([keys.length, `/${keys.at(-1)}`]);
  });
});

test('raw is the text as written, without the space around it', () => {
  const doc = parseLazy('\ufeff { "a" : [ 1.50 , "\\u00e9\ud800" , { } ] , "b" : -0E+0\n}\n');
  expect(doc.queryNodes('$..*').map((node) => node.raw())).toEqual([
    '[ 1.50 , "\\u00e9\ud800" , { } ]',
    '-0E+0',
    '1.50',
    '"\\u00e9\ud800"',
    '{ }',
  ]);
  expect(doc.raw()).toMatch(/^\{ "a".*\n\}$/);
});

test('a key is found however the halves of its surrogate pair are written', () => {
  for (const pair of ['😀', '\\ud83d\\ude00', '\ud83d\\ude00', '\\ud83d\ude00']) {
    const text = `{"${pair}":1,"x${pair}":2,"\ud83d":3}`;
    assertReads(parseLazy(text), JSON.parse(text));
  }
});

test('parseLazy throws the error that parse would', () => {
  const rules = { duplicateKeys: 'error', protoKeys: 'error', bigInts: 'error', maxDepth: 3, strict: true };
  const options = fc.constantFrom({}, rules);
  check(200, validText, edits([...'",:[]{}\\x\n']), options, (text, list, chosen) => {
    const bad = `[${damage(text, list)},]`;
    expect(faultOf(bad, chosen, parseLazy)).toEqual(faultOf(bad, chosen));
  });
});

describe("nodes inherit parseLazy's options", () => {
  test.each([{ duplicateKeys: 'first' }, { protoKeys: 'remove' }, { duplicateKeys: 'first', protoKeys: 'remove' }])(
    '%j decides their members as it does in parse',
    (options) => {
      const reread = (text) => parse(text, options);
      const pollution = fc.constant(
        '{"constructor":{"prototype":1},"constructor":2,"a":{"constructor":3,"constructor":{"prototype":4}}}',
      );
      check(100, fc.oneof({ weight: 20, arbitrary: clashing }, pollution), (text) =>
        assertReads(parseLazy(text, options), reread(text), reread),
      );
    },
  );

  test.each([
    [{}, [2 ** 64, -(2 ** 53), 2 ** 53 - 1, 1e30, 1.5]],
    [{ bigInts: 'bigint' }, [2n ** 64n + 1n, -(2n ** 53n), 2 ** 53 - 1, 1e30, 1.5]],
    [{ bigInts: 'string' }, ['18446744073709551617', '-9007199254740992', 2 ** 53 - 1, 1e30, 1.5]],
    [{ parseNumber: String }, ['18446744073709551617', '-9007199254740992', '9007199254740991', '1e30', '1.50']],
  ])('%o decides their numbers, however they are read', (options, expected) => {
    const doc = parseLazy('[18446744073709551617, -9007199254740992, 9007199254740991, 1e30, 1.50]', options);
    const reads = [doc.value(), doc.toJSON(), [...doc.view], doc.query('$[*]'), times(5, (index) => doc.get(index))];
    expect(reads).toEqual(Array(5).fill(expected));
  });

  test('a reviver sees the node that is read as a document of its own', () => {
    const doc = parseLazy('{"a":{"b":1.0}}', { reviver: (key, value, { source }) => (source ? [key, source] : value) });
    expect([doc.get('/a'), doc.get('/a/b')]).toEqual([{ b: ['b', '1.0'] }, ['', '1.0']]);
  });

  test("a read's own options come first, for that read only", () => {
    const doc = parseLazy('{"n":9007199254740993,"n":2}', { bigInts: 'bigint', duplicateKeys: 'first' });
    expect(doc.value({ bigInts: 'string' })).toEqual({ n: '9007199254740993' });
    expect(doc.value({ duplicateKeys: 'last' })).toEqual({ n: 2 });
    expect(doc.get('/n', { bigInts: 'double' })).toBe(2 ** 53);
    expect(doc.get('/n')).toBe(9007199254740993n);
  });

  test.each([{ nope: 1 }, { bigInts: 'big' }, { maxBytes: 1 }, { encoding: 'utf-16le' }])(
    'a read refuses %j by name, even if it finds nothing',
    (options) => {
      const [name] = Object.keys(options);
      for (const read of [(doc) => doc.value(options), (doc) => doc.get('/absent', options)]) {
        expect(thrownBy(() => read(parseLazy('[1]')))).toMatchObject({
          name: 'TypeError',
          message: expect.stringContaining(name),
        });
      }
    },
  );
});

describe('a schema', () => {
  const Names = schema([{ name: 'string' }]);

  test('is given to value or get, not to parseLazy', () => {
    const doc = parseLazy('{"users":[{"id":1,"name":"Ada"}]}');
    expect(doc.get('/users', { schema: Names })).toEqual([{ name: 'Ada' }]);
    expect(doc.at('/users/0/id').value({ schema: schema('bigint') })).toBe(1n);
    expect(doc.get('/absent', { schema: Names })).toBeUndefined();
    expect(() => parseLazy('[]', { schema: Names })).toThrow(/value\(\) or get\(\)/);
  });

  test('reports a mismatch at its place in the whole input, in any encoding', () => {
    const text = '\ufeff{"é😀": 0,\n "users": [{"name": 5}]}';
    const before = text.slice(0, text.indexOf('5'));
    for (const encode of [String, (part) => Buffer.from(part), (part) => Buffer.from(part, 'utf16le')]) {
      const error = thrownBy(() => parseLazy(encode(text)).get('/users', { schema: Names }));
      expect(fieldsOf(error)).toMatchObject({
        code: 'SCHEMA_MISMATCH',
        pointer: '/users/0/name',
        offset: encode(before).length,
        line: 2,
        column: 21,
      });
    }
  });
});

describe('a node stays right', () => {
  test('after later parses', () => {
    const [one, two] = ['[1]', '[2]'].map(parseLazy);
    parse(`[${'"filler",'.repeat(200_000)}0]`);
    thrownBy(() => parseLazy('[3'));
    expect([one.value(), two.value(), one.get(0), two.raw()]).toEqual([[1], [2], 1, '[2]']);
  });

  test.each([ArrayBuffer, SharedArrayBuffer])("after the caller's %o is overwritten", (Memory) => {
    const bytes = new Uint8Array(new Memory(20)).subarray(3, 14);
    bytes.set(Buffer.from('{"a":["b"]}'));
    const doc = parseLazy(bytes);
    bytes.fill(0x22);
    assertReads(doc, { a: ['b'] });
  });

  test('after a value that was read from it is changed', () => {
    const doc = parseLazy('{"a":[1]}');
    doc.get('/a').push(2);
    doc.keys().push('b');
    assertReads(doc, { a: [1] });
  });
});

describe('stringify writes a node', () => {
  test('as JSON.stringify lays out its value', () => {
    check(
      100,
      fc.json(),
      fc.constantFrom(undefined, 2, '\t', '->'),
      fc.constantFrom(undefined, ['in', '', '0'], (_, value) => value),
      (text, space, replacer) => {
        const loose = JSON.stringify(JSON.parse(text), null, 3);
        expect(stringify({ in: [parseLazy(loose)] }, replacer, space)).toBe(
          JSON.stringify({ in: [JSON.parse(text)] }, replacer, space),
        );
      },
    );
  });

  test.each([
    [{}, undefined],
    [{}, ['a']],
    [{ duplicateKeys: 'first' }, undefined],
    [{ reviver: () => 'revived' }, undefined],
    [{ reviver: () => 'revived', protoKeys: 'remove' }, undefined],
  ])('with its numbers as written, under %o and the replacer %j', (options, replacer) => {
    const node = parseLazy('{"a": [18446744073709551617, 1.50, -0, 1e999]}', options);
    expect(stringify(node, replacer)).toBe('{"a":[18446744073709551617,1.50,-0,1e999]}');
  });

  test('without the members that its options hide', () => {
    const node = parseLazy('{"a":1.0,"a":2,"__proto__":3}', { duplicateKeys: 'first', protoKeys: 'remove' });
    expect(stringify(node)).toBe('{"a":1.0}');
  });

  test('with lone surrogates escaped, so that the result survives as UTF-8', () => {
    const text = '{"\udc00":"😀\ud800"}';
    expect(stringify(parseLazy(text))).toBe(JSON.stringify(JSON.parse(text)));
  });
});
