import { parse, tryParse } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { WINDOW } from './support/edges.mjs';
import { assertParses, objectOf, repeated } from './support/parses.mjs';
import { times } from './support/random.mjs';

describe('parse gives what JSON.parse gives', () => {
  test.each(['null', 'true', 'false', '0', '1.5', '1e999', '""', '"a"', '[]', '{}', ' \t\r\n[ ]\n'])(
    'for %j',
    (text) => {
      assertParses(text);
    },
  );

  test('for arrays of every mix of integers, doubles and other values', () => {
    const items = ['1', '1.5', '-0', '4294967296', '"a"', 'null', '[]', '[2]', '[2.5]', '{"a":0.5}'];
    assertParses(`[${items.flatMap((a) => items.flatMap((b) => items.map((c) => `[${a},${b},${c}]`)))}]`);
  });

  test('for arrays of every short length', () => {
    for (const item of [(n) => n, (n) => n + 0.5, (n) => `"${n}"`, (n) => `[${n}]`]) {
      assertParses(`[${times(140, (length) => `[${times(length, item)}]`)}]`);
    }
  });

  test('for long arrays whose kind of item changes late', () => {
    const [integers, doubles] = [times(40_000, (n) => n), times(40_000, (n) => n + 0.5)];
    for (const text of [`${integers},0.5`, `${doubles},1,null`, `"a",${doubles}`, `${integers},[${doubles}],2`]) {
      assertParses(`[${text}]`);
    }
  });

  test('for containers that stay open while a great many values are built', () => {
    const bulk = `[${times(20_000, (n) => (n % 4 ? n : `"string number ${n}"`))}]`;
    assertParses(`{"a":1,"b":[0.5,{"c":"x","d":${bulk},"c":2,"e":${bulk}},2.5],"7":${bulk},"a":[${bulk}],"z":0}`);
  });

  test('wherever in a record a batch of values ends', () => {
    const record = '{"id":1,"at":[1.5,2.5],"o":{"7":"x","__proto__":[{}]},"id":"a longer string"}';
    const records = repeated(record, Math.ceil((10 * WINDOW) / record.length));
    for (let shift = 0; shift <= record.length; shift++) {
      const text = ' '.repeat(shift) + records;
      expect(JSON.stringify(parse(text)) === JSON.stringify(JSON.parse(text)), `shifted by ${shift}`).toBe(true);
    }
  });

  test.each([62, 63, 64, 65, 66, 127, 128, 129, 1000])('for nesting %i deep, with values on the way', (depth) => {
    assertParses(`${'['.repeat(depth)}${']'.repeat(depth)}`);
    assertParses(`${'[1.5,'.repeat(depth)}"x"${',2]'.repeat(depth)}`);
    assertParses(repeated(`${'{"a":"s","b":'.repeat(depth)}0${',"a":1,"0":2}'.repeat(depth)}`, 3));
  });
});

test('results are plain, extensible and writable, whatever path built them', () => {
  const wide = objectOf(times(200, (n) => `key${n}`));
  const text = `[${repeated('{"a":[1],"__proto__":1}')},{"5":1,"x":2},${wide}]`;
  const descriptors = (value) =>
    typeof value === 'object'
      ? Object.entries(Object.getOwnPropertyDescriptors(value)).map(([key, { value: inner, ...flags }]) => [
          key,
          flags,
          Object.isExtensible(value),
          descriptors(inner),
        ])
      : value;
  expect(descriptors(parse(text))).toEqual(descriptors(JSON.parse(text)));
});

test('no object or array is shared within a result or between results', () => {
  const text = repeated('[],{},[1],[1.5],{"a":1}');
  const all = [...parse(text), ...parse(text)];
  expect(new Set(all).size).toBe(all.length);
});

test('a result is not changed by later parses, nor they by changes to it', () => {
  const text = repeated('{"name":"a string of some length","at":[1.5,2.5]}');
  const [kept, changed] = [parse(text), parse(text)];
  for (const record of changed) Object.assign(record, { extra: 1 }).at.fill(0);
  parse(text.replaceAll('5', '7').replaceAll('some', 'more'));
  expect([kept, parse(text)]).toEqual([JSON.parse(text), JSON.parse(text)]);
});

test('a parse that fails deep inside a large document does not disturb the next one', () => {
  const good = repeated('{"a":[1.5,"text"],"b":{"c":null}}', 10_000);
  expect(tryParse(`{"x":[{"y":${good.slice(0, -4)}`).ok).toBe(false);
  assertParses(good);
});
