import { expect, test } from 'vitest';
import { inChild } from './support/child.mjs';

/**
 * Parses `open`, then `count` times `item`, then `close` in a new process, and after it a small document. A run of `#`
 * in the item is overwritten with its index, since equal strings may share their memory.
 */
function parseHuge(flags, open, item, count, close) {
  return inChild(
    (require, open, item, count, close) => {
      const { parse, tryParse } = require('jsonlane');
      const bytes = Buffer.allocUnsafe(open.length + item.length * count + close.length);
      bytes.write(open);
      bytes.fill(item, open.length).write(close, bytes.length - close.length);
      const mark = item.indexOf('#');
      for (let index = 0; mark >= 0 && index < count; index++)
        bytes.write(`${index}`, open.length + index * item.length + mark);
      const { value, error } = tryParse(bytes);
      const outcome = error
        ? { code: error.code, message: error.message }
        : { length: value.length, end: value.slice(-2) };
      return { ...outcome, next: parse('[1]') };
    },
    { flags, args: [open, item, count, close] },
  );
}

const roomy = ['--max-old-space-size=4096'];
const cramped = ['--max-old-space-size=64'];

test('a 600 MB buffer, too long for a JS string, gives its value', () => {
  const record = { id: 7, text: 'x'.repeat(200) };
  const item = `${JSON.stringify(record)},`.padEnd(2000);
  expect(parseHuge(roomy, '[', item, 300_000, '"last"]')).toEqual({
    length: 300_001,
    end: [record, 'last'],
    next: [1],
  });
});

test('a string longer than V8 allows is SIZE_LIMIT, and the next parse works', () => {
  expect(parseHuge(roomy, '["', 'x', 2 ** 29, '"]')).toMatchObject({ code: 'SIZE_LIMIT', next: [1] });
});

test('an array longer than V8 allows is SIZE_LIMIT, and the next parse works', () => {
  expect(parseHuge(roomy, '[', '0,', 2 ** 27, '0]')).toMatchObject({ code: 'SIZE_LIMIT', next: [1] });
});

test.each([
  ['objects', '{},', 10_000_000],
  ['arrays', '[],', 10_000_000],
  ['doubles', '1.5,', 30_000_000],
  ['records', '{"a":1,"b":[null]},', 5_000_000],
  ['long strings', `"${'#'.repeat(5000)}",`, 40_000],
])('more %s than the heap can hold is SIZE_LIMIT, not an abort, and the next parse works', (_, item, count) => {
  expect(parseHuge(cramped, '[', item, count, '0]')).toEqual({
    code: 'SIZE_LIMIT',
    message: expect.stringMatching(/heap.*parseStream or parseLazy/),
    next: [1],
  });
});

test('a document larger than the heap is parsed when its value fits', () => {
  expect(parseHuge(cramped, '[', '1,'.padEnd(1000), 150_000, '2]')).toEqual({
    length: 150_001,
    end: [1, 2],
    next: [1],
  });
});

/** Parses ever shorter arrays of `item` in a small heap, until one is not refused. Each `#` stands for its index. */
function largestThatFits(item, count, options = '{}', last = '0') {
  return inChild(
    (require, item, most, options, last) => {
      const { tryParse } = require('jsonlane');
      const bytes = Buffer.allocUnsafe(most * (Buffer.byteLength(item) + 16) + 16);
      const ends = new Uint32Array(most + 1);
      ends[0] = bytes.write('[');
      for (let index = 0; index < most; index++)
        ends[index + 1] = ends[index] + bytes.write(`${item.replaceAll('#', index)},`, ends[index]);
      for (let count = most; ; count = Math.floor(count * 0.9)) {
        const end = ends[count] + bytes.write(`${last}]`, ends[count]);
        const { value, error } = tryParse(bytes.subarray(0, end), new Function(`return ${options}`)());
        if (error?.code !== 'SIZE_LIMIT') return value.length - 1;
      }
    },
    { flags: cramped, args: [item, count, options, last] },
  );
}

const alike = (letter) => `"${'a'.repeat(10)}${letter}${'a'.repeat(200)}"`;

test.each([
  ['one long string again and again', `"${'x'.repeat(90_000)}"`, 2500],
  ['strings that differ in one place', `${alike('b')},${alike('c')}`, 200_000],
  ['ASCII strings with one wide character', `"€#${'x'.repeat(1000)}"`, 50_000],
  ['objects with an index key', '{"a":0,"16":0}', 400_000],
  ['objects with a far index key', '{"48":0}', 400_000],
  ['objects that each have their own keys', '{"k#":0,"a":0,"b":0,"c":0}', 300_000],
  ['doubles and then a null', '1.5', 3_000_000, '{}', 'null'],
  ['bigints', '12345678901234567890', 2_500_000, "{ bigInts: 'bigint' }"],
  ['numbers for parseNumber', '1.5', 2_500_000, '{ parseNumber: Number }'],
  ['numbers for a reviver', '10', 2_000_000, '(key, value) => value'],
  ['equal strings for a reviver', alike('b'), 400_000, '(key, value) => value'],
])('the largest array of %s that is not refused fits the heap', (_, item, count, ...rest) => {
  expect(largestThatFits(item, count, ...rest)).toBeGreaterThan(count / 20);
});

test('a string weighs what its characters take, and not their escapes', () => {
  expect(largestThatFits(`"#${'\\u4e2d'.repeat(200)}"`, 50_000)).toBe(50_000);
});

test('a key is not copied, and one too long for the heap is left out of the pointer', () => {
  const result = inChild(
    (require) => {
      const { parse, tryParse } = require('jsonlane');
      const withKey = (size) => Buffer.concat([Buffer.from('{"a":{"'), Buffer.alloc(size, 'k'), Buffer.from('":1}}')]);
      const { code, pointer } = tryParse(withKey(100e6)).error;
      return { code, pointer: pointer.slice(0, 10), length: Object.keys(parse(withKey(40e6)).a)[0].length };
    },
    { flags: cramped },
  );
  expect(result).toEqual({ code: 'SIZE_LIMIT', pointer: '/a', length: 40e6 });
});

test('a prettified string that would not fit the heap is SIZE_LIMIT', () => {
  const code = inChild(
    (require) => {
      try {
        return require('jsonlane').prettify(`${'['.repeat(1000)}${'0,'.repeat(60_000)}0${']'.repeat(1000)}`).length;
      } catch (error) {
        return error.code;
      }
    },
    { flags: cramped },
  );
  expect(code).toBe('SIZE_LIMIT');
});
