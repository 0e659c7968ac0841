import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { file, JsonError, parseStream } from 'jsonlane';
import { flatten, reshapeMany, reshapeStream } from 'jsonlane/reshape';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from './support/child.mjs';
import { cut, encoded } from './support/chunks.mjs';
import { createRandom, times } from './support/random.mjs';
import { modelClean, modelFlatten, randomTree } from './support/reshape.mjs';

const THREADS = [1, 2, 5];
const linesOf = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

const random = createRandom();
const trees = times(400, () => randomTree(random, 2));
/** Enough records for several slices, each of them told apart by its number. */
const RECORDS = times(4000, (index) => ({ index, tree: trees[index % trees.length], pad: 'x'.repeat(200) }));

const CASES = [
  ['flatten', {}, modelFlatten],
  ['clean', { lowercaseKeys: true, removeNulls: true, collisions: 'collect' }, modelClean],
  ['flatten', { replaceKeys: [[/^./, '']], replaceValues: [[/a/g, 'b']], collisions: 'last' }, modelFlatten],
];

/** The output before the error, and the error. */
async function untilError(stream) {
  const chunks = [];
  try {
    for await (const chunk of stream) chunks.push(chunk);
  } catch (error) {
    return [Buffer.concat(chunks).toString(), error];
  }
  throw new Error('The stream did not fail');
}

test.each(CASES)('threads change neither output nor order: %s with %o', async (mode, options, model) => {
  const input = linesOf(RECORDS);
  const expected = linesOf(RECORDS.map((record) => model(record, options)));
  for (const threads of THREADS) {
    const streamed = await text(reshapeStream(Buffer.from(input), mode, { ...options, threads }));
    const batched = await reshapeMany(input.split('\n').slice(0, -1), mode, { ...options, threads });
    expect([streamed === expected, `${batched.join('\n')}\n` === expected]).toEqual([true, true]);
  }
});

