import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { isValid, JsonError, parse, prettify, tryParse, validate } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { faultOf, fieldsOf, thrownBy } from './support/faults.mjs';
import { inputsOf } from './support/parses.mjs';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe('the code and offset name the first fault, the same in parse, validate and prettify', () => {
  test.each([
    ['', 'EMPTY', 0],
    [' \n\t', 'EMPTY', 3],
    ['[1,', 'UNEXPECTED_END', 3],
    ['{"a" ', 'UNEXPECTED_END', 5],
    ['["abc', 'UNEXPECTED_END', 5],
    ['"a\\', 'UNEXPECTED_END', 3],
    ['"a\\u00', 'UNEXPECTED_END', 6],
    ['[tru', 'UNEXPECTED_END', 4],
    ['[1.', 'UNEXPECTED_END', 3],
    ['[1 2]', 'UNEXPECTED_TOKEN', 3],
    ['[1}', 'UNEXPECTED_TOKEN', 2],
    ['{"a",1}', 'UNEXPECTED_TOKEN', 4],
    ['{1:2}', 'UNEXPECTED_TOKEN', 1],
    ['[tru]', 'UNEXPECTED_TOKEN', 1],
    ['[nulll]', 'UNEXPECTED_TOKEN', 1],
    ['[\f1]', 'UNEXPECTED_TOKEN', 1],
    [']', 'UNEXPECTED_TOKEN', 0],
    ['[1] x', 'TRAILING_CONTENT', 4],
    ['{}}', 'TRAILING_CONTENT', 2],
    ['1 "unclosed', 'TRAILING_CONTENT', 2],
    ['["a\\x"]', 'INVALID_STRING', 3],
    ['["a\\u12g4"]', 'INVALID_STRING', 3],
    ['{"a\tb":1}', 'INVALID_STRING', 3],
    ['["a\nb', 'INVALID_STRING', 3],
    ['[01]', 'INVALID_NUMBER', 1],
    ['[-]', 'INVALID_NUMBER', 1],
    ['[1.]', 'INVALID_NUMBER', 1],
    ['[1e+]', 'INVALID_NUMBER', 1],
    ['[0x10]', 'INVALID_NUMBER', 1],
    ['[1 2, "\\x", 01', 'UNEXPECTED_TOKEN', 3],
  ])('%j is %s at %i', (text, code, offset) => {
    for (const input of inputsOf(text)) {
      const fault = faultOf(input);
      expect(fault).toMatchObject({ code, offset });
      for (const call of [validate, prettify]) expect(faultOf(input, {}, call)).toEqual(fault);
    }
  });

  test('bad UTF-8 is reported only when it comes before any other fault', () => {
    expect(faultOf(latin1('["ab\xe2\x82", x]'))).toMatchObject({ code: 'INVALID_UTF8', offset: 4 });
    expect(faultOf(latin1('[1, x, "\xff"]'))).toMatchObject({ code: 'UNEXPECTED_TOKEN', offset: 4 });
    expect(faultOf(latin1('["ab\\x\xff"]'))).toMatchObject({ code: 'INVALID_STRING', offset: 4 });
  });

  test('a string that is cut off inside a character ends too soon, and is not bad UTF-8', () => {
    expect(faultOf(latin1('["ab\xe2\x82'))).toMatchObject({ code: 'UNEXPECTED_END', offset: 6 });
  });

  test('a fault against an option is reported only when it comes before any other fault', () => {
    const options = { bigInts: 'error', duplicateKeys: 'error', protoKeys: 'error', maxDepth: 2 };
    const members = {
      UNSAFE_INTEGER: '"n":9007199254740993',
      DUPLICATE_KEY: '"a":1',
      FORBIDDEN_KEY: '"__proto__":1',
      DEPTH_LIMIT: '"d":[[]]',
      UNEXPECTED_TOKEN: '"t":x',
      INVALID_UTF8: '"u":"\xff"',
    };
    for (const [code, first] of Object.entries(members)) {
      for (const second of Object.values(members)) {
        const bytes = latin1(`{"a":0,${first},${second}}`);
        expect([faultOf(bytes, options).code, faultOf(bytes, options, validate).code]).toEqual([code, code]);
      }
    }
  });
});

