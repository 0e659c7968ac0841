import fc from 'fast-check';
import { minify, prettify } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { faultOf } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { repeated } from './support/parses.mjs';
import { withoutSpace } from './support/reference.mjs';
import { assertSame } from './support/same.mjs';
import { check, validText } from './support/texts.mjs';

const written =
  ' { "a" : 1.50E+2 ,\r\n\t"a" : [ -0 , 18446744073709551617 ] , "\\u00e9 é" : " \\/ \\" " , "1" : { } } ';

describe('minify', () => {
  test.each([true, false])('with validate: %s changes white space only', (validate) => {
    const expected = '{"a":1.50E+2,"a":[-0,18446744073709551617],"\\u00e9 é":" \\/ \\" ","1":{}}';
    expect(minify(written, { validate })).toBe(expected);
    expect(minify(new Uint8Array(Buffer.from(written)), { validate })).toStrictEqual(Buffer.from(expected));
    expect(minify('[ "\ud800 €" ]', { validate })).toBe('["\ud800 €"]');
  });

  test('validates unless told not to', () => {
    expect(faultOf('[1, 2,]', {}, minify)).toMatchObject({ code: 'UNEXPECTED_TOKEN' });
    expect(minify('[1, 2,] nul "\\x "', { validate: false })).toBe('[1,2,]nul"\\x "');
  });

  test('detects an unclosed string even without validating', () => {
    for (const text of ['["a', '["a\\"]', `"${'x'.repeat(40_000)}`]) {
      expect(faultOf(text, { validate: false }, minify)).toMatchObject({ code: 'UNEXPECTED_END', offset: text.length });
    }
  });
});

describe('prettify', () => {
  test('changes white space only, and indents by two spaces unless told', () => {
    const lines = ['{', '  "a": 1.50E+2,', '  "a": [', '    -0,', '    18446744073709551617', '  ],'];
    const expected = [...lines, '  "\\u00e9 é": " \\/ \\" ",', '  "1": {}', '}'].join('\n');
    expect(prettify(written)).toBe(expected);
    expect(prettify(Buffer.from(written))).toStrictEqual(Buffer.from(expected));
    expect(prettify('["\ud800"]')).toBe('[\n  "\ud800"\n]');
  });

  test('lays any value out as JSON.stringify does, on every kernel', () => {
    check(500, validText, fc.constantFrom(0, 1, 2, 4, 10, '\t'), (text, indent) => {
      const value = JSON.parse(text);
      for (const implementation of kernels) {
        const input = JSON.stringify(value, null, 3);
        assertSame(prettify(input, { indent, implementation }), JSON.stringify(value, null, indent));
      }
    });
  });

  test('keeps every token as written', () => {
    check(500, validText, (text) => assertSame(withoutSpace(prettify(text)), withoutSpace(text)));
  });

  test('copes with output hundreds of times the size of the input', () => {
    const text = `${'['.repeat(300)}${repeated('0', 3000)}${']'.repeat(300)}`;
    assertSame(prettify(text, { indent: 4 }), JSON.stringify(JSON.parse(text), null, 4));
  });
});

describe.each([minify, prettify])('$name', (call) => {
  test("returns a Buffer of the caller's own, which neither later calls nor changes to the input touch", () => {
    const input = Buffer.from('"first"');
    const result = call(input);
    input.fill(0);
    call(Buffer.from('"other"'));
    expect(result.toString()).toBe('"first"');
  });

  test('takes strict', () => {
    expect(faultOf('"\\ud800"', { strict: true }, call).code).toBe('INVALID_STRING');
  });
});

test.each([
  [minify, { indent: 2 }],
  [minify, { validate: 'no' }],
  [minify, { bigInts: 'bigint' }],
  [prettify, { validate: false }],
  [prettify, { indent: -1 }],
  [prettify, { indent: 'x' }],
])('a wrong option is a TypeError that names it: %o, %o', (call, options) => {
  expect(() => call('[1]', options)).toThrow(TypeError);
  expect(() => call('[1]', options)).toThrow(Object.keys(options)[0]);
});