describe('reshapeStream', () => {
  test('reads any layout and any chunks, and yields whole lines', async () => {
    const input = '{"a":\n [1.10]}\r\n\n[] 7 {"é":{"b":null}}';
    for (const source of [input, cut(Buffer.from(input), 1), encoded(`\ufeff${input}`, 'utf-16le')]) {
      const chunks = [];
      for await (const chunk of reshapeStream(source, 'flatten')) chunks.push(chunk);
      expect(chunks.filter((chunk) => chunk.at(-1) !== 0x0a)).toEqual([]);
      expect(chunks.join('')).toBe('{"a.0":1.10}\n[]\n7\n{"é.b":null}\n');
    }
    expect(await text(reshapeStream('', 'clean'))).toBe('');
  });

  test('takes its records from a path in a compressed file', async () => {
    const path = join(temporaryFolder(), 'rows.json.gz');
    writeFileSync(path, gzipSync('{"rows":[{"a.b":1},{"c.0":2}]}'));
    expect(await text(reshapeStream(file(path), 'unflatten', { path: '$.rows[*]' }))).toBe(
      '{"a":{"b":1}}\n{"c":[2]}\n',
    );
  });

  test('writes UTF-8 for a string with lone surrogates', async () => {
    expect(await text(reshapeStream('["\ud800한"]', 'flatten'))).toBe('{"0":"\\ud800한"}\n');
  });

  test('yields a record before the source has the next', async () => {
    const input = Buffer.from(linesOf(RECORDS));
    const size = Buffer.byteLength(linesOf(RECORDS.map((record) => modelFlatten(record, {}))));
    async function* stalling() {
      yield input;
      await new Promise(() => {});
    }
    let seen = 0;
    for await (const chunk of reshapeStream(stalling(), 'flatten', { threads: 2 })) {
      seen += chunk.length;
      if (seen >= size) break;
    }
    expect(seen).toBe(size);
  });

  test.each(THREADS)('a refusal deep in a file comes in its turn and has its place, on %i', async (threads) => {
    const good = times(30_000, (index) => ({ index, pad: 'x'.repeat(200) }));
    const before = linesOf(good.slice(0, 17_000));
    const path = join(temporaryFolder(), 'log.ndjson');
    writeFileSync(path, `${before}{"K":1,"k":2}\n${linesOf(good.slice(17_000))}`);
    const options = { lowercaseKeys: true, threads };
    const [output, error] = await untilError(reshapeStream(file(path), 'clean', options));
    expect(output === before).toBe(true);
    const place = { code: 'DUPLICATE_KEY', record: 17_000, line: 17_001, column: 8, offset: before.length + 7 };
    expect(error).toMatchObject(place);

    const skipped = [];
    const onError = (...fault) => skipped.push(fault);
    expect((await text(reshapeStream(file(path), 'clean', { ...options, onError }))) === linesOf(good)).toBe(true);
    expect(skipped).toMatchObject([[place, '{"K":1,"k":2}']]);
  });

  test('a syntax fault is the one that parseStream reports, and can be skipped', async () => {
    const input = '{"a":[1]}\n{"a":[1,]}\n{"b":[2]}\n';
    const [output, error] = await untilError(reshapeStream(input, 'flatten'));
    expect(output).toBe('{"a.0":1}\n');
    await expect(parseStream(input).toArray()).rejects.toThrow(error.message);
    expect(await text(reshapeStream(input, 'flatten', { onError: 'skip' }))).toBe('{"a.0":1}\n{"b.0":2}\n');
  });

  test('small records with large results come in pieces of bounded size', async () => {
    const sizes = [];
    const input = `{"a.99999":1,"pad":"${'x'.repeat(500)}"}\n`.repeat(40);
    for await (const chunk of reshapeStream(input, 'unflatten', { threads: 2 })) sizes.push(chunk.length);
    expect(Math.max(...sizes)).toBeLessThan(5 << 20);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(40 * (99_999 * 5 + 519));
  });

  test('leaving the loop closes the source, and a signal ends the stream', async () => {
    const block = Buffer.from(linesOf(RECORDS));
    let isClosed = false;
    function* endless() {
      try {
        for (;;) yield block;
      } finally {
        isClosed = true;
      }
    }
    for await (const _ of reshapeStream(endless(), 'flatten', { threads: 2 })) break;
    expect(isClosed).toBe(true);

    const controller = new AbortController();
    const options = {
      threads: 2,
      signal: controller.signal,
      onProgress: ({ bytes }) => bytes > 3e6 && controller.abort(),
    };
    await expect(buffer(reshapeStream(endless(), 'flatten', options))).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('a wrong call throws at once', () => {
    expect(() => reshapeStream('', 'flat')).toThrow(/mode must be/);
    expect(() => reshapeStream('', 'clean', { lazy: true })).toThrow(/Unknown option `lazy`/);
    expect(() => reshapeStream({}, 'clean')).toThrow(/source must be/);
  });
});

describe('reshapeMany', () => {
  test.each([{}, { lowercaseKeys: true }])('each result is of the kind of its item (%j)', async (options) => {
    const date = new Date(0);
    const long = 'é'.repeat(300_000);
    const items = [
      '\ufeff[1.0]',
      Buffer.from('[2]'),
      encoded('\ufeff[3]', 'utf-16le'),
      { a: [date] },
      5,
      null,
      `["${long}"]`,
      '["\ud800"]',
    ];
    const results = await reshapeMany(items, 'flatten', options);
    const bytes = [Buffer.from('{"0":2}'), Buffer.from('{"0":3}')];
    expect(results).toEqual(['{"0":1.0}', ...bytes, { 'a.0': date }, 5, null, `{"0":"${long}"}`, '{"0":"\\ud800"}']);
    expect(await reshapeMany([], 'clean')).toEqual([]);
  });

  test.each(THREADS)('the error names the first bad item, on %i', async (threads) => {
    const cycle = [];
    cycle.push(cycle);
    const errorWith = (item) => {
      const items = times(6000, (index) =>
        index === 5000 ? item : index === 5900 ? '[' : `{"a.b":"${'x'.repeat(99)}"}`,
      );
      return reshapeMany(items, 'unflatten', { threads }).catch((error) => error);
    };
    expect(await errorWith('[1,]')).toBeInstanceOf(JsonError);
    expect(await errorWith('[1,]')).toMatchObject({
      record: 5000,
      column: 4,
      message: expect.stringContaining('record 5000'),
    });
    expect(await errorWith(Buffer.of(0x22, 0xed, 0xa0, 0x80, 0x22))).toMatchObject({
      record: 5000,
      code: 'INVALID_UTF8',
    });
    expect(await errorWith({ a: 1, 'a.b': 2 })).toMatchObject({ record: 5000, code: 'DUPLICATE_KEY', pointer: '/a' });
    expect((await errorWith(cycle)).message).toMatch(/^Item 5000: .*cycle/);
    expect((await errorWith(undefined)).message).toMatch(/^Item 5000: .*undefined/);
  });

  test('batches with different options can run at once', async () => {
    const items = times(5000, (index) => `{"a":{"b":${index}},"pad":"${'x'.repeat(99)}"}`);
    const separators = ['.', '_', '/'];
    const results = await Promise.all(separators.map((separator) => reshapeMany(items, 'flatten', { separator })));
    const keys = results.map((batch) => [...new Set(batch.map((item) => item.slice(2, 5)))]);
    expect(keys).toEqual([['a.b'], ['a_b'], ['a/b']]);
  });

  test('a large item whose memory goes away during the work does no harm', async () => {
    const json = JSON.stringify(times(200_000, () => [1]));
    const memory = new ArrayBuffer(json.length, { maxByteLength: json.length });
    Buffer.from(memory).write(json);
    const results = reshapeMany([memory], 'clean', { threads: 2 });
    memory.resize(0);
    expect(String(await results)).toBe(json);
  });

  test('a file or a stream is not taken for an object', async () => {
    for (const source of [file('data.json'), Readable.from([])]) {
      expect(() => flatten(source)).toThrow(/only reshapeStream reads/);
      await expect(reshapeMany([{}, source], 'flatten')).rejects.toThrow(/^Item 1: .*only reshapeStream reads/);
    }
  });

  test('a wrong call rejects', async () => {
    await expect(reshapeMany('[]', 'clean')).rejects.toThrow(/must be an array/);
    await expect(reshapeMany([], 'tidy')).rejects.toThrow(/mode must be/);
  });
});
