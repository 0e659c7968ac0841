import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { JsonError, JsonWriter, parseLazy } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { runNode, temporaryFolder } from './support/child.mjs';
import { thrownBy } from './support/faults.mjs';
import { cases, seed } from './support/random.mjs';

/** For each kind of destination, one that hands its chunks to an asynchronous `write`. */
const DESTINATIONS = {
  'a Node writable': (write) =>
    new Writable({ highWaterMark: 1, write: (chunk, _, done) => write(chunk).then(() => done(), done) }),
  'a web stream': (write) => new WritableStream({ write }),
};

async function written(action, options, destination = DESTINATIONS['a Node writable']) {
  const chunks = [];
  const out = new JsonWriter(
    destination(async (chunk) => void chunks.push(chunk)),
    options,
  );
  await action(out);
  await out.end();
  return Buffer.concat(chunks).toString();
}

/** Writes the outer `levels` of a value call by call, and what is inside them with `whole`. */
function walk(out, value, levels, whole) {
  if (levels === 0 || typeof value !== 'object' || value === null) return whole(value);
  if (Array.isArray(value)) {
    out.beginArray();
    for (const item of value) walk(out, item, levels - 1, whole);
    return out.endArray();
  }
  out.beginObject();
  for (const [key, member] of Object.entries(value)) walk(out.key(key), member, levels - 1, whole);
  return out.endObject();
}

describe('output', () => {
  test('is what JSON.stringify gives, however the calls divide the value', async () => {
    const indents = fc.constantFrom(undefined, 0, 2, '\t');
    const property = fc.asyncProperty(
      fc.jsonValue(),
      indents,
      fc.nat(3),
      fc.boolean(),
      async (value, indent, levels, raw) => {
        const action = (out) =>
          walk(out, value, levels, (part) => (raw ? out.raw(JSON.stringify(part)) : out.value(part)));
        expect(await written(action, { indent })).toBe(JSON.stringify(value, null, indent));
      },
    );
    await fc.assert(property, { seed, numRuns: cases(400) });
  });

  test('has one document a line with `lines`, and may have none', async () => {
    const action = (out) => out.value('a\nb').beginArray().value(1).endArray().raw('{\n "a": 1.0\n}\n');
    expect(await written(action, { lines: true })).toBe('"a\\nb"\n[1]\n{"a":1.0}\n');
    expect(await written(() => {}, { lines: true })).toBe('');
  });

  test('takes what stringify takes', async () => {
    const value = { id: 2n ** 64n, at: new Date(0), gone: undefined, nan: NaN };
    expect(await written((out) => out.value(value))).toBe(
      '{"id":18446744073709551616,"at":"1970-01-01T00:00:00.000Z","nan":null}',
    );
  });

  test('writes a lazy node with its numbers as they were, and its lone surrogates escaped', async () => {
    const action = (out) => out.beginArray().value(parseLazy('[1.10,"\ud800"]')).endArray();
    expect(await written(action, { indent: 1 })).toBe('[\n [\n  1.10,\n  "\\ud800"\n ]\n]');
  });

  test('keeps raw text as written, without its byte-order mark and in UTF-8', async () => {
    const texts = ['\ufeff[ 1.10 ]', Buffer.from('\ufeff"é"'), Buffer.from('\ufeff"€"', 'utf16le')];
    const action = (out) => walk(out, texts, 1, (text) => out.raw(text));
    expect(await written(action)).toBe('[[ 1.10 ],"é","€"]');
  });

  test('escapes lone surrogates, which UTF-8 cannot hold', async () => {
    const action = (out) => out.beginObject().key('\ud800').raw('"\udc00😀"').endObject();
    expect(await written(action)).toBe('{"\\ud800":"\\udc00😀"}');
  });

  test('is complete in a file once end resolves', async () => {
    const path = join(temporaryFolder(), 'out.json');
    const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, name: 'é😀' }));
    const out = new JsonWriter(createWriteStream(path));
    await walk(out, rows, 1, (row) => out.value(row)).end();
    expect(readFileSync(path, 'utf8')).toBe(JSON.stringify(rows));
  });

  test('leaves standard output open', () => {
    const script = `new (require('jsonlane').JsonWriter)(process.stdout).value([1]).end().then(() => console.log('!'))`;
    expect(runNode(['-e', script])).toBe('[1]!\n');
  });
});

