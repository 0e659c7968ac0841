import { isValid, minify, parse, prettify, tryParse, validate } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { faultOf, thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { assertParses, inputsOf, objectOf, repeated, WARM } from './support/parses.mjs';
import { times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';

/** `text` gives `expected` on every kernel, the first time its layout is seen and once it is compiled. */
function assertGives(text, options, expected) {
  for (const implementation of kernels) {
    for (const input of inputsOf(text)) assertSame(parse(input, { ...options, implementation }), expected);
  }
  assertSame(parse(repeated(text), options), Array(WARM).fill(expected));
  expect(isValid(text, options)).toBe(true);
}

/** `parse` and `validate` both refuse `text` so, also after it was parsed many times without the options. */
function assertRefuses(text, options, expected) {
  parse(repeated(text));
  for (const input of inputsOf(text)) {
    expect(faultOf(input, options)).toMatchObject(expected);
    expect(faultOf(input, options, validate)).toEqual(faultOf(input, options));
  }
}

const manyKeys = times(200, (index) => `key${index}`);
const manyMembers = objectOf(manyKeys).slice(1, -1);

describe('bigInts', () => {
  const unsafe = ['9007199254740992', '-9007199254740992', '18446744073709551617', `-${'9'.repeat(400)}`];
  const others =
    '[9007199254740991,-9007199254740991,-0,0.1234567890123456,1e20,9007199254740993.0,12345678901234567E0]';

  test.each([
    ['double', Number],
    ['bigint', BigInt],
    ['string', String],
  ])("'%s' converts integers outside ±(2⁵³−1), of any length", (bigInts, convert) => {
    for (const text of unsafe) {
      assertGives(text, { bigInts }, convert(text));
      assertGives(`{"a":[1.5,${text},2]}`, { bigInts }, { a: [1.5, convert(text), 2] });
    }
  });

  test.each(['bigint', 'string', 'error'])("'%s' leaves safe integers and all other numbers alone", (bigInts) => {
    assertGives(others, { bigInts }, JSON.parse(others));
    assertGives('0.1234567890123456', { bigInts }, 0.1234567890123456);
  });

  test("'bigint' mixes bigints and numbers in one array", () => {
    const expected = [18446744073709551617n, 9007199254740991];
    assertGives('[18446744073709551617, 9007199254740991]', { bigInts: 'bigint' }, expected);
  });

  test("'error' points at the first unsafe integer", () => {
    for (const text of unsafe) {
      assertRefuses(`{"a":[1,${text}]}`, { bigInts: 'error' }, { code: 'UNSAFE_INTEGER', offset: 8, pointer: '/a/1' });
    }
  });
});

describe('parseNumber', () => {
  test('gets every number as written, and overrides bigInts', () => {
    const numbers = ['0', '-0', '1.50', '1E+2', '1e999', '18446744073709551617', `0.${'3'.repeat(300)}`];
    const options = { parseNumber: (text) => ({ text }), bigInts: 'error' };
    assertGives(`{"n":[${numbers}],"s":"1"}`, options, { n: numbers.map((text) => ({ text })), s: '1' });
    assertGives('7', options, { text: '7' });
  });

  test('is called once for each number, in the order of the text', () => {
    const seen = [];
    const numbers = times(40_000, String);
    parse(`{"9":-1,"1":[${numbers}]}`, { parseNumber: (text) => seen.push(text) });
    assertSame(seen, ['-1', ...numbers]);
  });

  test('has its exception passed on as it is, and the next parse works', () => {
    const failure = new RangeError('no numbers here');
    const parseNumber = () => {
      throw failure;
    };
    expect(thrownBy(() => tryParse('{"a":[1]}', { parseNumber }))).toBe(failure);
    assertParses('{"a":[1]}');
  });
});

describe('duplicateKeys', () => {
  const doubled = [
    ['a plain key', '"a":1,"b":2', 'a', '/a'],
    ['a key spelled with an escape', '"é":1', '\\u00e9', '/é'],
    ['an array index', '"7":1,"b":2', '7', '/7'],
    ['__proto__', '"__proto__":1', '__proto__', '/__proto__'],
    ['a very long key', `"${'k'.repeat(300)}":1`, 'k'.repeat(300), `/${'k'.repeat(300)}`],
    ['a key among hundreds', manyMembers, 'key3', '/key3'],
    ['a key far from its twin', `"a":1,"b":${repeated('"text"', 40_000)}`, 'a', '/a'],
  ];

  test.each(doubled)("'last', 'first' and 'error' apply to %s", (_, members, key, pointer) => {
    const text = `{${members},"${key}":{"x":[0]},"z":3}`;
    const [last, first] = [JSON.parse(text), JSON.parse(`{${members},"z":3}`)];
    for (let round = 0; round < WARM; round++) {
      assertSame(parse(text, { duplicateKeys: 'last' }), last);
      assertSame(parse(text, { duplicateKeys: 'first' }), first);
    }
    for (const call of [parse, validate]) {
      const expected = { code: 'DUPLICATE_KEY', offset: members.length + 2, pointer };
      expect(faultOf(text, { duplicateKeys: 'error' }, call)).toMatchObject(expected);
    }
  });

  test.each(['first', 'error'])("'%s' looks at one object at a time, and at its own keys only", (duplicateKeys) => {
    const text = `{"a":{"a":1,"b":{"a":2}},"b":[{"a":3},{"a":4}],"toString":5,"c":{${manyMembers},"valueOf":6}}`;
    assertGives(text, { duplicateKeys }, JSON.parse(text));
  });

  test("'first' keeps a first value that is null, and still checks the value it drops", () => {
    assertGives('{"a":null,"a":1}', { duplicateKeys: 'first' }, { a: null });
    expect(faultOf('{"a":1,"a":[01]}', { duplicateKeys: 'first' }).code).toBe('INVALID_NUMBER');
  });
});

describe('protoKeys', () => {
  const dangerous = [
    '"__proto__":{"admin":true}',
    '"\\u005f_proto__":1',
    '"constructor":{"prototype":{"admin":true}}',
    '"c\\u006fnstructor":{"x":1,"pr\\u006ftotype":null}',
  ];
  const neighbours = ['"a":1', '"0":1', manyMembers];

  test.each(dangerous)("'keep' keeps %s, 'remove' drops it and 'error' refuses it", (member) => {
    for (const before of neighbours) {
      const text = `[{${before},${member},"z":2}]`;
      assertGives(text, { protoKeys: 'keep' }, JSON.parse(text));
      assertGives(text, { protoKeys: 'remove' }, JSON.parse(`[{${before},"z":2}]`));
      assertRefuses(text, { protoKeys: 'error' }, { code: 'FORBIDDEN_KEY' });
    }
  });

  test("'error' points at the key", () => {
    assertRefuses('{"a":{"__proto__":1}}', { protoKeys: 'error' }, { offset: 6, pointer: '/a/__proto__' });
  });

  test.each(['remove', 'error'])("'%s' leaves harmless uses of the same words alone", (protoKeys) => {
    const text = `[{"constructor":"Ferrari","prototype":{}},{"constructor":{"a":{"prototype":1}}},{"constructor":null},
      {"constructor":["prototype",{"prototype":1}]},{"constructor":{},"b":{"prototype":1}},{"__proto":"__proto__"}]`;
    assertGives(text, { protoKeys }, JSON.parse(text));
  });
});

describe('strict', () => {
  const strict = { strict: true };

  test('accepts all of Unicode, raw or escaped', () => {
    assertGives('["é😀\\ud83d\\ude00\ufeff\\uffff"]', strict, ['é😀😀\ufeff\uffff']);
  });

  test.each(['\\ud83d', '\\ude00', '\\ud83dx', '\\ud83d\\n', '\\ud83d\\ud83d\\ude00'])(
    'refuses the escape %s',
    (body) => {
      assertRefuses(`["a${body}"]`, strict, { code: 'INVALID_STRING', offset: 3 });
      assertRefuses(`{"a${body}":1}`, strict, { code: 'INVALID_STRING', offset: 3 });
    },
  );

  test('refuses a raw lone surrogate or a byte-order mark in a string input', () => {
    expect(faultOf('["€\ud83d"]', strict)).toMatchObject({ code: 'INVALID_UTF8', offset: 3 });
    expect(faultOf('\ufeff[]', strict)).toMatchObject({ code: 'INVALID_UTF8', offset: 0 });
  });
});

describe('maxDepth', () => {
  const nested = (depth, open = '[', close = ']') => `${open.repeat(depth)}0${close.repeat(depth)}`;

  test('is 1024 unless set', () => {
    assertParses(nested(1024));
    expect(faultOf(nested(1025))).toMatchObject({ code: 'DEPTH_LIMIT', offset: 1024 });
  });

  test.each([parse, validate, minify, prettify])('counts arrays and objects, empty or not, in $name', (call) => {
    expect(() => call('[{"a":[]},[{}]]', { maxDepth: 3 })).not.toThrow();
    expect(faultOf('[{"a":[]}]', { maxDepth: 2 }, call)).toMatchObject({ code: 'DEPTH_LIMIT', offset: 6 });
    expect(faultOf('[[{}]]', { maxDepth: 2 }, call)).toMatchObject({ code: 'DEPTH_LIMIT', offset: 2 });
  });

  test('can be 100,000 without overflowing any stack, with any other option', () => {
    const maxDepth = 100_000;
    for (const text of [nested(maxDepth), nested(maxDepth, '{"a":', '}')]) {
      const expected = JSON.parse(text);
      const checks = { duplicateKeys: 'error', protoKeys: 'remove', parseNumber: Number };
      for (const options of [{}, checks, { reviver: (_, value) => value }]) {
        assertSame(parse(text, { ...options, maxDepth }), expected);
      }
      assertSame(minify(text, { maxDepth }), text);
      expect(faultOf(`[${text}]`, { maxDepth }).code).toBe('DEPTH_LIMIT');
      expect(faultOf(text.replace('0', 'x'), { maxDepth }).code).toBe('UNEXPECTED_TOKEN');
    }
  });
});

describe('maxBytes', () => {
  test.each([parse, validate, minify, prettify])('lets $name read that many bytes and no more', (call) => {
    for (const input of inputsOf('["é€"]')) {
      expect(() => call(input, { maxBytes: 9 })).not.toThrow();
      expect(faultOf(input, { maxBytes: 8 }, call).code).toBe('SIZE_LIMIT');
    }
  });
});

describe('a wrong call', () => {
  const wrong = [
    { bigints: 'bigint' },
    { bigInts: true },
    { bigInts: 'BigInt' },
    { parseNumber: 'Number' },
    { duplicateKeys: 'keep' },
    { protoKeys: 'ignore' },
    { reviver: {} },
    { strict: 'yes' },
    { encoding: 'no-such-encoding' },
    { encoding: 8 },
    { maxDepth: -1 },
    { maxDepth: 1.5 },
    { maxDepth: Number.NaN },
    { maxDepth: 100_001 },
    { maxDepth: '10' },
    { maxBytes: -1 },
    { maxBytes: '1mb' },
    { implementation: 'mmx' },
  ];

  test.each(wrong)('with %o is a TypeError that names the option, even from tryParse and isValid', (options) => {
    for (const call of [parse, tryParse, validate, isValid]) {
      const error = thrownBy(() => call('1', options));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toContain(Object.keys(options)[0]);
    }
  });

  test('with a schema in place of the options is a TypeError, also when the schema is a function', () => {
    const standard = { '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } };
    for (const schema of [standard, Object.create(standard), Object.assign(() => 1, standard)]) {
      const error = thrownBy(() => parse('1', schema));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(/schema/i);
    }
  });
});

test('an option that is undefined has its default', () => {
  const names = 'bigInts parseNumber duplicateKeys protoKeys reviver strict encoding maxDepth maxBytes implementation';
  expect(parse('[1]', Object.fromEntries(names.split(' ').map((name) => [name, undefined])))).toEqual([1]);
});

test('a second argument that is a primitive is ignored, so lines.map(parse) works', () => {
  expect(['1', '[2]', '"3"'].map(parse)).toEqual([1, [2], '3']);
  expect(['1', '['].map(isValid)).toEqual([true, false]);
  for (const ignored of [null, 'text', true, 1n]) expect(parse('[1]', ignored)).toEqual([1]);
});

test('options apply to one call only, and a changed options object is read again', () => {
  const options = { bigInts: 'bigint' };
  expect(parse('9007199254740992', options)).toBe(2n ** 53n);
  expect(parse('9007199254740992')).toBe(2 ** 53);
  options.bigInts = 'string';
  expect(parse('9007199254740992', options)).toBe('9007199254740992');
});
