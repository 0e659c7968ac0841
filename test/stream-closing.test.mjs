import { getEventListeners, once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as turn } from 'node:timers/promises';
import { createParseStream, parseMany, parseStream } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { cut } from './support/chunks.mjs';
import { thrownBy } from './support/faults.mjs';
import { times } from './support/random.mjs';
import { rejectionOf, silentAfter } from './support/streams.mjs';

const LINE = `{"text":"${'x'.repeat(988)}"}\n`;

/** A Node stream of lines without end, which counts them. */
function endless() {
  const source = new Readable({
    read() {
      source.lines += 10;
      source.push(LINE.repeat(10));
    },
  });
  source.lines = 0;
  return source;
}

test('leaving the loop closes the source, and lets go of the signal', async () => {
  const source = endless();
  const { signal } = new AbortController();
  for await (const _ of parseStream(source, { signal })) break;
  expect(source.destroyed).toBe(true);
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('`return` ends a `next` that waits for a silent source', async () => {
  const source = new Readable({ read() {} });
  const records = parseStream(source)[Symbol.asyncIterator]();
  const waiting = [records.next(), records.next()];
  await turn();
  await records.return();
  expect((await Promise.all(waiting)).map(({ done }) => done)).toEqual([true, true]);
  expect(source.destroyed).toBe(true);
});

test('calls of `next` that overlap get the records in order', async () => {
  const records = parseStream(['1 2', ' 3'])[Symbol.asyncIterator]();
  const steps = await Promise.all(times(4, () => records.next()));
  expect(steps.map(({ value }) => value)).toEqual([1, 2, 3, undefined]);
});

test('a stream that was left halfway does not disturb the next', async () => {
  const values = times(30_000, (id) => ({ [`key${id % 500}`]: id }));
  const text = values.map((value) => JSON.stringify(value)).join('\n');
  for (const stop of [0, 5000, 29_999]) {
    for await (const { index } of parseStream(text, { envelope: true })) if (index === stop) break;
    expect(JSON.stringify([...parseMany(text)]) === JSON.stringify(values)).toBe(true);
  }
});

test("a source's failure comes after the records before it, and its unfinished one is not delivered", async () => {
  const failure = new Error('the line went dead');
  async function* source() {
    yield '1\n2\n34';
    throw failure;
  }
  const seen = [];
  const read = async () => {
    for await (const record of parseStream(source(), { onError: 'skip' })) seen.push(record);
  };
  expect(await rejectionOf(read())).toBe(failure);
  expect(seen).toEqual([1, 2]);
});

test('an asynchronous schema may refuse a record while the consumer is busy with the one before', async () => {
  const validate = (value) => (value === 1 ? { value } : Promise.resolve({ issues: [{ message: 'no' }] }));
  const records = parseStream('1 2 ', { schema: { '~standard': { version: 1, validate } } })[Symbol.asyncIterator]();
  expect((await records.next()).value).toBe(1);
  await turn();
  expect(await rejectionOf(records.next())).toMatchObject({ code: 'SCHEMA_MISMATCH', record: 1 });
});

describe('an abort', () => {
  test('stops the records at once, and closes the source', async () => {
    const source = endless();
    const controller = new AbortController();
    const records = parseStream(source, { signal: controller.signal })[Symbol.asyncIterator]();
    await records.next();
    controller.abort('enough');
    expect(await rejectionOf(records.next())).toBe('enough');
    expect(source.destroyed).toBe(true);
  });

  test('before the first record still closes the source', async () => {
    const source = endless();
    expect(await rejectionOf(parseStream(source, { signal: AbortSignal.abort('no') }).toArray())).toBe('no');
    expect(source.destroyed).toBe(true);
  });

  test.each([
    ['a silent source', () => silentAfter('[1'), {}],
    ['a schema', () => '1', { schema: z.number().refine(() => new Promise(() => {})) }],
    ['a filter that nothing passes', endless, { where: '@.missing' }],
  ])('ends the wait for %s', async (_, source, options) => {
    const controller = new AbortController();
    const all = parseStream(source(), { ...options, signal: controller.signal }).toArray();
    await turn();
    controller.abort('enough');
    expect(await rejectionOf(all)).toBe('enough');
  });

  test.each(['onError', 'onProgress', 'reviver'])('from %s gives its reason', async (name) => {
    const text = `1\nx\n${'[2]\nx\n'.repeat(50_000)}`;
    const options = () => {
      const controller = new AbortController();
      return { onError: 'skip', signal: controller.signal, [name]: () => controller.abort('enough') };
    };
    expect(await rejectionOf(parseStream(text, options()).toArray())).toBe('enough');
    expect(thrownBy(() => [...parseMany(text, options())])).toBe('enough');
  });
});

describe('createParseStream', () => {
  const slowly = (seen) => async (records) => {
    for await (const record of records) {
      seen.push(record);
      await turn();
    }
  };

  test('passes on every record, of bytes or of strings', async () => {
    const values = times(3000, (id) => ({ id, name: 'é😀' }));
    const text = values.map((value) => JSON.stringify(value)).join('\n');
    for (const chunks of [cut(Buffer.from(text), 1001), cut(text, 7), [text]]) {
      const seen = [];
      await pipeline(Readable.from(chunks), createParseStream(), slowly(seen));
      expect(seen).toEqual(values);
    }
  });

  test.each([
    ['a bad line', 'x\n1\n', 'UNEXPECTED_TOKEN'],
    ['a cut-off record', '[1', 'UNEXPECTED_END'],
    ['a null record', 'null\n1\n', 'JSONLANE_NULL_RECORD'],
  ])('rejects the pipeline at %s, after the records before it', async (_, tail, code) => {
    const seen = [];
    const source = Readable.from([`${times(100, String).join('\n')}\n${tail}`]);
    expect((await rejectionOf(pipeline(source, createParseStream(), slowly(seen)))).code).toBe(code);
    expect(seen).toEqual(times(100, Number));
  });

  test('carries null in an envelope', async () => {
    const records = await createParseStream({ envelope: true }).end('null').toArray();
    expect(records).toEqual([{ value: null, index: 0, offset: 0, line: 1 }]);
  });

  test('emits a record before its input ends', async () => {
    const stream = createParseStream();
    stream.write('{"a":1}');
    expect(await once(stream, 'data')).toEqual([{ a: 1 }]);
    stream.destroy();
  });

  test('reads only a little ahead of a slow destination, and closes the source when that fails', async () => {
    const source = endless();
    const failure = new Error('the disk is full');
    let written = 0;
    let furthest = 0;
    const write = (_record, _encoding, done) => {
      furthest = Math.max(furthest, source.lines - ++written);
      setImmediate(done, written === 6000 ? failure : null);
    };
    const destination = new Writable({ objectMode: true, write });
    expect(await rejectionOf(pipeline(source, createParseStream(), destination))).toBe(failure);
    expect(furthest * LINE.length).toBeLessThan(2 ** 22); // three buffers of a megabyte
    expect(source.destroyed).toBe(true);
  });

  test('rejects the pipeline with the reason of an abort', async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const destination = new Writable({ objectMode: true, write: () => controller.abort(reason) });
    const done = pipeline(endless(), createParseStream({ signal: controller.signal }), destination);
    expect(await rejectionOf(done)).toBe(reason);
  });
});