describe('the message names the cause in plain words', () => {
  test.each([
    ['[1,]', /trailing comma/i],
    ['{"a":1,\n}', /trailing comma/i],
    ['// note\n{}', /comment/i],
    ['{"a":1 /* note */}', /comment/i],
    ['{} // note', /comment/i],
    ['```json\n{}\n```', /Markdown code fence/],
    ["{'a':1}", /single quotes/i],
    ["['a']", /single quotes/i],
    ['{a:1}', /unquoted key/i],
    ['[NaN]', /NaN/],
    ['[Infinity]', /Infinity/],
    ['[-Infinity]', /Infinity/],
    ['["a\nb"]', /line break/i],
    ['["a\r\nb"]', /line break/i],
    ['{"a":1}\n{"a":2}', /second document/i],
    ['<!DOCTYPE html><html></html>', /HTML/],
    ['\n<html>', /HTML/],
  ])('%j: %s', (text, cause) => {
    for (const input of inputsOf(text)) expect(faultOf(input).message).toMatch(cause);
  });

  test('gzip', () => {
    expect(faultOf(gzipSync('{"a":1}')).message).toMatch(/gzip/);
  });

  test.each(['./data.json', '/var/data/file.json', 'data.json', 'C:\\data\\file.json'])('the path %s', (path) => {
    expect(faultOf(path).message).toMatch(/path/);
  });
});

describe('the position', () => {
  test('is counted in bytes for bytes and in UTF-16 units for a string, the column in code points', () => {
    const text = '[\n"é€😀", x]';
    expect(faultOf(text)).toMatchObject({ offset: 10, line: 2, column: 8 });
    expect(faultOf(Buffer.from(text))).toMatchObject({ offset: 15, line: 2, column: 8 });
    expect(faultOf('["éé", x]')).toMatchObject({ offset: 7, column: 8 });
    expect(faultOf('["\ud800", x]')).toMatchObject({ offset: 6, column: 7 });
  });

  test('starts a line after LF, CRLF and a lone CR, and after nothing else', () => {
    expect(faultOf('[\n1,\r\n2,\r3,\n\r"\u2028\x85",x]')).toMatchObject({ line: 6, column: 6 });
  });

  test('is right at the end of a large document', () => {
    const bytes = Buffer.from(`{"rows":[\n${'{"é":1},\n'.repeat(100_000)}{"é":x}]}`);
    expect(faultOf(bytes)).toMatchObject({
      offset: bytes.length - 4,
      line: 100_002,
      column: 6,
      pointer: '/rows/100000/é',
    });
  });

  test.each([
    ['x', ''],
    ['{"a":[0,{"b":x}]}', '/a/1/b'],
    ['{"a":{"b":1},"c":[[],[1,2,01]]}', '/c/1/2'],
    ['{"a/b":{"~":{"":{"\\u0041":"\\x"}}}}', '/a~1b/~0//A'],
  ])('in %s has the JSON Pointer %j', (text, pointer) => {
    expect(faultOf(text).pointer).toBe(pointer);
  });

  test('ends the message', () => {
    expect(faultOf('{"a":\n [x]}').message).toMatch(/^\S.* \(line 2, column 3, at \/a\/0\)$/);
    expect(faultOf(' x').message).toMatch(/^\S.* \(line 1, column 2\)$/);
  });
});

describe('the excerpt', () => {
  test('is the line of the fault over a caret', () => {
    expect(faultOf('{\r\n  "é": oops,\r\n  "b": 2\r\n}').excerpt).toBe('  "é": oops,\n       ^');
  });

  test('stays short in a long line', () => {
    const [text, caret] = faultOf(`[${'1,'.repeat(50_000)}x${',1'.repeat(50_000)}]`).excerpt.split('\n');
    expect(text.length).toBeLessThan(200);
    expect(text[caret.indexOf('^')]).toBe('x');
  });

  test("passes none of the input's control characters on to a terminal", () => {
    expect(faultOf('["\x1b[2J\x07"]').excerpt.replace('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

test('a JsonError is a SyntaxError with its own name', () => {
  const error = thrownBy(() => parse('x'));
  expect(error).toBeInstanceOf(JsonError);
  expect(error).toBeInstanceOf(SyntaxError);
  expect(error.stack).toMatch(/^JsonError: /);
});

test.each([
  ['{"password":hunter2}', 'hunter2'],
  ['{"password":"hunter2\\x"}', 'hunter2'],
  ['{"password":\'hunter2\'}', 'hunter2'],
  ['{"password":"hunter2', 'hunter2'],
  ['{"password":"hunter2","password":"hunter2"}', 'hunter2'],
  ['{} hunter2', 'hunter2'],
  ['{"card":04111111111111111}', '4111'],
  ['{"card":41111111111111111111}', '4111'],
])('logging the error for %s reveals no value', (text, secret) => {
  const error = thrownBy(() => parse(text, { bigInts: 'error', duplicateKeys: 'error' }));
  expect(error.excerpt).toContain(secret);
  expect(inspect(error) + JSON.stringify(error)).not.toContain(secret);
});

test('tryParse tells a null from a failure', () => {
  expect(tryParse('null')).toStrictEqual({ ok: true, value: null });
  const { error, ...rest } = tryParse('nul');
  expect(rest).toStrictEqual({ ok: false });
  expect(fieldsOf(error)).toEqual(faultOf('nul'));
});

test('validate returns nothing and isValid a boolean', () => {
  expect([validate('[1]'), isValid('[1]'), isValid('[1'), isValid('')]).toEqual([undefined, true, false, false]);
});
