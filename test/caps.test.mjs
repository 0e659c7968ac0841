// Input past each limit is refused quickly and in little memory. The kernel ends a process that passes a cap.
// These need Linux's prlimit and up to a gigabyte each, so they run only with JSONLANE_TEST_CAPS=1.
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';

/** What Node itself and a stream's buffers may take. */
const BASE_MB = 400;

/**
 * `copies`: how many times the text's size a call may need, the text itself included. A stream holds a record in a
 * buffer that doubles as it grows.
 */
const ENTRY_POINTS = {
  parse: { copies: 1, call: ({ parse }, bytes, options) => parse(bytes, options) },
  parseAsync: { copies: 2, call: ({ parseAsync }, bytes, options) => parseAsync(bytes, options) },
  parseLazy: { copies: 8, call: ({ parseLazy }, bytes, options) => parseLazy(bytes, options).value() },
  parseStream: { copies: 5, call: ({ parseStream }, bytes, options) => parseStream(bytes, options).toArray() },
};

function underCaps(entryPoint, [open, item, count, close], { options = {}, heap = 64, seconds = 5 }) {
  const { copies, call } = ENTRY_POINTS[entryPoint];
  return inChild(
    async (require, call, options, open, item, count, close) => {
      const jsonlane = require('jsonlane');
      const bytes = Buffer.allocUnsafe(open.length + item.length * count + close.length).fill(item, open.length);
      bytes.write(open);
      bytes.write(close, bytes.length - close.length);
      const run = async () => new Function(`return ${call}`)()(jsonlane, bytes, options);
      const error = await run().then(Boolean, (thrown) => thrown);
      return { name: error.name, code: error.code, message: error.message, next: jsonlane.parse('{"a":[1]}') };
    },
    {
      args: [`${call}`, options, open, item, count, close],
      flags: [`--max-old-space-size=${heap}`],
      caps: { seconds, megabytes: BASE_MB + Math.ceil((copies * item.length * count) / 2 ** 20) },
    },
  );
}

const ALL = Object.keys(ENTRY_POINTS);
const WHOLE = ['parse', 'parseAsync'];
const ROOMY = { heap: 4096, seconds: 20 };

const CASES = [
  ['nesting past the limit', ALL, ['', '[', 50e6, ''], {}, 'DEPTH_LIMIT', /1024/],
  [
    'nesting past the greatest limit',
    ALL,
    ['', '{"a":', 10e6, ''],
    { options: { maxDepth: 100_000 } },
    'DEPTH_LIMIT',
    /100000/,
  ],
  ['a size past the limit', ALL, ['[', '0,', 25e6, '0]'], { options: { maxBytes: 1e6 } }, 'SIZE_LIMIT', /maxBytes/],
  ['a value far larger than the heap', ALL, ['[', '{},', 20e6, '0]'], {}, 'SIZE_LIMIT', /heap/],
  ["an array past V8's limit", WHOLE, ['[', '0,', 2 ** 27, '0]'], { ...ROOMY }, 'SIZE_LIMIT', /array/i],
  ["a string past V8's limit", WHOLE, ['["', 'x', 2 ** 29, '"]'], { ...ROOMY }, 'SIZE_LIMIT', /string/i],
];

describe.skipIf(!process.env.JSONLANE_TEST_CAPS)('under caps on memory and time', () => {
  describe.each(CASES)('%s is a JsonError, and the next parse works', (_, entryPoints, text, settings, code, words) => {
    test.each(entryPoints)('in %s', (entryPoint) => {
      const expected = { name: 'JsonError', code, message: expect.stringMatching(words), next: { a: [1] } };
      expect(underCaps(entryPoint, text, settings)).toEqual(expected);
    });
  });

  test('a lazy object of more keys than a Map can hold is counted, and listing them is a JsonError', () => {
    const outcome = inChild(
      (require) => {
        const count = 2 ** 24 + 1;
        const bytes = Buffer.alloc(10 * count + 1, ',"kkkkk":0');
        for (let key = 0; key < count; key++) {
          for (let digit = 0; digit < 5; digit++) bytes[10 * key + 2 + digit] = 0x5d + ((key >> (5 * digit)) & 31);
        }
        bytes.write('{');
        bytes.write('}', bytes.length - 1);
        const doc = require('jsonlane').parseLazy(bytes);
        try {
          return doc.keys().length;
        } catch ({ name, code }) {
          return [doc.length, name, code];
        }
      },
      { flags: ['--max-old-space-size=64'], caps: { seconds: 30, megabytes: 1600 } },
    );
    expect(outcome).toEqual([2 ** 24 + 1, 'JsonError', 'SIZE_LIMIT']);
  });

  test('the caps end a process that passes them', () => {
    const caps = { seconds: 1, megabytes: BASE_MB };
    expect(() => inChild(() => Buffer.alloc(2 ** 30).length, { caps })).toThrow(/allocation failed/);
    const spin = () => {
      for (;;);
    };
    expect(() => inChild(spin, { caps })).toThrow(/SIGKILL|SIGXCPU/);
  });
});
