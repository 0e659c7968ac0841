// Under 'auto', a bad line may be known as one only many lines later.
import fc from 'fast-check';
import { parseMany } from 'jsonlane';
import { expect, test } from 'vitest';
import { cases, seed } from './support/random.mjs';
import { firstFault } from './support/reference.mjs';
import { brief, eventsOf, eventsOfMany, trickle } from './support/streams.mjs';

const REPORT = { onError: 'report' };

/** The first document in `text` and where it ends, found by trying ever more lines. */
function firstDocument(lines) {
  for (let count = 1; count <= lines.length; count++) {
    const text = lines.slice(0, count).join('\n');
    if (!firstFault(text)) return { value: JSON.parse(text), count };
  }
}

/** The rule of docs/streams.md, read plainly, for lines on which at most one document ends, and nothing follows it. */
function plainly(lines) {
  const events = [];
  let areLines = true;
  for (let at = 0; at < lines.length; ) {
    const found = firstDocument(lines.slice(at));
    events.push(found ? found.value : areLines ? 'skipped' : 'thrown');
    if (!found && !areLines) break;
    areLines &&= !(found?.count > 1);
    at += found?.count ?? 1;
  }
  return events;
}

test('lines that leave containers open are skipped as if each had been followed to its fault', async () => {
  const line = fc.constantFrom('[', '[', '[', '{"a":', '{"]\\"[":', '[[1],', `[${' '.repeat(300)}`, ']', '}', '2', 'x');
  const property = fc.asyncProperty(fc.array(line, { maxLength: 50, size: 'max' }), async (lines) => {
    const text = ['1', ...lines].join('\n');
    const events = await eventsOfMany(text, REPORT);
    const outcomes = events.map((event) => (event.skipped ? 'skipped' : event.thrown ? 'thrown' : event.value));
    expect(outcomes).toEqual(plainly(['1', ...lines]));
    expect(await eventsOf(trickle(text, 97), REPORT)).toEqual(events);
  });
  await fc.assert(property, { seed, numRuns: cases(150) });
});

test('a line inside a record that is too deep starts no record of its own', async () => {
  const text = `1\n${'[\n'.repeat(21)}${']\n'.repeat(21)}2`;
  const values = brief(await eventsOfMany(text, { onError: 'skip', maxDepth: 20 }));
  // The last one to open was never part of the record.
  expect(values).toEqual([1, [], 'thrown UNEXPECTED_TOKEN']);
});

// Following each to its fault would read 10^10 lines.
test('200,000 lines that each open an array are all skipped', () => {
  expect([...parseMany(`1\n${'[\n'.repeat(200_000)}2`, { onError: 'skip', maxDepth: 100_000 })]).toEqual([1, 2]);
});

test('outside a record, a number within maxBytes passes in any chunks, and a far longer one is not held', async () => {
  const options = { path: '$.b', maxBytes: 40_000 };
  const text = (digits) => `{"a":${'1'.repeat(digits)},"b":2}`;
  expect(brief(await eventsOf(trickle(text(40_000), 1000), options))).toEqual([2]);
  expect(brief(await eventsOf(trickle(text(80_000), 1000), options))).toEqual(['thrown SIZE_LIMIT']);
});

test('the numbers of a skipped line do not show among the records around it', () => {
  expect([...parseMany('1.5\n[9.25,x\n7\n3.5\n', { onError: 'skip' })]).toEqual([1.5, 7, 3.5]);
});
