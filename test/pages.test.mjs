// Input that ends exactly at an unreadable page, or starts at one. A stray read ends the process.
// JSONLANE_TEST_PAGES is the path of the addon in fuzz/native/pages.cpp, which `.ci/run pages` builds.
import { createRequire } from 'node:module';
import * as jsonlane from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { BLOCK, WINDOW } from './support/edges.mjs';
import { fieldsOf } from './support/faults.mjs';
import { kernels, withKernel } from './support/kernels.mjs';
import { cases, times } from './support/random.mjs';
import { firstFault } from './support/reference.mjs';
import { assertSame } from './support/same.mjs';

const { findInvalidUtf8, isValid, minify, parse, parseLazy, prettify, schema } = jsonlane;
const addon = process.env.JSONLANE_TEST_PAGES;

const typed = { schema: schema({ 'a?': 'raw', 'key of some length?': 'unknown' }) };

// Streams and SaxParser copy their input. The fuzz target `chunks` puts that copy at a page's edge.
const CALLS = [
  parse,
  (bytes) => parse(bytes, typed),
  (bytes) => parse(bytes, { strict: true, duplicateKeys: 'error', protoKeys: 'error', bigInts: 'bigint' }),
  (bytes) => parse(bytes, (_key, value, { source }) => source ?? value),
  (bytes) => parseLazy(bytes).value(),
  (bytes) => minify(bytes).toString('latin1'),
  (bytes) => minify(bytes, { validate: false }).toString('latin1'),
  (bytes) => prettify(bytes).toString('latin1'),
  isValid,
  findInvalidUtf8,
];

const WHOLE = [
  ...['0', '-1', '1.5', '1e5', '12345678', '-0.1234567890123456', '123456789012345678901234567890', '1.5e-300'],
  ...['true', 'false', 'null', '""', '"a"', '"é"', '"€"', '"😀"', '"\\n"', '"\\u00e9"', '"\\ud83d\\ude00"', '[]', '{}'],
  ...['[1]', '[1.25,-7]', '["a"]', '{"":0}', '{"a":1}', '{"\\u0061":""}', '{"7":0}', '{"key of some length":0}'],
];
const CUT = WHOLE.flatMap((text) => times(Buffer.byteLength(text), (size) => Buffer.from(text).subarray(0, size)));

function* texts() {
  for (const text of [...WHOLE, ...CUT]) {
    for (const spaces of [0, BLOCK - text.length, BLOCK - 1]) {
      yield Buffer.concat([Buffer.alloc(spaces, ' '), Buffer.from(text)]);
    }
  }
  // Every length of the last vector, in each kind of token that is read by vectors.
  for (let length = 0; length <= Math.min(cases(2 * BLOCK), 2 * BLOCK) + 2; length++) {
    const letters = 'x'.repeat(length);
    for (const text of [`"${letters}"`, `"é${letters}"`, `"${letters}€"`, `"${letters}\\n"`]) yield Buffer.from(text);
    for (const text of [`{"${letters}":1}`, `1${'0'.repeat(length)}`, `[0.${'3'.repeat(length)}1]`])
      yield Buffer.from(text);
  }
  for (const size of [WINDOW - 1, WINDOW, WINDOW + 1, WINDOW + BLOCK]) {
    for (const text of ['1.5', '"€"', 'null', '"\\', '[1']) yield Buffer.from(text.padStart(size));
  }
}

function outcomeOf(call, bytes) {
  try {
    return { value: call(bytes) };
  } catch (error) {
    return fieldsOf(error);
  }
}

describe.skipIf(!addon).each(kernels)('on %s', (kernel) => {
  test('input at an unreadable page gives what it gives anywhere else', () => {
    const pages = Buffer.from(createRequire(import.meta.url)(addon).between(2 * WINDOW));
    withKernel(kernel, () => {
      for (const text of texts()) {
        expect(isValid(text)).toBe(!firstFault(text.toString('latin1')));
        const expected = CALLS.map((call) => outcomeOf(call, text));
        for (const start of [0, pages.length - text.length]) {
          const placed = pages.subarray(start, start + text.copy(pages, start));
          const found = CALLS.map((call) => outcomeOf(call, placed));
          assertSame(found, expected, () => `${text}`);
        }
      }
    });
  });
});
