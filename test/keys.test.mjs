import { parse } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { assertParses, objectOf, repeated } from './support/parses.mjs';
import { cases, createRandom, times } from './support/random.mjs';

const named = (count, prefix = 'key') => times(count, (index) => `${prefix}${index}`);

/** Right the first time a layout is seen, and once it is compiled. */
const assertLayouts = (...layouts) => assertParses(repeated(layouts.map((keys) => objectOf(keys)).join(',')));

describe('objects are those of JSON.parse, key order included', () => {
  test.each([1, 20, 126, 127, 128, 129, 1100])('with %i keys', (count) => {
    assertLayouts(named(count), [...named(count), 'key0']);
  });

  test('with more keys than are built at once', () => {
    assertParses(objectOf([...named(40_000), 'key0', '__proto__', '7', 'key39999']));
  });

  test('when a large index key is learned in an object of numbers that spans batches', () => {
    assertParses(repeated(`{"before":1.5,"1700000000":7,"after":2.5${' '.repeat(600_000)}}`, 3));
  });

  test('when layouts begin alike and then part, or hold the same keys in another order', () => {
    assertLayouts(['a'], ['a', 'b'], ['a', 'b', 'c'], ['a', 'c'], ['b', 'a'], ['ab'], ['a', 'bc'], [''], ['', 'a'], []);
  });

  test('when keys of any length differ in one place only', () => {
    for (const length of [1, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 254, 255, 256, 257, 300]) {
      const key = 'k'.repeat(length);
      const changed = [0, length >> 1, length - 1].map((at) => `${key.slice(0, at)}x${key.slice(at + 1)}`);
      assertLayouts(...[key, ...changed, `${key}k`, `${key}é`, `${key}"`].flatMap((other) => [[key], [other]]));
    }
  });

  test('when one key has several spellings, and when spellings only look alike', () => {
    const keys = ['a', '\\u0061', 'é', '\\u00E9', 'Ã©', '\\/', '/', '\\\\', '\\\\\\"', '\\n', '\\\\n', '1', '\\u0031'];
    assertParses(repeated(keys.flatMap((a) => keys.map((b) => `{"${a}":1,"${b}":2}`)).join(',')));
  });

  test('when a key comes twice: the last value, in the first place', () => {
    assertLayouts(['a', 'b', 'a'], ['a', 'a', 'a'], ['1', 'a', '1'], ['__proto__', 'a', '__proto__']);
  });

  test('when the values under one layout change their type', () => {
    const values = ['1', '1.5', '"s"', 'null', '[1]', '{"a":1,"b":2}', '-0', '4294967296'];
    assertParses(`[${values.map((value) => repeated(`{"a":${value},"b":1}`))}]`);
  });

  test('with keys that are array indexes, dense or sparse, in any order', () => {
    const random = createRandom();
    const dense = named(3000, '');
    const sparse = times(3000, () => String(random.uint32()));
    for (const keys of [dense, dense.toReversed(), sparse, [...dense, 'a', ...sparse, '5']]) {
      assertParses(objectOf(keys));
    }
    assertLayouts(['2', '1', '0'], ['b', '1', 'a', '0'], ['138586341', '205705993'], ['1000', '0']);
  });

  test('with keys at and past the last array index, or that only look like one', () => {
    const keys = ['2147483647', '2147483648', '4294967293', '4294967294', '4294967295', '4294967296', '1073741824'];
    keys.push('9007199254740992', '18446744073709551617', '00', '01', '-0', '-1', '+1', '1.0', '1e3', '1 ', '1a');
    assertLayouts(keys, ...keys.map((key) => ['z', key, '3']));
  });

  test('with keys that Object.prototype also has', () => {
    const keys = Object.getOwnPropertyNames(Object.prototype);
    assertLayouts(keys, ['length', 'then', 'toJSON', 'prototype'], ...keys.map((key) => [key]));
  });

  test('after more layouts than any cache holds, for old layouts and new ones', () => {
    const usual = repeated('{"id":1,"name":{"first":"a","last":"b"}}');
    const churn = times(Math.max(cases(20_000), 9000), (n) => `{"a${n}":1,"b":{"c${n}":2},"d":3}`);
    assertParses(`{"before":${usual},"open":{"x":1,"y":[${churn}],"z":2},"after":${usual}}`);
    assertParses(usual);
    assertParses(`[${times(600, (n) => repeated(`{"hot${n}":${n},"b":2}`))}]`);
  });
});

test('__proto__ is an own key and never sets the prototype, however it is spelled', () => {
  const others = ['', '"0":1,', `${objectOf(named(200)).slice(1, -1)},`];
  for (const key of ['__proto__', '\\u005f_proto__']) {
    for (const value of ['{"polluted":true}', 'null']) {
      for (const other of others) assertParses(repeated(`{${other}"${key}":${value}}`));
    }
  }
});

test('a key is never run as code', () => {
  const attack = '(globalThis.injected=1)';
  const keys = [
    `":${attack},"`,
    `':${attack},'`,
    `\\":${attack},//`,
    `\`+${attack}+\``,
    `$\{${attack}}`,
    `[${attack}]`,
  ];
  keys.push(
    `*/${attack}/*`,
    `\n${attack}`,
    `\u2028${attack}`,
    `\u2029${attack}`,
    '\\',
    '\0',
    '\ud800',
    '$&',
    '</script>',
  );
  assertLayouts(keys, ...keys.map((key) => [key]));
  expect(parse(repeated(objectOf(keys))).map(Object.keys)).toContainEqual(keys);
  expect(globalThis.injected).toBeUndefined();
});
