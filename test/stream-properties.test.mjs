import assert from 'node:assert/strict';
import fc from 'fast-check';
import { schema } from 'jsonlane';
import { test } from 'vitest';
import { cut } from './support/chunks.mjs';
import { faultOf } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { cases, createRandom, seed, times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { eventsOf, eventsOfMany, trickle } from './support/streams.mjs';
import { damage, edits, validText } from './support/texts.mjs';

const checkAsync = (count, ...property) => fc.assert(fc.asyncProperty(...property), { seed, numRuns: cases(count) });
const reading = fc.record({ size: fc.integer({ min: 1, max: 40 }), implementation: fc.constantFrom(...kernels) });
const asEvents = (values) => values.map((value) => ({ value }));

/** The events of a text, after checking that they are the same in chunks. */
async function events(text, options, { size, implementation }) {
  const bytes = Buffer.from(text);
  const whole = await eventsOfMany(bytes, options);
  assertSame(await eventsOf(trickle(bytes, size), { ...options, implementation }), whole);
  return whole;
}

function attempt(text) {
  try {
    return { value: JSON.parse(text) };
  } catch {
    return undefined;
  }
}

test('documents come out as JSON.parse reads each, whatever stands between them', async () => {
  const documents = fc.array(fc.tuple(fc.constantFrom('\n', '\r\n', ' ', ',', ',\n', '\n\x1e'), validText));
  await checkAsync(150, documents, reading, async (pairs, how) => {
    const text = pairs.flat().slice(1).join('');
    assertSame(await events(text, {}, how), asEvents(pairs.map(([, document]) => JSON.parse(document))));
  });
});

test("under 'lines', exactly the lines that JSON.parse refuses are skipped, each with its own error", async () => {
  const line = fc
    .tuple(validText, fc.option(edits([...'"\\,:[]{}x1 ']), { freq: 2 }))
    .map(([text, list]) => (list ? damage(text, list) : text).replace(/[\r\n]/g, ' ').toWellFormed());
  await checkAsync(200, fc.array(line), fc.constantFrom('\n', '\r\n'), reading, async (lines, feed, how) => {
    const found = await events(lines.join(feed), { framing: 'lines', onError: 'report' }, how);
    let start = 0;
    let record = 0;
    for (const [index, text] of lines.entries()) {
      if (/[^ \t]/.test(text)) {
        const { skipped } = found[record];
        if (attempt(text)) assertSame(found[record], attempt(text));
        else {
          const { code, offset, column, pointer } = faultOf(Buffer.from(text));
          const expected = { code, offset: start + offset, line: index + 1, column, pointer, record };
          assert.deepEqual(skipped, { ...skipped, ...expected });
        }
        record++;
      }
      start += Buffer.byteLength(text + feed);
    }
    assert.equal(found.length, record);
  });
});

const tree = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4, depthSize: 'max' },
    fc.constantFrom(0, 1, 2.5, 'a', 'é"]', null, true),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'é'), tie('value'), { noNullPrototype: true }),
  ),
})).value;

function children(value, step) {
  if (typeof value !== 'object' || value === null) return [];
  if (step === '*') return Object.values(value);
  return Array.isArray(value) === (typeof step === 'number') && Object.hasOwn(value, step) ? [value[step]] : [];
}

test('`path` and `where` select what a walk over the parsed documents does', async () => {
  const steps = fc.array(fc.constantFrom('*', '*', 'a', 'é', 0, 1), { maxLength: 3 });
  const filter = fc.constantFrom(
    [undefined, () => true],
    ['@.a', (value) => children(value, 'a').length > 0],
    ['@ > 0 || $[0] == 1', (value) => (typeof value === 'number' && value > 0) || children(value, 0)[0] === 1],
  );
  await checkAsync(400, fc.array(tree), steps, filter, fc.nat(1), reading, async (values, path, test, indent, how) => {
    const [where, passes] = test;
    const text = values.map((value) => JSON.stringify(value, null, indent)).join('\n');
    const query = `$${path.map((step) => `[${step === '*' ? step : JSON.stringify(step)}]`).join('')}`;
    const matches = path.reduce((found, step) => found.flatMap((value) => children(value, step)), values);
    assertSame(await events(text, { path: query, where }, how), asEvents(matches.filter(passes)));
  });
});

