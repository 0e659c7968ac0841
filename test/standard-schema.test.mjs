import { inspect } from 'node:util';
import { isValid, parse, parseLazy, tryParse, validate } from 'jsonlane';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { faultOf, fieldsOf, thrownBy } from './support/faults.mjs';

const standard = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

describe.each([
  {
    library: 'Zod',
    Team: z.object({
      users: z.array(z.object({ 'a/b': z.number(), name: z.string().transform((name) => name.toUpperCase()) })),
      size: z.number().default(3),
    }),
    Big: z.bigint(),
    Late: z.number().refine(async () => true),
  },
  {
    library: 'Valibot',
    Team: v.object({
      users: v.array(v.object({ 'a/b': v.number(), name: v.pipe(v.string(), v.toUpperCase()) })),
      size: v.optional(v.number(), 3),
    }),
    Big: v.bigint(),
    Late: v.pipeAsync(
      v.number(),
      v.checkAsync(async () => true),
    ),
  },
])('a schema of $library', ({ Team, Big, Late }) => {
  const GOOD = '{"users": [{"a/b": 1, "name": "Ada", "other": 0}]}';
  const BAD = '{"users": [\n  {"a/b": "secret", "name": 5}]}';
  const options = { schema: Team };

  test('gives its output, with its transforms and defaults', () => {
    const value = { users: [{ 'a/b': 1, name: 'ADA' }], size: 3 };
    expect(parse(Buffer.from(GOOD), options)).toEqual(value);
    expect(tryParse(GOOD, options)).toEqual({ ok: true, value });
    expect(parseLazy(`[${GOOD}]`).get(0, options)).toEqual(value);
  });

  test('refuses a value with the place of its first finding, and all of them in issues', () => {
    expect(faultOf(BAD, options)).toMatchObject({
      code: 'SCHEMA_MISMATCH',
      pointer: '/users/0/a~1b',
      offset: BAD.indexOf('"secret"'),
      line: 2,
      column: 11,
      message: expect.stringContaining('expected number, found a string'),
    });
    expect(tryParse(BAD, options).error.issues).toEqual(Team['~standard'].validate(JSON.parse(BAD)).issues);
  });

  test('leaves no value in what a logger prints', () => {
    const { error } = tryParse(BAD, options);
    expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain('secret');
  });

  test('points at a missing field, from the object that lacks it', () => {
    expect(faultOf('{"users": [{"a/b": 1}]}', options)).toMatchObject({ pointer: '/users/0/name', offset: 11 });
  });

  test("places a finding about a node in the node's whole document", () => {
    const text = `\ufeff{"é": [0, ${BAD}]}`;
    for (const input of [text, Buffer.from(text)]) {
      const error = thrownBy(() => parseLazy(input).get('/é/1', options));
      expect(fieldsOf(error)).toMatchObject({
        pointer: '/é/1/users/0/a~1b',
        offset: input.indexOf('"secret"'),
        line: 2,
      });
    }
  });

  test('decides validate and isValid too', () => {
    expect([isValid(GOOD, options), isValid(BAD, options)]).toEqual([true, false]);
    expect(faultOf(BAD, options, validate)).toEqual(faultOf(BAD, options));
  });

  test('sees the value as the other options make it', () => {
    expect(parse('18446744073709551617', { schema: Big, bigInts: 'bigint' })).toBe(2n ** 64n + 1n);
    expect(parse('1', { schema: Big, parseNumber: BigInt })).toBe(1n);
    expect(parse('"2"', { schema: Big, reviver: (_, value) => BigInt(value) })).toBe(2n);
  });

  test('is not asked about text that is not JSON', () => {
    expect(faultOf('{"users": 5,}', options).code).toBe('UNEXPECTED_TOKEN');
  });

  test('is a TypeError in place of the options, or if it is asynchronous', () => {
    expect(() => parse(GOOD, Team)).toThrow('pass it as { schema }');
    expect(thrownBy(() => tryParse('1', { schema: Late }))).toMatchObject({
      name: 'TypeError',
      message: expect.stringContaining('parseAsync'),
    });
  });
});

test('a schema that is a function, as in ArkType, is never taken for a reviver', () => {
  const Double = Object.assign(
    () => 'revived',
    standard((value) => ({ value: 2 * value })),
  );
  expect(parse('4', { schema: Double })).toBe(8);
  expect(() => parse('4', Double)).toThrow('pass it as { schema }');
});

test('a missing field is not mistaken for what Object.prototype has of that name', () => {
  const { error } = tryParse('{}', { schema: z.object({ valueOf: z.string() }) });
  expect([error.pointer, error.message]).toEqual(['/valueOf', expect.stringContaining('found nothing')]);
});

test('a schema may parse, and what it throws passes through', () => {
  const Nested = standard((text) => ({ value: parse(text) }));
  expect(parse('"[1]"', { schema: Nested })).toEqual([1]);
  expect(() => tryParse('1', { schema: Nested })).toThrow('The input must be a string or bytes');
});
