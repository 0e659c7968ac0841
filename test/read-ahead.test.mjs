// A second thread reads a large document ahead of JS. Nothing about that may show.
import assert from 'node:assert/strict';
import { parse, tryParse } from 'jsonlane';
import { expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { assertParses } from './support/parses.mjs';
import { times } from './support/random.mjs';

const rows = (count, key = () => 'name') =>
  times(count, (n) => `{"id":${n},"${key(n)}":"the name of ${n}","x":[${n}.5]}`);

test('a fault anywhere in a large document is reported at its place, and the next parse is right', () => {
  for (const place of [0, 1, 700, 5000, 11_998, 11_999]) {
    // Each round has layouts of its own, which are learned around the fault.
    const good = rows(12_000, (n) => `k${place}_${n >> 6}`);
    const before = `[${good.slice(0, place).join('')}`.length + place;
    const bad = Buffer.from(`[${good.with(place, '?')}]`);
    expect(tryParse(bad).error).toMatchObject({ code: 'UNEXPECTED_TOKEN', offset: before, pointer: `/${place}` });
    assert.deepStrictEqual(parse(Buffer.from(`[${good}]`)), JSON.parse(`[${good}]`));
  }
});

test('open objects keep their keys while more layouts pass than any cache holds', () => {
  const bulk = rows(60_000, (n) => `key${n >> 1}`);
  const text = `{"a":1,"b":{"c":2,"d":[${bulk}],"e":3},"f":{"c":2,"d":[],"e":3}}`;
  for (let round = 0; round < 2; round++) assert.equal(JSON.stringify(parse(Buffer.from(text))), text);
});

test('a large document may be nearly all white space, before or after its value', () => {
  const blank = ' '.repeat(1 << 20);
  for (const text of [`${blank}"a"`, `{"a":[1.5,"b"]}${blank}`, `[${blank}1${blank}]`]) assertParses(text);
  expect(tryParse(`[1]${blank}2`).error).toMatchObject({ code: 'TRAILING_CONTENT', offset: blank.length + 3 });
});

test('after the stack runs out in a large parse, the input may be freed and the next parse is right', () => {
  const outcome = inChild((require) => {
    const { parse } = require('jsonlane');
    const text = JSON.stringify(Array.from({ length: 9000 }, (_, n) => ({ [`k${n >> 6}`]: [n, `the text of ${n}`] })));
    const inputs = Array.from({ length: 200 }, () => new TextEncoder().encode(text));
    let [failures, value] = [0, undefined];
    const descend = () => {
      try {
        descend();
      } catch (error) {
        const input = inputs.at(-1);
        try {
          value = parse(input);
        } catch {
          if (++failures % 8 === 0 && inputs.length > 1) structuredClone(0, { transfer: [inputs.pop().buffer] });
          throw error;
        }
      }
    };
    descend();
    return { failures, isRight: [value, parse(text)].every((each) => JSON.stringify(each) === text) };
  });
  expect(outcome.failures).toBeGreaterThan(0);
  expect(outcome.isRight).toBe(true);
});

test('workers may be stopped in the middle of a large parse', () => {
  const codes = inChild(async (require) => {
    const { Worker } = require('node:worker_threads');
    const script = `const bytes = Buffer.from(JSON.stringify(Array.from({ length: 50000 }, (_, n) => ({ n, s: 'text ' + n }))));
      const { parse } = require('jsonlane');
      for (;;) require('node:worker_threads').parentPort.postMessage(parse(bytes).length);`;
    const stop = (worker) => new Promise((done) => worker.once('message', () => done(worker.terminate())));
    return Promise.all(Array.from({ length: 4 }, () => stop(new Worker(script, { eval: true }))));
  });
  expect(codes).toEqual([1, 1, 1, 1]);
});

test.runIf(process.platform === 'linux')('one thread is started, unless JSONLANE_READ_AHEAD is 0', () => {
  const started = (setting) =>
    inChild(
      (require) => {
        const { parse } = require('jsonlane');
        const count = () => require('node:fs').readdirSync('/proc/self/task').length;
        const before = count();
        for (let round = 0; round < 5; round++) parse(`[${'1,'.repeat(1e6)}1]`);
        return count() - before;
      },
      { env: { JSONLANE_READ_AHEAD: setting } },
    );
  expect([started(''), started('0')]).toEqual([1, 0]);
});