test('damaged text gives the same records and errors however it is cut', async () => {
  const options = fc.record({
    framing: fc.constantFrom('auto', 'lines'),
    path: fc.constantFrom(undefined, undefined, '$[*]', '$.*.a'),
    onError: fc.constantFrom('throw', 'skip', 'report'),
    maxBytes: fc.constantFrom(undefined, 20),
    envelope: fc.boolean(),
  });
  await checkAsync(
    400,
    fc.array(tree),
    edits([...'"\\,\n\r[]{}x']),
    options,
    reading,
    async (values, list, given, how) => {
      await events(damage(values.map((value) => JSON.stringify(value)).join('\n'), list), given, how);
    },
  );
});

/** Runs of tiny records, of many layouts, and of records longer than a window or a read. */
function longStream(random) {
  const makers = [
    () => times(20_000, (index) => index),
    () => times(2000, (id) => ({ id, [`key${random.between(0, 5000)}`]: 'é😀\n'.repeat(id % 30), n: [id / 7] })),
    () => times(3, (id) => ({ id, text: 'aé\\"'.repeat(random.between(1000, 60_000)) })),
    () => [{ id: 1, rows: times(random.between(1000, 40_000), (id) => ({ id, name: `row number ${id}` })) }],
  ];
  return [...makers, ...times(2, () => random.pick(makers))]
    .map((make) => [random.uint32(), make()])
    .sort(([a], [b]) => a - b)
    .flatMap(([, values]) => values);
}

const hasId = (value) => value.id > 0;
const all = (values) => values;
const spoiled = (texts) => texts.flatMap((text, index) => (index % 997 ? text : [text, `[${text},`])).join('\n');

test.each([
  ['lines', (texts) => texts.join('\n'), {}, all],
  ['one line', (texts) => texts.join(' '), {}, all],
  ['an array', (texts) => `{"other":[${texts}],"rows":[${texts}]}`, { path: '$.rows[*]' }, all],
  [
    'lines with more on them',
    (texts) => texts.flatMap((text) => (text.length > 1000 ? [`${text}]`, text] : text)).join('\n'),
    { onError: 'skip', framing: 'lines' },
    all,
  ],
  ['bad lines', spoiled, { onError: 'skip' }, all],
  ['a filter', spoiled, { onError: () => {}, framing: 'lines', where: '@.id > 0' }, (values) => values.filter(hasId)],
  [
    'a schema',
    (texts) => texts.slice(0, 5000).join('\r\n'),
    { onError: 'skip', schema: schema({ id: 'number' }) },
    (values) => values.slice(0, 5000).flatMap(({ id }) => (id === undefined ? [] : { id })),
  ],
])('megabytes of records of every size come out whole and in order: %s', async (_, layOut, options, select) => {
  const random = createRandom();
  for (let round = 0; round < cases(1); round++) {
    const values = longStream(random);
    const bytes = Buffer.from(layOut(values.map((value) => JSON.stringify(value))));
    const expected = JSON.stringify(asEvents(select(values)));
    const given = { ...options, implementation: random.pick(kernels) };
    assert.ok(JSON.stringify(await eventsOfMany(bytes, given)) === expected, 'parseMany');
    assert.ok(JSON.stringify(await eventsOf(cut(bytes, 100_003), given)) === expected, 'full reads');
    assert.ok(
      JSON.stringify(await eventsOf(trickle(bytes, random.between(9000, 90_000)), given)) === expected,
      'trickle',
    );
  }
});
