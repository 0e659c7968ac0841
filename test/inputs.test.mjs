import { runInNewContext } from 'node:vm';
import { findInvalidUtf8, isValid, minify, parse, prettify, tryParse, validate, validateUtf8 } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { BLOCK } from './support/edges.mjs';
import { faultOf } from './support/faults.mjs';
import { kernels, withKernel } from './support/kernels.mjs';
import { cases } from './support/random.mjs';

const text = '{ "a": ["é", 1.5] }';
const size = Buffer.byteLength(text);

function holding(buffer, at = 0) {
  new Uint8Array(buffer).fill(0xff).set(Buffer.from(text), at);
  return buffer;
}

test.each([
  ['a Buffer', Buffer.from(text)],
  ['a Uint8Array over part of a buffer', new Uint8Array(holding(new ArrayBuffer(99), 3), 3, size)],
  ['a DataView over part of a buffer', new DataView(holding(new ArrayBuffer(99), 3), 3, size)],
  ['an ArrayBuffer', holding(new ArrayBuffer(size))],
  ['a resizable ArrayBuffer', holding(new ArrayBuffer(size, { maxByteLength: 99 }))],
  ['a SharedArrayBuffer', holding(new SharedArrayBuffer(size))],
  ['a view of a SharedArrayBuffer', new Uint8Array(holding(new SharedArrayBuffer(99), 3), 3, size)],
  ['an ArrayBuffer of another realm', holding(runInNewContext(`new ArrayBuffer(${size})`))],
  ['a Uint8Array of another realm', runInNewContext('Uint8Array').from(Buffer.from(text))],
])('every call takes %s', (_, input) => {
  expect(parse(input)).toEqual(JSON.parse(text));
  expect(minify(input).toString()).toBe('{"a":["é",1.5]}');
  expect(prettify(input, { indent: 0 }).toString()).toBe('{"a":["é",1.5]}');
  expect([isValid(input), validateUtf8(input), findInvalidUtf8(input)]).toEqual([true, true, -1]);
});

test.each([[undefined], [null], [1], [{}], [[0x31]]])('%j as input is a TypeError from every call', (input) => {
  for (const call of [parse, tryParse, validate, isValid, minify, prettify, validateUtf8, findInvalidUtf8]) {
    expect(() => call(input)).toThrow(TypeError);
  }
});

test("no call writes to the caller's buffer, or around the view", () => {
  const whole = Buffer.from(`[[[ { "a\\n": "\\u00e9\\"é", "n": 1.5 } ${' ]'.repeat(100)}`);
  const before = Buffer.from(whole);
  for (const implementation of kernels) {
    for (const call of [parse, validate, minify, prettify]) call(whole.subarray(3, -200), { implementation });
    minify(whole.subarray(3, -200), { implementation, validate: false });
  }
  expect(whole).toEqual(before);
});

test('bytes past the end of a view are never part of the text', () => {
  for (let lead = 0; lead <= 2 * BLOCK; lead++) {
    const cut = (rest, dropped) => Buffer.from(' '.repeat(lead) + rest).subarray(0, -dropped);
    for (const rest of ['true', 'false', '"abc"', '[1]', '{"a":1}']) {
      expect(faultOf(cut(rest, 1)).code).toBe('UNEXPECTED_END');
    }
    for (const kernel of kernels) {
      withKernel(kernel, () => {
        expect([parse(cut('1234567890123', 9)), parse(cut('1.25e10', 3))]).toEqual([1234, 1.25]);
        expect(findInvalidUtf8(cut('€', 1))).toBe(lead);
      });
    }
  }
});

describe('a buffer that changes under a call gives a value or an error, never a crash', () => {
  test('when it was detached beforehand', () => {
    const bytes = new Uint8Array(Buffer.from(text));
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    for (const input of [bytes, bytes.buffer]) expect(() => parse(input)).toThrow();
  });

  test('when a callback or an option getter detaches or shrinks it', () => {
    const outcomes = inChild(
      (require) => {
        const { parse } = require('jsonlane');
        const source = Buffer.from(`[${`{"n":1,"s":"${'x'.repeat(100)}"},`.repeat(20_000)}0]`);
        const changes = [(buffer) => structuredClone(buffer, { transfer: [buffer] }), (buffer) => buffer.resize(0)];
        const hooks = [
          (act) => ({ parseNumber: (number) => act(Number(number)) }),
          (act) => ({ reviver: (_, value) => act(value) }),
          (act) => Object.defineProperty({}, 'maxDepth', { enumerable: true, get: () => act(9) }),
        ];
        return changes.flatMap((change) =>
          hooks.map((hook) => {
            const bytes = new Uint8Array(new ArrayBuffer(source.length, { maxByteLength: source.length }));
            bytes.set(source);
            const act = (result) => {
              if (bytes.length > 0) {
                change(bytes.buffer);
                gc();
              }
              return result;
            };
            try {
              return JSON.stringify(parse(bytes, hook(act))) === source.toString() ? 'right' : 'wrong';
            } catch (error) {
              return error instanceof Error ? 'error' : 'wrong';
            }
          }),
        );
      },
      { flags: ['--expose-gc'] },
    );
    expect(outcomes).toEqual(Array(6).fill(expect.stringMatching(/^(right|error)$/)));
  });

  test('when another thread keeps writing to it', () => {
    const unexpected = inChild(
      async (require, kernels, rounds) => {
        const { JsonError, minify, parse, prettify, validate } = require('jsonlane');
        const { Worker } = require('node:worker_threads');
        const source = Buffer.from(`[${'{"key":"a\\n€ string \\u00e9","n":[12.5,true],"7":"s"} ,'.repeat(600)}0]`);
        const bytes = new Uint8Array(new SharedArrayBuffer(source.length));
        bytes.set(source);
        const scribble = (bytes) => {
          const junk = Buffer.from('"\\[]{},: 1u\xf0\xe2\x80', 'latin1');
          for (let step = 0; ; step++) {
            const at = (step * 7919) % bytes.length;
            Atomics.store(bytes, at, Atomics.exchange(bytes, at, junk[step % junk.length]));
          }
        };
        const script = `const { parentPort, workerData } = require('node:worker_threads');
          parentPort.postMessage('ready'); (${scribble})(workerData)`;
        const worker = new Worker(script, { eval: true, workerData: bytes });
        await require('node:events').once(worker, 'message');
        const errors = new Set();
        for (let round = 0; round < rounds; round++) {
          for (const call of [parse, validate, minify, prettify]) {
            try {
              call(bytes, { implementation: kernels[round % kernels.length] });
            } catch (error) {
              if (!(error instanceof JsonError)) errors.add(String(error));
            }
          }
        }
        await worker.terminate();
        require('node:assert').deepStrictEqual(parse(source), JSON.parse(source));
        return [...errors];
      },
      { args: [kernels, cases(500)] },
    );
    expect(unexpected).toEqual([]);
  });
});
