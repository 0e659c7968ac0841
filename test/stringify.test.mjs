import fc from 'fast-check';
import { parse, stringify } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { check } from './support/texts.mjs';

describe('stringify gives what JSON.stringify gives', () => {
  const anything = fc.anything({ withBoxedValues: true, withDate: true, withMap: true, withSparseArray: false });
  const replacers = [undefined, null, ['a', 0, 'a', ''], (_, value) => (typeof value === 'number' ? undefined : value)];
  const spaces = [undefined, 0, 2, 20, '\t', 'longer than ten characters'];

  test('for any value, replacer and space', () => {
    check(1000, anything, fc.constantFrom(...replacers), fc.constantFrom(...spaces), (...args) => {
      expect(stringify(...args)).toBe(JSON.stringify(...args));
    });
  });

  test('for whatever stands beside a bigint', () => {
    check(1000, anything, fc.constantFrom(...spaces), (value, space) => {
      expect(stringify([7n, value], null, space)).toBe(JSON.stringify([7, value], null, space));
    });
  });

  test('for values that have no JSON', () => {
    for (const value of [undefined, () => 1, Symbol('s')]) expect(stringify(value)).toBeUndefined();
  });

  test('down to the calls it makes to toJSON, getters and the replacer', () => {
    const trace = (write, number) => {
      const calls = [];
      const value = {
        get first() {
          return calls.push('getter');
        },
        second: { toJSON: (key) => calls.push(`toJSON ${key}`) },
        number,
      };
      const text = write(value, function (key, inner) {
        calls.push([key, this === value]);
        return inner;
      });
      return { text, calls };
    };
    expect(trace(stringify, 7n)).toEqual(trace(JSON.stringify, 7));
  });

  test('including a TypeError for a cycle', () => {
    const cycle = { big: 1n };
    cycle.self = [cycle];
    expect(() => stringify(cycle)).toThrow(TypeError);
  });
});

describe('stringify writes a bigint as its digits', () => {
  test('wherever it stands', () => {
    expect(stringify(-(2n ** 64n))).toBe('-18446744073709551616');
    expect(stringify({ a: [1n, Object(2n)], b: { toJSON: () => 3n }, c: '4n' })).toBe('{"a":[1,2],"b":3,"c":"4n"}');
    expect(stringify({ a: 1n, b: 2n }, ['b'], 1)).toBe('{\n "b": 2\n}');
  });

  test('after the replacer has had its say', () => {
    const swap = (key, value) => ({ a: String(value), b: 5n })[key] ?? value;
    expect(stringify({ a: 1n, b: 2 }, swap)).toBe('{"a":"1","b":5}');
  });

  test('so that big integers survive a round trip', () => {
    const text = `{"id":18446744073709551617,"list":[-${'9'.repeat(400)},1.5]}`;
    expect(stringify(parse(text, { bigInts: 'bigint' }))).toBe(text);
  });
});
