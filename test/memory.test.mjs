import { expect, test } from 'vitest';
import { inChild } from './support/child.mjs';

const MB = 2 ** 20;

// Freed buffers are then given back during gc(), not some time after it.
const flags = ['--expose-gc', '--single-threaded-gc'];

test('a string from a result keeps neither the input nor a block of other strings alive', () => {
  const { grown, kept } = inChild(
    (require) => {
      const { parse } = require('jsonlane');
      const used = () => {
        gc();
        return process.memoryUsage().heapUsed + process.memoryUsage().external;
      };
      const filler = JSON.stringify(
        Array.from({ length: 2000 }, (_, n) => [`${n}`.padEnd(12), `${n}`.padEnd(60, '€')]),
      );
      const sample = (round) => {
        const strings = [
          'short',
          '€',
          'thirteen char',
          'a string of more than thirty-two characters',
          'wide € and long',
        ];
        const text = `{"keep":${JSON.stringify(strings.map((string) => string + round))},"filler":${filler}}`;
        return parse(round % 2 ? text : Buffer.from(text)).keep;
      };
      Array.from({ length: 20 }, (_, round) => sample(round));
      const before = used();
      const kept = Array.from({ length: 300 }, (_, round) => sample(round));
      return { grown: used() - before, kept: kept.length };
    },
    { flags },
  );
  expect(kept).toBe(300);
  expect(grown).toBeLessThan(1 * MB);
});

test('an error does not keep its input alive', () => {
  const { grown, codes } = inChild(
    (require) => {
      const { tryParse } = require('jsonlane');
      const errors = Array.from({ length: 40 }, (_, round) => {
        const text = `{"a key of some length":["${'x'.repeat(1_000_000)}", oops ${round}]}`;
        return tryParse(round % 2 ? text : Buffer.from(text)).error;
      });
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return { grown: heapUsed + external, codes: [...new Set(errors.map((error) => error.code))] };
    },
    { flags },
  );
  expect(codes).toEqual(['UNEXPECTED_TOKEN']);
  expect(grown).toBeLessThan(15 * MB);
});

test('memory levels off while layouts never repeat', () => {
  const [early, late] = inChild(
    (require) => {
      const { parse } = require('jsonlane');
      let serial = 0;
      const churn = (documents) => {
        for (let round = 0; round < documents; round++) {
          const once = Array.from({ length: 1000 }, () => `{"a key that is never seen again ${serial++}":1,"b":2}`);
          const often = Array.from({ length: 10 }, () => Array(40).fill(`{"compiled${serial++}":1}`));
          parse(`[${once},${often}]`);
        }
        gc();
        return process.memoryUsage();
      };
      return [churn(60), churn(180)];
    },
    // Newer V8s would go on growing their young generation, and keep dead code cached for several more collections.
    { flags: [...flags, '--max-semi-space-size=2', '--no-compilation-cache'] },
  );
  expect(late.heapUsed - early.heapUsed).toBeLessThan(6 * MB);
  expect(late.rss - late.heapTotal - (early.rss - early.heapTotal)).toBeLessThan(10 * MB);
});

test('the memory that one huge document needed is given back', () => {
  const grown = inChild(
    (require) => {
      const { minify, parse, prettify } = require('jsonlane');
      const settle = () => {
        for (let round = 0; round < 100; round++) parse('{"small":["document"]}');
        gc();
        gc();
        return process.memoryUsage().rss;
      };
      const huge = () => {
        const text = `["${'é and ASCII text\\n'.repeat(2_500_000)}"]`;
        for (const call of [parse, minify, prettify]) call(text);
        parse(Buffer.from(text));
      };
      const before = settle();
      huge();
      return settle() - before;
    },
    { flags },
  );
  expect(grown).toBeLessThan(25 * MB);
});
