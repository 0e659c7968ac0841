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
