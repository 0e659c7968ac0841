import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { findInvalidUtf8, validateUtf8 } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { BLOCK, WINDOW } from './support/edges.mjs';
import { kernels, withKernel } from './support/kernels.mjs';
import { cases, createRandom, times } from './support/random.mjs';
import { firstInvalidUtf8 } from './support/reference.mjs';
import { show } from './support/same.mjs';

function assertChecked(buffers) {
  const expected = buffers.map((bytes) => (isUtf8(bytes) ? -1 : firstInvalidUtf8(bytes)));
  for (const kernel of kernels) {
    const isWrong = (bytes, index) =>
      validateUtf8(bytes) !== isUtf8(bytes) || findInvalidUtf8(bytes) !== expected[index];
    const wrong = withKernel(kernel, () => buffers.findIndex(isWrong));
    assert.equal(wrong, -1, `${kernel} should find offset ${expected[wrong]} in ${show(buffers[wrong])}`);
  }
}

function placed(sequence, start, after) {
  const bytes = Buffer.alloc(start + sequence.length + after, 'a');
  bytes.set(sequence, start);
  return bytes;
}

// The first and last byte of each range that RFC 3629 tells apart.
const tails = [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
const leads = [
  0x00,
  ...tails,
  0xc1,
  0xc2,
  0xdf,
  0xe0,
  0xe1,
  0xec,
  0xed,
  0xee,
  0xef,
  0xf0,
  0xf1,
  0xf3,
  0xf4,
  0xf5,
  0xff,
];

const samples = [
  ...['é', '€', '😀'].map((character) => [...Buffer.from(character)]),
  ...[[0x80], [0xff], [0xc3], [0xe2, 0x82], [0xf0, 0x9f, 0x98], [0xc0, 0xaf], [0xe0, 0x9f, 0xbf]],
  ...[
    [0xed, 0xa0, 0x80],
    [0xf4, 0x90, 0x80, 0x80],
    [0xc3, 0xa9, 0xa9],
  ],
];

describe('on every kernel, validateUtf8 agrees with buffer.isUtf8 and findInvalidUtf8 finds the first fault', () => {
  test('for every pair of bytes', () => {
    assertChecked(times(0x10000, (pair) => placed([pair >> 8, pair & 0xff], BLOCK - 1, 1)));
  });

  test('for every kind of sequence of four bytes', () => {
    const sequences = leads.flatMap((a) => tails.flatMap((b) => tails.flatMap((c) => tails.map((d) => [a, b, c, d]))));
    assertChecked(sequences.map((sequence) => placed(sequence, BLOCK - 2, 0)));
  });

  test('for every character', () => {
    const planes = times(0x110000 / 0x800, (index) => index * 0x800).filter((first) => first !== 0xd800);
    const chunks = planes.map((first) => Buffer.from(String.fromCodePoint(...times(0x800, (index) => first + index))));
    assertChecked([Buffer.concat(chunks)]);
  });

  test('wherever a sequence stands, at the end or before any amount of ASCII', () => {
    const starts = [...times(4 * BLOCK + 5, (index) => index), ...times(8, (index) => WINDOW - 5 + index)];
    for (const after of [0, 1, 4 * BLOCK]) {
      assertChecked(samples.flatMap((sequence) => starts.map((start) => placed(sequence, start, after))));
    }
  });

  test('for random text with a few bytes changed', () => {
    const random = createRandom();
    const pieces = [
      'a',
      'a run of ASCII that is long enough to fill a whole block of 64 bytes',
      'é',
      '€',
      '😀',
      '日本語',
    ];
    const damaged = () => {
      const bytes = Buffer.from(times(random.between(1, 60), () => random.pick(pieces)).join(''));
      for (let left = random.between(0, 2); left > 0; left--) {
        bytes[random.between(0, bytes.length - 1)] = random.pick(leads);
      }
      return bytes.subarray(0, bytes.length - random.between(0, 1));
    };
    assertChecked(times(cases(10_000), damaged));
  });
});

test('no bytes at all are valid UTF-8', () => {
  expect([validateUtf8(new Uint8Array(0)), findInvalidUtf8(new Uint8Array(0))]).toEqual([true, -1]);
});
