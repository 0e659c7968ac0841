// No text can abort the process by filling its heap, through any entry point.
import { expect, test } from 'vitest';
import { inChild } from './support/child.mjs';

/**
 * The outcome of `action(jsonlane, text, require)` in a process with a heap of 32 MB: its result or its error's code.
 * `text(open, item, count, close)` makes bytes, with each `#` in the item as its index.
 */
function inSmallHeap(action) {
  const { outcome, next } = inChild(
    async (require, action) => {
      const jsonlane = require('jsonlane');
      const text = (open, item, count, close) => {
        const bytes = Buffer.alloc(open.length + (Buffer.byteLength(item) + 8) * count + close.length);
        let at = bytes.write(open);
        if (item.includes('#')) for (let i = 0; i < count; i++) at += bytes.write(item.replace('#', i), at);
        else at += bytes.subarray(at, at + Buffer.byteLength(item) * count).fill(item).length;
        return bytes.subarray(0, at + bytes.write(close, at));
      };
      const run = async () => new Function(`return ${action}`)()(jsonlane, text, require);
      const outcome = await run().catch((error) => (error instanceof jsonlane.JsonError ? error.code : `${error}`));
      return { outcome, next: jsonlane.parse(text('[', '"abcdefgh",', 30_000, '1]')).length };
    },
    { flags: ['--max-old-space-size=32'], args: [`${action}`] },
  );
  expect(next).toBe(30_001);
  return outcome;
}

test.each(
  Object.entries({
    'values that each fit, and are kept': ({ parse }, text) => {
      const bytes = text('[', '{},', 100_000, '0]');
      return Array.from({ length: 20 }, () => parse(bytes));
    },
    'calls of parseAsync that each fit, at the same time': async ({ parseAsync }, text) => {
      const bytes = text('[', '{},', 200_000, '0]');
      const all = await Promise.allSettled(Array.from({ length: 8 }, () => parseAsync(bytes)));
      if (all.some(({ value }) => value?.length === 200_001)) throw all.find(({ reason }) => reason).reason;
    },
    'toArray of many objects': ({ parseStream }, text) => parseStream(text('', '{}\n', 2e6, '')).toArray(),
    'toArray of many integers': ({ parseStream }, text) => parseStream(text('', '1\n', 6e6, '')).toArray(),
    'toArray of lazy records': ({ parseStream }, text) =>
      parseStream(text('', '1\n', 1e6, ''), { lazy: true }).toArray(),
    'records that are spread into an array': ({ parseMany }, text) => [
      ...parseMany(text('', `"#${'x'.repeat(5000)}"\n`, 10_000, '')),
    ],
    'the keys of a lazy object': ({ parseLazy }, text) =>
      parseLazy(text('{', `"${'k'.repeat(200)}#":0,`, 200_000, '"":0}')).keys(),
    'the keys of a view': ({ parseLazy }, text) => Object.keys(parseLazy(text('[', '0,', 1e6, '0]')).view),
    'a lazy string': ({ parseLazy }, text) => parseLazy(text('["\\u20ac', 'x', 20e6, '"]')).get(0),
    'the text of a node': ({ parseLazy }, text) => parseLazy(text('[', ' ', 50e6, ']')).raw(),
    'a query whose results lie within each other': ({ parseLazy }, text) =>
      parseLazy(text(`${'['.repeat(500)}"`, 'x', 200_000, `"${']'.repeat(500)}`), {
        parseNumber: Number,
      }).query('$..*'),
    'a key for SaxParser': ({ SaxParser }, text) => new SaxParser({}).write(text('{"', 'k', 50e6, '":1}')),
  }),
)('%s: SIZE_LIMIT, and the next parse works', (_, action) => {
  expect(inSmallHeap(action)).toBe('SIZE_LIMIT');
});

test('garbage is no reason to refuse a value, and collecting it exposes no `gc`', () => {
  const outcome = inSmallHeap(async ({ parse, parseAsync }, text, require) => {
    const bytes = text('[', '{},', 250_000, '0]');
    const lengths = [];
    const lengthNow = () => parse(bytes).length;
    const lengthLater = async () => (await parseAsync(bytes)).length;
    for (let round = 0; round < 2; round++) lengths.push(lengthNow(), await lengthLater());
    return [...lengths, require('node:vm').runInNewContext('typeof gc')];
  });
  expect(outcome).toEqual([250_001, 250_001, 250_001, 250_001, 'undefined']);
});

test('a lazy object with more keys than the heap has room for can be counted, searched and iterated', () => {
  const outcome = inSmallHeap(({ parseLazy }, text) => {
    const doc = parseLazy(text('{', `"${'k'.repeat(40)}#":1,`, 500_000, '"7":2,"7":3}'));
    const [[key, first]] = doc.entries();
    const found = Array.from({ length: 10 }, (_, index) => doc.get(`/${'k'.repeat(40)}${index}`));
    return [doc.length, key, first.value(), found.join('')];
  });
  expect(outcome).toEqual([500_001, '7', 3, '1111111111']);
});

test('a walk over a lazy document keeps only so much of what it has seen', () => {
  const outcome = inSmallHeap(({ parseLazy }, text) => {
    let count = 0;
    for (const row of parseLazy(text('[', `[${'0,'.repeat(499)}0],`, 12_000, '[]]'))) count += row.length;
    for (const row of parseLazy(text('[', '[],', 300_000, '[]]')).view) count += row.length + 1;
    return count;
  });
  expect(outcome).toBe(6_300_001);
});

test('onError gets as much of a bad line as the heap has room for', () => {
  const outcome = inSmallHeap(({ parseMany }, text) => {
    const starts = [];
    const onError = (_, line) => starts.push(line.slice(0, 3));
    return [...parseMany(text('1\n', 'x', 40e6, '\n2'), { framing: 'lines', onError }), ...starts];
  });
  expect(outcome).toEqual([1, 2, 'xxx']);
});

test('the first large text of a process is refused by a heap of 10 MB, too', () => {
  const code = inChild(
    (require) => require('jsonlane').tryParse(Buffer.from(`[${'{},'.repeat(100_000)}0]`)).error.code,
    {
      flags: ['--max-old-space-size=10'],
    },
  );
  expect(code).toBe('SIZE_LIMIT');
});