describe('refusals', () => {
  const CALLS = {
    '{': (out) => out.beginObject(),
    '}': (out) => out.endObject(),
    '[': (out) => out.beginArray(),
    ']': (out) => out.endArray(),
    k: (out) => out.key('k'),
    v: (out) => out.value(1),
    r: (out) => out.raw('2'),
  };

  test('at each place, every call that does not fit throws and writes nothing', async () => {
    const steps = [
      ['}]k', '{'],
      ['{[]vr', 'k'],
      ['}]k', '['],
      ['}k', 'v'],
      ['}k', ']'],
      ['{[]vr', '}'],
      ['{}[]kvr', undefined],
    ];
    const text = await written(async (out) => {
      for (const [refused, next] of steps) {
        for (const call of refused) expect(thrownBy(() => CALLS[call](out)).code).toBe('JSONLANE_MISPLACED_CALL');
        if (next) await expect(out.end()).rejects.toMatchObject({ code: 'JSONLANE_MISPLACED_CALL' });
        CALLS[next]?.(out);
      }
    });
    expect(text).toBe('{"k":[1]}');
  });

  test('a bad value, key or raw text throws and writes nothing', async () => {
    const circular = { a: 1 };
    circular.self = circular;
    for (const options of [{}, { lines: true }, { indent: 1 }]) {
      const text = await written((out) => {
        out.beginArray().value(1);
        for (const value of [undefined, () => {}, Symbol(), circular])
          expect(() => out.value(value)).toThrow(TypeError);
        for (const raw of ['', '1,2', '[1', '1]', Buffer.of(0x22, 0xff, 0x22)])
          expect(() => out.raw(raw)).toThrow(JsonError);
        expect(() => out.raw(1)).toThrow(TypeError);
        out.beginObject();
        expect(() => out.key(1)).toThrow(TypeError);
        out.endObject().endArray();
      }, options);
      expect(text.trim()).toBe(JSON.stringify([1, {}], null, options.indent));
    }
  });

  test('nothing is taken after the end', async () => {
    const text = await written(
      async (out) => {
        await out.value(1).end();
        expect(thrownBy(() => out.value(2)).code).toBe('JSONLANE_CLOSED');
      },
      { lines: true },
    );
    expect(text).toBe('1\n');
  });

  test.each([
    ['out.json', undefined, /Node writable or a web WritableStream/],
    [new Writable(), { indent: 'x' }, /`indent`/],
    [new Writable(), { space: 2 }, /Unknown option `space`/],
    [new Writable(), { indent: 2, lines: true }, /does not combine/],
  ])('bad arguments are a TypeError (%#)', (destination, options, message) => {
    expect(() => new JsonWriter(destination, options)).toThrow(TypeError);
    expect(() => new JsonWriter(destination, options)).toThrow(message);
  });
});

describe.each(Object.entries(DESTINATIONS))('%s', (_, destination) => {
  test('gets everything, in order', async () => {
    const rows = Array.from({ length: 3000 }, (_, id) => `${id}${'😀'.repeat(40)}`);
    const action = (out) => walk(out, rows, 1, (row) => out.value(row));
    expect(await written(action, {}, destination)).toBe(JSON.stringify(rows));
  });

  test('holds flush back until it wants more', async () => {
    const order = [];
    const out = new JsonWriter(
      destination(async () => {
        await nextTurn();
        order.push('taken');
      }),
    );
    out.beginArray();
    await Promise.all([out.flush(), out.flush()].map((flush) => flush.then(() => order.push('flushed'))));
    expect(order).toEqual(['taken', 'flushed', 'flushed']);
  });

  test('has its error surface in flush and in end, and nowhere else', async () => {
    const error = new Error('disk full');
    const failing = () =>
      new JsonWriter(
        destination(() => Promise.reject(error)),
        { lines: true },
      );
    const out = failing();
    await expect(out.value(1).flush()).rejects.toBe(error);
    await expect(out.value('x'.repeat(1e5)).flush()).rejects.toBe(error);
    await expect(out.end()).rejects.toBe(error);
    await expect(failing().value(1).end()).rejects.toBe(error);
  });
});

describe('a Node writable that goes away', () => {
  const stalled = () => new Writable({ highWaterMark: 1, write() {} });

  test('rejects the flush that waits for it', async () => {
    const writable = stalled();
    const flushed = new JsonWriter(writable).beginArray().flush();
    writable.destroy();
    await expect(flushed).rejects.toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
  });

  test('rejects with the reason it was destroyed for', async () => {
    const error = new Error('reset');
    await expect(new JsonWriter(stalled().destroy(error)).value(1).end()).rejects.toBe(error);
  });

  test('rejects if someone else ended it', async () => {
    await expect(new JsonWriter(stalled().end()).value(1).end()).rejects.toThrow(/after end|was ended/);
  });

  test('rejects if its file cannot be opened', async () => {
    const out = new JsonWriter(createWriteStream(join(temporaryFolder(), 'missing/out.json')));
    await expect(out.value(1).end()).rejects.toMatchObject({ code: 'ENOENT' });
  });
});
