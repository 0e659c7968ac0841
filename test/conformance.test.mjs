import { isValid, parse } from 'jsonlane';
import { expect, test } from 'vitest';
import { faultOf } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { assertParses } from './support/parses.mjs';
import { assertSame } from './support/same.mjs';
import { describeShared } from './support/shared.mjs';

const asJsonParse = { value: (bytes) => JSON.parse(bytes.toString()) };
const loneSurrogate = { ...asJsonParse, strict: 'INVALID_STRING' };
const notUtf8 = { code: 'INVALID_UTF8' };

// What RFC 8259 leaves to the parser: a `value`, which `strict` may refuse, or an error `code`.
const choices = {
  number_double_huge_neg_exp: asJsonParse,
  number_huge_exp: asJsonParse,
  number_neg_int_huge_exp: asJsonParse,
  number_pos_double_huge_exp: asJsonParse,
  number_real_neg_overflow: asJsonParse,
  number_real_pos_overflow: asJsonParse,
  number_real_underflow: asJsonParse,
  number_too_big_neg_int: asJsonParse,
  number_too_big_pos_int: asJsonParse,
  number_very_big_negative_int: asJsonParse,
  object_key_lone_2nd_surrogate: loneSurrogate,
  string_1st_surrogate_but_2nd_missing: loneSurrogate,
  string_1st_valid_surrogate_2nd_invalid: loneSurrogate,
  'string_UTF-16LE_with_BOM': { value: () => ['é'], strict: 'INVALID_UTF8' },
  'string_UTF-8_invalid_sequence': notUtf8,
  'string_UTF8_surrogate_U+D800': notUtf8,
  string_incomplete_surrogate_and_escape_valid: loneSurrogate,
  string_incomplete_surrogate_pair: loneSurrogate,
  string_incomplete_surrogates_escape_valid: loneSurrogate,
  string_invalid_lonely_surrogate: loneSurrogate,
  string_invalid_surrogate: loneSurrogate,
  'string_invalid_utf-8': notUtf8,
  'string_inverted_surrogates_U+1D11E': loneSurrogate,
  string_iso_latin_1: notUtf8,
  string_lone_second_surrogate: loneSurrogate,
  string_lone_utf8_continuation_byte: notUtf8,
  string_not_in_unicode_range: notUtf8,
  string_overlong_sequence_2_bytes: notUtf8,
  string_overlong_sequence_6_bytes: notUtf8,
  string_overlong_sequence_6_bytes_null: notUtf8,
  'string_truncated-utf-8': notUtf8,
  string_utf16BE_no_BOM: notUtf8,
  string_utf16LE_no_BOM: notUtf8,
  structure_500_nested_arrays: asJsonParse,
  'structure_UTF-8_BOM_empty_object': { value: () => ({}), strict: 'INVALID_UTF8' },
};

describeShared('JSONTestSuite, on every kernel', 'conformance/json-test-suite/test_parsing', (files) => {
  const [accepted, refused, open] = ['y_', 'n_', 'i_'].map((kind) => files.filter(({ name }) => name.startsWith(kind)));
  const topicOf = (name) => name.slice('i_'.length, -'.json'.length);
  const verdicts = (bytes, options) =>
    new Set(kernels.map((implementation) => isValid(bytes, { ...options, implementation })));

  test('the whole suite is run, and every open case has a choice', () => {
    expect([accepted.length, refused.length]).toEqual([95, 188]);
    expect(open.map(({ name }) => topicOf(name)).sort()).toEqual(Object.keys(choices).sort());
  });

  test.each(accepted)('$name parses as with JSON.parse', ({ bytes }) => {
    assertParses(bytes.toString());
    expect(verdicts(bytes, { strict: true })).toEqual(new Set([true]));
  });

  test.each(refused)('$name is refused', ({ bytes }) => {
    expect(faultOf(bytes).offset).toBeLessThanOrEqual(bytes.length);
    expect(verdicts(bytes)).toEqual(new Set([false]));
  });

  test.each(open)('$name gets the documented answer', ({ name, bytes }) => {
    const { value, code, strict = code } = choices[topicOf(name)];
    if (code) expect(faultOf(bytes).code).toBe(code);
    else for (const implementation of kernels) assertSame(parse(bytes, { implementation }), value(bytes));
    if (strict) expect(faultOf(bytes, { strict: true }).code).toBe(strict);
    else expect(verdicts(bytes, { strict: true })).toEqual(new Set([true]));
  });
});
