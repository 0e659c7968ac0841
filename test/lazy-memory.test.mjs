import { expect, test } from 'vitest';
import { inChild } from './support/child.mjs';

const MB = 2 ** 20;

// Freed buffers are then given back during gc(), not some time after it.
const flags = ['--expose-gc', '--single-threaded-gc'];

test('memory stays flat while 1 MB is parsed again and again in one synchronous loop', () => {
  const { grown, sum } = inChild((require) => {
    const { parseLazy } = require('jsonlane');
    const bytes = Buffer.from(`[1,"${'x'.repeat(2 ** 20)}"]`);
    const before = process.memoryUsage.rss();
    let peak = 0;
    let sum = 0;
    for (let round = 0; round < 1000; round++) {
      sum += parseLazy(bytes).get(0);
      peak = Math.max(peak, process.memoryUsage.rss());
    }
    return { grown: peak - before, sum };
  });
  expect(sum).toBe(1000);
  // Keeping every document would take 1,000 MB.
  expect(grown).toBeLessThan(300 * MB);
});

test('a node keeps its document alive, and what was read from it does not', () => {
  const { withNode, withValues, values } = inChild(
    (require) => {
      const { parseLazy } = require('jsonlane');
      const used = () => {
        gc();
        gc();
        return process.memoryUsage().heapUsed + process.memoryUsage().external;
      };
      const open = () => parseLazy(Buffer.from(`[{"a":"a string of some length"},"${'x'.repeat(2e7)}"]`)).at(0);
      const read = (node) => [node.get('/a'), node.raw(), node.view.a, node.query('$[?@ != 1]'), node.keys()];
      const before = used();
      // In functions of their own, so that no temporary of this one holds the node.
      const held = [];
      (() => held.push(open()))();
      const withNode = used() - before;
      const values = (() => read(held.pop()))();
      return { withNode, withValues: used() - before, values };
    },
    { flags },
  );
  const text = 'a string of some length';
  expect(values).toEqual([text, `{"a":"${text}"}`, text, [text], ['a']]);
  expect(withNode / 2e7).toBeCloseTo(1, 1);
  expect(withValues).toBeLessThan(2 * MB);
});

test('an array with more items than the heap has room for can be counted, indexed and iterated', () => {
  const result = inChild(
    (require) => {
      const bytes = Buffer.alloc(12_000_001, ',7');
      bytes.write('[');
      bytes.write(']', bytes.length - 1);
      const doc = require('jsonlane').parseLazy(bytes);
      const [first] = doc;
      return [doc.length, first.value(), doc.get(5_000_000), doc.at(-1).pointer, doc.query('$[-2:]')];
    },
    { flags: ['--max-old-space-size=32'] },
  );
  expect(result).toEqual([6_000_000, 7, 7, '/5999999', [7, 7]]);
});
