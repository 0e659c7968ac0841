import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { file, parse, parseAsync, parseLazy, schema } from 'jsonlane';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { temporaryFolder } from './support/child.mjs';
import { cut, encoded } from './support/chunks.mjs';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { cases, seed, times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { rejectionOf, silentAfter } from './support/streams.mjs';
import { damage, edits, validText } from './support/texts.mjs';

async function outcome(action) {
  try {
    return { value: await action() };
  } catch (error) {
    return { ...fieldsOf(error), record: error.record };
  }
}

const FORMS = {
  string: (text) => text,
  markedString: (text) => `\ufeff${text}`,
  bytes: (text) => Buffer.from(text),
  markedBytes: (text) => Buffer.from(`\ufeff${text}`),
  latin1: (text) => Buffer.from(text, 'latin1'),
  utf16: (text) => encoded(`\ufeff${text}`, 'utf-16le'),
};

const input = fc
  .tuple(
    validText,
    fc.option(edits([...'"\\,:[]{}x1\n\x1e', ',\n1']), { freq: 2 }),
    fc.constantFrom(...Object.keys(FORMS)),
  )
  .map(([text, list, form]) => FORMS[form](list ? damage(text, list) : text));

const rules = fc.record(
  {
    bigInts: fc.constantFrom('bigint', 'string', 'error'),
    duplicateKeys: fc.constantFrom('first', 'error'),
    protoKeys: fc.constantFrom('remove', 'error'),
    implementation: fc.constantFrom(...kernels),
  },
  { requiredKeys: [] },
);

const limits = fc.constantFrom({}, {}, {}, { strict: true }, { encoding: 'latin1' }, { maxDepth: 2 }, { maxBytes: 30 });

const building = fc.constantFrom(
  {},
  {},
  { reviver: (_, value, { source }) => source ?? value },
  { parseNumber: (text) => `#${text}` },
  { schema: schema(['unknown']) },
  { schema: schema({ 'a?': 'number', 'b?': 'raw' }) },
  { schema: z.array(z.string()) },
);

const checkAsync = (count, ...property) => fc.assert(fc.asyncProperty(...property), { seed, numRuns: cases(count) });

test('the value or the error is that of parse, under every option', async () => {
  await checkAsync(
    1000,
    input,
    rules,
    limits,
    building,
    fc.integer({ min: 1, max: 30 }),
    async (text, a, b, c, size) => {
      const options = { ...a, ...b, ...c };
      assertSame(await outcome(() => parseAsync(cut(text, size), options)), await outcome(() => parse(text, options)));
    },
  );
});

test("with `lazy`, the node, its errors and the text's are those of parseLazy", async () => {
  const Strings = schema(['string']);
  const read = async (node) => [node.raw(), node.value(), await outcome(() => node.value({ schema: Strings }))];
  await checkAsync(400, input, rules, limits, async (text, a, b) => {
    assertSame(
      await outcome(async () => read(await parseAsync(text, { ...a, ...b, lazy: true }))),
      await outcome(() => read(parseLazy(text, { ...a, ...b }))),
    );
  });
});

test('`maxBytes` counts the input as it was encoded', async () => {
  const bytes = Buffer.from(`"${'é'.repeat(100_000)}"`, 'latin1');
  expect(await parseAsync(bytes, { encoding: 'latin1', maxBytes: bytes.length })).toHaveLength(100_000);
  expect((await rejectionOf(parseAsync(encoded('\ufeff[1]', 'utf-16le'), { maxBytes: 7 }))).code).toBe('SIZE_LIMIT');
});

test('an endless source is refused at `maxBytes`, and closed', async () => {
  const source = new Readable({ read: () => source.push(' '.repeat(1000)) });
  expect((await rejectionOf(parseAsync(source, { maxBytes: 200_000 }))).code).toBe('SIZE_LIMIT');
  expect(source.destroyed).toBe(true);
});

const large = JSON.stringify({ rows: times(40_000, (id) => ({ id, name: `é row ${id}`, at: [id / 3, null] })) });

test('a large document is the same from every kind of source, also at the same time', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'plain'), large);
  writeFileSync(join(folder, 'packed'), gzipSync(large, { level: 1 }));
  const sources = [large, new Blob([large]), file(join(folder, 'plain')), file(join(folder, 'packed'))];
  for (const value of await Promise.all(sources.map(parseAsync))) expect(JSON.stringify(value) === large).toBe(true);
  expect((await parseAsync(sources[2], { lazy: true })).get('/rows/39999/id')).toBe(39_999);
});

test('the event loop turns while a large document is read', async () => {
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  await parseAsync(Buffer.from(large));
  expect(hasTurned).toBe(true);
});

test('a fault at the end of a large document is that of parse', async () => {
  const text = `${large.slice(0, -1)},"rows":0}`;
  const options = { duplicateKeys: 'error' };
  assertSame(await outcome(() => parseAsync(text, options)), await outcome(() => parse(text, options)));
  assertSame(await outcome(() => parseAsync(`${large}]`)), await outcome(() => parse(`${large}]`)));
});

test('a cut-off gzip file is an error that says where the text stops', async () => {
  const path = join(temporaryFolder(), 'cut');
  writeFileSync(path, gzipSync('[1,\n"é"]').subarray(0, -8));
  expect(await outcome(() => parseAsync(file(path)))).toMatchObject({
    code: 'UNEXPECTED_END',
    offset: 9,
    line: 2,
    column: 5,
    record: undefined,
  });
});

test('an asynchronous Standard Schema gives its output, or its findings', async () => {
  const Positive = z.array(z.number().refine(async (number) => number > 0)).transform((list) => list.length);
  expect(await parseAsync('[1, 2]', { schema: Positive })).toBe(2);
  const error = await rejectionOf(parseAsync('\n [1, -2]', { schema: Positive }));
  expect(error).toMatchObject({ code: 'SCHEMA_MISMATCH', pointer: '/1', offset: 6, line: 2, column: 6 });
  expect(error.issues).toHaveLength(1);
});

test("a reviver's own JsonError passes through unchanged", async () => {
  const error = thrownBy(() => parse('[x]'));
  const reviver = () => {
    throw error;
  };
  expect(await rejectionOf(parseAsync('\n1', { reviver }))).toBe(error);
});

test('an abort rejects with its reason, whether the source or the parser is at work', async () => {
  for (const source of [silentAfter('[1'), Buffer.from(large)]) {
    const controller = new AbortController();
    const result = parseAsync(source, { signal: controller.signal });
    setImmediate(() => controller.abort('enough'));
    expect(await rejectionOf(result)).toBe('enough');
  }
});

test('a wrong call rejects, and does not throw', async () => {
  await expect(parseAsync(1)).rejects.toThrow(TypeError);
  await expect(parseAsync('1', { path: '$' })).rejects.toThrow(TypeError);
  await expect(parseAsync('1', { lazy: true, schema: z.number() })).rejects.toThrow(TypeError);
});
