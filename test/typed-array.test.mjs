import fc from 'fast-check';
import { parseLazy } from 'jsonlane';
import { expect, test } from 'vitest';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { kernels, withKernel } from './support/kernels.mjs';
import { check } from './support/texts.mjs';

const convert = (text, Kind) => parseLazy(text).toTypedArray(Kind);
const refusal = (text, Kind) => fieldsOf(thrownBy(() => convert(text, Kind)));

const number = fc.oneof(
  fc.integer().map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }).map(String),
  fc.constantFrom('-0', '1e999', '-1E-999', ' 1.50\n'),
);
const nested = fc.letrec((tie) => ({
  array: fc.array(fc.oneof({ maxDepth: 3 }, number, tie('array')), { maxLength: 8 }).map((items) => `[${items}]`),
})).array;

test.each(kernels)("on %s, a float array holds JSON.parse's numbers, with nested arrays flattened", (kernel) => {
  check(150, nested, fc.constantFrom(Float64Array, Float32Array), (text, Kind) => {
    const node = parseLazy(`[1,${text},2]`).at(1);
    const expected = Kind.from(JSON.parse(text).flat(Infinity));
    expect(withKernel(kernel, () => node.toTypedArray(Kind))).toStrictEqual(expected);
    expect(withKernel(kernel, () => convert(text, Kind))).toStrictEqual(expected);
  });
});

test.each([
  [Int8Array, -(2n ** 7n), 2n ** 7n - 1n],
  [Uint8Array, 0n, 255n],
  [Uint8ClampedArray, 0n, 255n],
  [Int16Array, -(2n ** 15n), 2n ** 15n - 1n],
  [Uint16Array, 0n, 2n ** 16n - 1n],
  [Int32Array, -(2n ** 31n), 2n ** 31n - 1n],
  [Uint32Array, 0n, 2n ** 32n - 1n],
  [BigInt64Array, -(2n ** 63n), 2n ** 63n - 1n],
  [BigUint64Array, 0n, 2n ** 64n - 1n],
])('%o takes every integer in its range, however it is written, and no other number', (Kind, least, most) => {
  const result = convert(`[${least},[${most},${most}.0],[],${most}00e-2,1e2,0.1e1,-0,0e999]`, Kind);
  expect(result).toBeInstanceOf(Kind);
  expect(Array.from(result, BigInt)).toEqual([least, most, most, most, 100n, 1n, 0n, 0n]);
  for (const bad of [
    least - 1n,
    most + 1n,
    '0.5',
    '1.00000000000000000001',
    '0.99999999999999999',
    '1e-999',
    '1e999',
  ]) {
    expect(refusal(`[0,[${bad}]]`, Kind)).toMatchObject({
      code: 'WRONG_TYPE',
      pointer: '/1/0',
      offset: 4,
      message: expect.stringContaining(Kind.name),
    });
  }
});

test.each([
  ['[1,["2"]]', '/1/0', 'a string'],
  ['[null]', '/0', 'null'],
  ['[[],true]', '/1', 'a boolean'],
  ['[1,{"a":2}]', '/1', 'an object'],
  ['{"a":[1]}', '', 'an object'],
  ['5', '', 'a number'],
])('%s is WRONG_TYPE, with the place and what was found', (text, pointer, found) => {
  expect(refusal(text, Float64Array)).toMatchObject({
    code: 'WRONG_TYPE',
    pointer,
    message: expect.stringContaining(`found ${found}`),
  });
});

test('of two items that do not fit, the first is reported', () => {
  expect(refusal('[1,[1.5,"a"]]', Int8Array).pointer).toBe('/1/0');
  expect(refusal('[1,["a",1.5]]', Int8Array).pointer).toBe('/1/0');
});

test('the result has memory of its own, of its exact size', () => {
  const doc = parseLazy('[1,[2]]');
  doc.toTypedArray(Float64Array).fill(9);
  const result = doc.toTypedArray(Float64Array);
  expect(structuredClone(result.buffer, { transfer: [result.buffer] })).toEqual(Float64Array.of(1, 2).buffer);
  expect(doc.value()).toEqual([1, [2]]);
});

test.each([[Array], [DataView], [undefined], ['Float64Array'], [new Float64Array(1)]])(
  '%o for a kind is a TypeError',
  (Kind) => {
    expect(() => convert('[1]', Kind)).toThrow(/constructor such as Float64Array/);
  },
);
