import assert from 'node:assert/strict';
import { parse } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { kernels } from './support/kernels.mjs';
import { assertParses } from './support/parses.mjs';
import { cases, createRandom, times } from './support/random.mjs';

function assertNumbers(texts) {
  const expected = texts.map(Number);
  const bytes = Buffer.from(`[${texts.join(',')}]`);
  for (const implementation of kernels) {
    const actual = parse(bytes, { implementation });
    assert.equal(actual.length, expected.length);
    const wrong = expected.findIndex((value, index) => !Object.is(value, actual[index]));
    if (wrong >= 0) assert.equal(actual[wrong], expected[wrong], `${implementation} reads ${texts[wrong]} wrongly`);
  }
}

function digits(random, count) {
  let text = String(random.between(1, 9));
  while (text.length < count) text += String(random.between(1e8, 2e8 - 1)).slice(1);
  return text.slice(0, count);
}

const view = new DataView(new ArrayBuffer(8));

function randomDouble(random, maxExponent = 2046) {
  view.setUint32(0, (random.uint32() & 0x800fffff) | (random.between(0, maxExponent) << 20));
  view.setUint32(4, random.uint32());
  return view.getFloat64(0);
}

/** The exact point halfway between mantissa × 2^exponent and the next double, and a text just on each side of it. */
function aroundHalfway(mantissa, exponent) {
  const odd = 2n * mantissa + 1n;
  const power = exponent - 1;
  const [whole, scale] = power >= 0 ? [odd << BigInt(power), 0] : [odd * 5n ** BigInt(-power), power];
  return [
    `${whole}e${scale}`,
    `${whole}.000000000000000000001e${scale}`,
    `${whole - 1n}.999999999999999999999e${scale}`,
  ];
}

const randomMantissa = (random) => (1n << 52n) | (BigInt(random.uint32() >>> 12) << 32n) | BigInt(random.uint32());

// A million cases in all.
const families = [
  ['the shortest form of any double', 250_000, (random) => String(randomDouble(random))],
  ['any double cut to 1–25 digits', 100_000, (random) => randomDouble(random).toExponential(random.between(0, 24))],
  ['subnormals', 40_000, (random) => randomDouble(random, 0).toExponential(random.between(0, 20))],
  ['integers of 1–25 digits', 150_000, (random) => random.pick(['', '-']) + digits(random, random.between(1, 25))],
  [
    'plain decimals',
    200_000,
    (random) => {
      const whole = random.pick(['0', '-0', digits(random, random.between(1, 12))]);
      return `${whole}.${'0'.repeat(random.pick([0, 0, 1, 3, 20]))}${digits(random, random.between(1, 20))}`;
    },
  ],
  [
    'digits with any exponent, past overflow and underflow',
    200_000,
    (random) => digits(random, random.between(1, 21)) + random.pick(['e', 'E+', 'e-', 'E-0']) + random.between(0, 350),
  ],
  [
    'hundreds of digits',
    6000,
    (random) => `${digits(random, random.between(1, 400))}.${digits(random, 500)}e${random.between(-740, 310)}`,
  ],
  ['halfway points of any size', 6000, (random) => aroundHalfway(randomMantissa(random), random.between(-1074, 971))],
  ['halfway points of few digits', 11_000, (random) => aroundHalfway(randomMantissa(random), random.between(-6, 12))],
  [
    'halfway points between subnormals',
    1000,
    (random) => aroundHalfway(randomMantissa(random) >> BigInt(random.between(1, 52)), -1074),
  ],
];

describe('every kernel rounds as Number() does', () => {
  test.each(families)('%s', (_, count, make) => {
    const random = createRandom();
    assertNumbers(times(cases(count), () => make(random)).flat());
  });

  test('every power of ten and of two', () => {
    assertNumbers(times(700, (index) => `1e${index - 350}`));
    assertNumbers(times(2098, (index) => String(2 ** (index - 1074))));
  });

  test('at the borders of zero, of the normal numbers and of infinity', () => {
    assertNumbers([
      ...aroundHalfway(0n, -1074),
      ...aroundHalfway(2n ** 52n - 1n, -1074),
      ...aroundHalfway(2n ** 53n - 1n, 971),
      ...['4.9e-324', '2.4703282292062327e-324', '2.4703282292062328e-324', '2.2250738585072011e-308'],
      ...['1.7976931348623157e308', '1.7976931348623158e308', '1.7976931348623159e308', '-1e309'],
    ]);
  });

  test('when only a digit thousands of places down breaks the tie', () => {
    const zeros = '0'.repeat(5000);
    assertNumbers([`9007199254740993.${zeros}`, `9007199254740993.${zeros}1`, `9007199254740993${zeros}1e-5001`]);
  });

  test('with exponents that overflow any integer, or that undo thousands of zeros', () => {
    const exponents = ['2147483648', '4294967296', '4294967297', '18446744073709551616', '9'.repeat(400)];
    assertNumbers(exponents.flatMap((size) => [`1e${size}`, `-1e-${size}`, `0e${size}`, `-0.0e${size}`]));
    const zeros = '0'.repeat(100_000);
    assertNumbers([`0.${zeros}1e100001`, `1${zeros}e-100000`, `1e${zeros}5`, `1e-${zeros}5`, `0.${zeros}`]);
  });
});

test('integers around every power of two are exact, alone and among other values', () => {
  const texts = times(70, (bits) => [-1n, 0n, 1n].map((step) => String(2n ** BigInt(bits) + step)))
    .flat()
    .flatMap((text) => [text, `-${text}`]);
  assertNumbers(texts);
  for (const text of texts) {
    assertParses(text);
    assertParses(`[[${text}],[1,${text}],[0.5,${text}],[${text},null],{"n":${text}}]`);
  }
});

test('a negative number that is zero, or too small for a double, is -0', () => {
  for (const text of ['-0', '-0.0', '-0e5', '-2e-800']) {
    expect(parse(text)).toBe(-0);
    expect(parse(`[1,${text}]`)[1]).toBe(-0);
  }
});
