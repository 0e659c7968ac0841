import { isValid, minify, parse, prettify } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { faultOf } from './support/faults.mjs';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf32le = (text) => {
  const points = [...text].map((character) => character.codePointAt(0));
  const bytes = Buffer.alloc(4 * points.length);
  for (const [index, point] of points.entries()) bytes.writeUInt32LE(point, 4 * index);
  return bytes;
};
const wide = {
  'UTF-16LE': utf16le,
  'UTF-16BE': (text) => utf16le(text).swap16(),
  'UTF-32LE': utf32le,
  'UTF-32BE': (text) => utf32le(text).swap32(),
};

const MARK = '\ufeff';
const text = '{ "é": ["€😀\ufeff\ufffd", 1] }';

describe.each(Object.entries({ 'UTF-8': Buffer.from, ...wide }))('%s with a byte-order mark', (_, encode) => {
  test('is recognised, at any size and alignment', () => {
    expect(parse(encode(MARK + text))).toEqual(JSON.parse(text));
    expect(parse(encode(`${MARK}7`))).toBe(7);
    const long = 'a😀'.repeat(100_000);
    expect(parse(Buffer.concat([latin1('x'), encode(`${MARK}"${long}"`)]).subarray(1)) === long).toBe(true);
  });

  test('comes out of minify and prettify as UTF-8 with no mark', () => {
    const bytes = encode(MARK + text);
    for (const validate of [true, false]) {
      expect(minify(bytes, { validate })).toEqual(Buffer.from(JSON.stringify(JSON.parse(text))));
    }
    expect(prettify(bytes)).toEqual(Buffer.from(JSON.stringify(JSON.parse(text), null, 2)));
  });

  test('has offsets in its own bytes, and the mark takes no column', () => {
    const before = `${MARK}["é😀", `;
    expect(faultOf(encode(`${before}x]`))).toMatchObject({ offset: encode(before).length, line: 1, column: 8 });
  });

  test('is EMPTY when nothing follows the mark, and may have only one', () => {
    expect(faultOf(encode(MARK))).toMatchObject({ code: 'EMPTY', offset: encode(MARK).length });
    expect(faultOf(encode(`${MARK}${MARK}1`))).toMatchObject({ code: 'UNEXPECTED_TOKEN', offset: encode(MARK).length });
  });

  test('is refused in strict mode', () => {
    expect(faultOf(encode(MARK + text), { strict: true })).toMatchObject({ code: 'INVALID_UTF8', offset: 0 });
  });
});

describe.each(Object.entries(wide))('%s', (name, encode) => {
  test('with no mark is an error that names the encoding and the option', () => {
    const { code, message } = faultOf(encode('{"a":1}'));
    expect(code).toBe('INVALID_UTF8');
    expect(message.toUpperCase()).toContain(name.slice(0, 6));
    expect(message).toContain('encoding');
  });

  test('that stops inside a character is an error', () => {
    const whole = encode(`${MARK}[1] `);
    const offset = encode(`${MARK}[1]`).length;
    expect(faultOf(whole.subarray(0, -1))).toMatchObject({ code: 'INVALID_UTF8', offset });
  });

  test('with a lone surrogate is an error, not U+FFFD', () => {
    const offset = encode(`${MARK}["a`).length;
    expect(faultOf(encode(`${MARK}["a\ud800b"]`))).toMatchObject({ code: 'INVALID_UTF8', offset });
  });
});

test('UTF-32 beyond U+10FFFF is an error', () => {
  const bytes = utf32le(`${MARK}"a"`);
  bytes.writeUInt32LE(0x110000, 8);
  expect(faultOf(bytes)).toMatchObject({ code: 'INVALID_UTF8', offset: 8 });
});

test('a mark at the start of a string input is skipped', () => {
  expect(parse(`${MARK}[1]`)).toEqual([1]);
  expect(faultOf(`${MARK}[x]`)).toMatchObject({ offset: 2, column: 2 });
});

test('a legacy code page is an error that names the likely encoding and the option', () => {
  const fault = faultOf(latin1('{"name":"caf\xe9"}'));
  expect(fault).toMatchObject({ code: 'INVALID_UTF8', offset: 12 });
  expect(fault.message).toMatch(/windows-1252|latin-?1/i);
  expect(fault.message).toContain('encoding');
});

describe('the encoding option', () => {
  test.each([
    ['windows-1252', '"caf\xe9 \x80\x93\x9f"', 'café €“Ÿ'],
    ['latin1', '"\x80\xff"', '€ÿ'],
    ['iso-8859-2', '"\xb3\xf3d\xbc"', 'łódź'],
    ['koi8-r', '"\xcd\xc9\xd2"', 'мир'],
    ['shift_jis', '"\x95\x5c\x8e\xa6"', '表示'],
    ['gbk', '"\xd6\xd0\xce\xc4"', '中文'],
    ['euc-kr', '"\xc7\xd1\xb1\xdb"', '한글'],
    ['utf-16le', '"\0\xac\x20"\0', '€'],
    ['utf-16be', '\0"\x20\xac\0"', '€'],
    ['UTF-8', '"\xc3\xa9"', 'é'],
  ])('reads %s', (encoding, bytes, expected) => {
    expect(parse(latin1(bytes), { encoding })).toBe(expected);
    expect(isValid(latin1(bytes), { encoding })).toBe(true);
    for (const call of [minify, prettify])
      expect(call(latin1(bytes), { encoding })).toEqual(Buffer.from(`"${expected}"`));
  });

  test('counts offsets in the original bytes', () => {
    expect(faultOf(latin1('["\x80\xe9", x]'), { encoding: 'windows-1252' })).toMatchObject({ offset: 7, column: 8 });
    expect(faultOf(latin1('["\x95\x5c\x8e\xa6", x]'), { encoding: 'shift_jis' })).toMatchObject({
      offset: 9,
      column: 8,
    });
  });

  test('refuses bytes that the encoding does not have', () => {
    const invalid = { code: 'INVALID_UTF8', offset: 4 };
    expect(faultOf(latin1('["\x95\x5c\x81 "]'), { encoding: 'shift_jis' })).toMatchObject(invalid);
    expect(faultOf(latin1('["ab\xff"]'), { encoding: 'utf-8' })).toMatchObject(invalid);
  });

  test('reports a fault of syntax that comes before such bytes', () => {
    const fault = faultOf(latin1('[x,"\x81 "]'), { encoding: 'shift_jis' });
    expect(fault).toMatchObject({ code: 'UNEXPECTED_TOKEN', offset: 1 });
  });
});
