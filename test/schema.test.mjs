import { isValid, parse, schema, validate } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { WINDOW } from './support/edges.mjs';
import { faultOf, thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { inputsOf, repeated, WARM } from './support/parses.mjs';
import { createRandom, times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { anyModel, Mismatch, nullable, project, record, sample, schemaOf } from './support/schemas.mjs';
import { check } from './support/texts.mjs';

/** Every kernel gives this, from a string and from bytes. */
function assertGives(text, options, expected) {
  for (const input of inputsOf(text)) {
    for (const implementation of kernels)
      assertSame(parse(input, { ...options, implementation }), expected, () => implementation);
  }
}

/** Parsing and validating the value's text give what the reference does: its result, or its first mismatch. */
function assertAsReference(model, value, spaces = 0) {
  const text = ' '.repeat(spaces) + JSON.stringify(value);
  const options = { schema: schemaOf(model) };
  let expected;
  try {
    expected = project(model, JSON.parse(text));
  } catch (mismatch) {
    if (!(mismatch instanceof Mismatch)) throw mismatch;
    const fault = faultOf(text, options);
    expect(fault).toMatchObject({ code: 'SCHEMA_MISMATCH', pointer: mismatch.pointer });
    expect(faultOf(text, options, validate)).toEqual(fault);
    return;
  }
  assertGives(text, options, expected);
  expect(isValid(text, options)).toBe(true);
}

const wide = (count, mark) =>
  Object.fromEntries(
    times(count, (index) => [`f${index}${mark(index)}`, ['number', 'string', ['boolean']][index % 3]]),
  );

const ROW = {
  id: 'bigint',
  'name?': 'string',
  tags: [nullable('string')],
  'more?': record({ 'x?': 'number' }),
  any: 'unknown',
  text: 'raw',
};

describe('a schema gives what a plain reference makes of the built value', () => {
  test('for any schema and values that fit it, until its shapes are compiled', () => {
    const random = createRandom();
    check(120, anyModel, (model) =>
      assertAsReference(
        [model],
        times(WARM, () => sample(model, random)),
      ),
    );
  });

  test('for values that may not fit, across the edge of a window', () => {
    const random = createRandom();
    const slips = () => random.between(0, 5) === 0;
    check(400, anyModel, (model) =>
      assertAsReference(model, sample(model, random, slips), random.pick([0, WINDOW - random.between(1, 60)])),
    );
  });

  test('for a document of many batches', () => {
    const random = createRandom();
    const rows = times(3000, () => sample(ROW, random));
    const model = { last: 'number', 'absent?': 'string', first: 'string', rows: [ROW], byName: record(['number']) };
    const byName = Object.fromEntries(times(3000, (index) => [`k${index}`, [index, 0.5]]));
    assertAsReference(model, { first: 'a', rows, skipped: 'x'.repeat(1_100_000), byName, last: 1 });
    assertAsReference({ rows: [ROW] }, { rows: [...rows, { ...rows[0], id: 0.5 }] });
    assertAsReference({ rows: [ROW], absent: 'string' }, { rows });
  });

  test.each([63, 64, 65, 200])('for nesting %i deep, in the schema and beside it', (depth) => {
    const nest = (core, wrap) => times(depth, (level) => level).reduce(wrap, core);
    const model = nest('number', (inner, level) => (level % 3 ? { z: 'raw', in: inner, 'y?': 'number' } : [inner]));
    const value = (core) => nest(core, (inner, level) => (level % 3 ? { skipped: [1], in: inner, z: level } : [inner]));
    assertAsReference([model], [value(1), value(2)]);
    assertAsReference([model], [value(1), value('2')]);
    assertAsReference({ c: 'raw', a: 'unknown', d: 'number' }, { a: value(1), b: value(2), c: value(3), d: 4 });
  });

  test.each([29, 30, 31, 32, 33, 70, 200])('for shapes of %i fields, required or optional', (count) => {
    const random = createRandom();
    for (const mark of [() => '', () => '?', (index) => (index === count - 1 ? '?' : '')]) {
      const model = wide(count, mark);
      assertAsReference(
        [model],
        times(WARM / 2, () => sample(model, random)),
      );
    }
    const model = wide(count, () => '');
    const { [`f${count - 1}`]: _, ...incomplete } = sample(model, random);
    assertAsReference([model], [sample(model, random), incomplete]);
  });

  test('for a thousand different choices of optional fields', () => {
    const random = createRandom();
    const model = wide(14, () => '?');
    assertAsReference(
      [model],
      times(1000, () => sample(model, random)),
    );
  });

  test('where code generation is forbidden and Object.prototype has setters', () => {
    const random = createRandom();
    const model = [{ trap: 'number', 'b?': 'string', ['__proto__']: { toString: 'boolean' }, in: wide(40, () => '?') }];
    const value = times(WARM, () => sample(model[0], random));
    const result = inChild(
      (require, model, text) => {
        const { parse, schema } = require('jsonlane');
        const options = { schema: schema(JSON.parse(model)) };
        for (const key of ['trap', 'f20']) Object.defineProperty(Object.prototype, key, { set() {} });
        return JSON.stringify(parse(text, options));
      },
      { flags: ['--disallow-code-generation-from-strings'], args: [JSON.stringify(model), JSON.stringify(value)] },
    );
    expect(result).toBe(JSON.stringify(project(model, value)));
  });
});

describe('fields', () => {
  test("come in the schema's order, and an absent one is no key", () => {
    assertGives(
      '{"c":3,"x":0,"a":1}',
      { schema: schema({ a: 'number', 'b?': 'number', c: 'number' }) },
      { a: 1, c: 3 },
    );
  });

  test('may really end in a question mark, and still be optional', () => {
    const options = { schema: schema({ 'a\\?': 'number', 'b\\??': 'number' }) };
    assertGives('{"a":0,"a?":1,"b":0,"b?":2}', options, { 'a?': 1, 'b?': 2 });
    assertGives('{"a?":1}', options, { 'a?': 1 });
    expect(faultOf('{"a":1}', options).pointer).toBe('/a?');
  });

  test('are matched after unescaping', () => {
    const options = { schema: schema({ id: 'number', '😀': 'number', 'a/b': 'number', '\\n': 'number' }) };
    assertGives('{"i\\u0064":1,"\\ud83d\ude00":2,"a\\/b":3,"\\\\n":4,"\\n":"no"}', options, {
      id: 1,
      '😀': 2,
      'a/b': 3,
      '\\n': 4,
    });
  });

  test('named __proto__ are own keys, unless protoKeys says otherwise', () => {
    const text = repeated('{"__proto__":{"a":1}}');
    const options = { schema: schema([{ ['__proto__']: { a: 'number' } }]) };
    assertGives(text, options, JSON.parse(text));
    assertGives(
      text,
      { ...options, protoKeys: 'remove' },
      times(WARM, () => ({})),
    );
  });

  test('that come twice follow duplicateKeys, and each is checked unless the first wins', () => {
    const options = { schema: schema({ a: { 'x?': 'number', 'y?': 'number' }, 'b?': 'number' }) };
    for (const gap of ['', `"skipped":"${'x'.repeat(600_000)}",`]) {
      const text = `{"a":{"x":1},${gap}"a":{"y":2}}`;
      assertGives(text, options, { a: { y: 2 } });
      assertGives(text, { ...options, duplicateKeys: 'first' }, { a: { x: 1 } });
    }
    assertGives('{"a":{},"a":0}', { ...options, duplicateKeys: 'first' }, { a: {} });
    expect(faultOf('{"a":0,"a":{}}', options)).toMatchObject({ code: 'SCHEMA_MISMATCH', offset: 5 });
    expect(faultOf('{"a":1,"a":1}', { schema: schema({ a: 'number', b: 'number' }) }).pointer).toBe('/b');
  });

  test.each([
    ['[1,]', {}, 'UNEXPECTED_TOKEN'],
    ['"\\x"', {}, 'INVALID_STRING'],
    ['01', {}, 'INVALID_NUMBER'],
    ['[[1]]', { maxDepth: 2 }, 'DEPTH_LIMIT'],
    ['{"a":1,"a":1}', { duplicateKeys: 'error' }, 'DUPLICATE_KEY'],
    ['{"__proto__":1}', { protoKeys: 'error' }, 'FORBIDDEN_KEY'],
    ['9007199254740993', { bigInts: 'error' }, 'UNSAFE_INTEGER'],
  ])('that are not listed are still validated: %s under %j', (value, options, code) => {
    const text = `{"a":1,"other":${value}}`;
    expect(faultOf(text, { ...options, schema: schema({ a: 'number' }) })).toEqual({ ...faultOf(text, options), code });
  });
});

describe('types', () => {
  test("'bigint' keeps every digit", () => {
    assertGives(`[0,-0,-5,${'9'.repeat(400)}]`, { schema: schema(['bigint']) }, [0n, 0n, -5n, 10n ** 400n - 1n]);
  });

  test.each([
    ['double', 2 ** 64],
    ['bigint', 2n ** 64n + 1n],
    ['string', '18446744073709551617'],
  ])("bigInts: '%s' changes 'unknown', but not 'number' or 'bigint'", (bigInts, unknown) => {
    const text = '{"a":N,"b":N,"c":[N],"d":-0}'.replaceAll('N', '18446744073709551617');
    const options = { bigInts, schema: schema({ a: 'number', b: 'bigint', c: 'unknown', d: 'number' }) };
    assertGives(text, options, { a: 2 ** 64, b: 2n ** 64n + 1n, c: [unknown], d: -0 });
  });

  test("'raw' is the text as written, wherever a window ends in it", () => {
    const texts = ['{ "a" : [ 1.50, "\\u00e9é😀" ] }', '"q\\"€"', '-1.0E+2', 'false', 'null', '[ ]'];
    const text = `[ ${texts.join(' , ')} ]`;
    const options = { schema: schema(['raw']) };
    for (let cut = 0; cut <= Buffer.byteLength(text); cut++)
      assertGives(' '.repeat(WINDOW - cut) + text, options, texts);
  });

  test("'raw' may be longer than a batch, and keeps a string's lone surrogates", () => {
    const texts = [repeated('{"a": "é"}', 120_000), '"\ud800"'];
    assertGives(`[${texts}]`, { schema: schema(['raw']) }, texts);
  });
});

describe('a mismatch', () => {
  test.each([
    ['string', '31337', 'a string, but found a number'],
    ['number', '"secret"', 'a number, but found a string'],
    ['boolean', 'null', 'a boolean, but found null'],
    ['bigint', '31337.0', 'an integer, but found a number with a fraction or an exponent'],
    ['bigint', '1e3', 'an integer, but found a number with a fraction or an exponent'],
    [['string'], '{}', 'an array, but found an object'],
    [{}, '[]', 'an object, but found an array'],
    [schema.record('string'), 'true', 'an object, but found a boolean'],
    [schema.nullable('string'), 'false', 'a string or null, but found a boolean'],
  ])('of %j and %s names the place, what was expected and what was found', (type, value, words) => {
    expect(faultOf(`[{"é":0,\n "a/b": ${value}}]`, { schema: schema([{ 'a/b?': type }]) })).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      offset: 17,
      pointer: '/0/a~1b',
      message: `Expected ${words} (line 2, column 9, at /0/a~1b)`,
    });
  });

  test.each([
    ['[{"a":"x"},,]', 'SCHEMA_MISMATCH', 6, '/0/a'],
    ['[,{"a":"x"}]', 'UNEXPECTED_TOKEN', 1, '/0'],
    ['[{"a":[1,', 'SCHEMA_MISMATCH', 6, '/0/a'],
    ['[{"a":tru}]', 'UNEXPECTED_TOKEN', 6, '/0/a'],
    ['[{"b":"x","a":"x"}]', 'SCHEMA_MISMATCH', 6, '/0/b'],
    ['[{"a":1},{"b":1},{"a":"x"}', 'SCHEMA_MISMATCH', 15, '/1/a'],
    ['[{"b":1,}]', 'UNEXPECTED_TOKEN', 8, '/0'],
    ['[{"a":1}]x', 'TRAILING_CONTENT', 9, ''],
  ])('competes with other faults by its place in %s', (text, code, offset, pointer) => {
    const options = { schema: schema([{ a: 'number', 'b?': 'number' }]) };
    for (const spaces of [0, ...times(text.length, (cut) => WINDOW - cut)]) {
      expect(faultOf(' '.repeat(spaces) + text, options)).toMatchObject({ code, offset: spaces + offset, pointer });
    }
  });

  test('leaves nothing behind for the next parse, with this schema, another or none', () => {
    const [A, B] = [schema([{ a: ['number'] }]), schema({ b: 'string' })];
    for (let round = 0; round < WARM; round++) {
      expect(thrownBy(() => parse('[{"a":[1]},{"a":[2,"x"]}]', { schema: A })).pointer).toBe('/1/a/1');
      expect([parse('[{"a":[3]}]', { schema: A }), parse('{"a":1,"b":"c"}', { schema: B }), parse('{"a":1}')]).toEqual([
        [{ a: [3] }],
        { b: 'c' },
        { a: 1 },
      ]);
    }
  });
});

describe('a wrong call is a TypeError', () => {
  const cycle = {};
  cycle.self = cycle;

  test.each([
    [{ a: [{ b: 'int' }] }, "at /a/0/b: 'int' is not a type"],
    [{ a: String }, 'at /a: a function is not a type'],
    [undefined, 'undefined is not a type'],
    [[], 'an array holds one type'],
    [['string', 'number'], 'an array holds one type'],
    [{ a: 'string', 'a?': 'string' }, 'at /a: the field is listed twice'],
    [{ a: { '~standard': {} } }, 'at /a: a Standard Schema cannot be part'],
    [cycle, 'holds itself'],
  ])('for the description %o', (description, words) => {
    expect(thrownBy(() => schema(description))).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(words),
    });
  });

  test.each([
    [schema('number'), 'pass it as { schema }'],
    [{ schema: { a: 'number' } }, 'what schema() returns'],
    [{ schema: schema('number'), reviver: String }, '`reviver`'],
    [{ schema: schema('number'), parseNumber: String }, '`parseNumber`'],
  ])('for the options %o', (options, words) => {
    expect(thrownBy(() => parse('1', options))).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining(words),
    });
  });
});
