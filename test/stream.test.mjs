import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { file, parse, parseMany, parseStream, schema } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { temporaryFolder } from './support/child.mjs';
import { cut, encoded, everySize } from './support/chunks.mjs';
import { thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { brief, eventsOf, eventsOfMany, placeAfter, rejectionOf, silentAfter, trickle } from './support/streams.mjs';

const SKIP = { onError: 'report' };
const LINES = { framing: 'lines', onError: 'report' };
const END = 'UNEXPECTED_END';
const TOKEN = 'UNEXPECTED_TOKEN';

function saved(content) {
  const path = join(temporaryFolder(), 'data');
  writeFileSync(path, content);
  return path;
}

describe('every chunk size and kernel gives the same records and errors', () => {
  test.each([
    ['', {}, []],
    [' \r\n\n', LINES, []],
    ['"é"', {}, ['é']],
    ['false', {}, [false]],
    ['{"a":1}{"a":2},3 \x1e-4.5e1\n[1,\r\n2]"😀\\u00e9"null', {}, [{ a: 1 }, { a: 2 }, 3, -45, [1, 2], '😀é', null]],
    ['[1]\r\n\r\n [2,\r3] \r\n4', LINES, [[1], [2, 3], 4]],
    ['1\n{"a":', {}, [1, `thrown ${END}`]],
    ['1,2,\n', {}, [1, 2, `thrown ${END}`]],
    [`1,${' '.repeat(260)}`, {}, [1, `thrown ${END}`]],
    ['1,,2', {}, [1, `thrown ${TOKEN}`]],
    ['[1]\n[2,]\n[3]', {}, [[1], `thrown ${TOKEN}`]],
    ['1\n{"a":\n2\n', { onError: 'skip' }, [1, 2]],
    ['1\n{"a":\n2\n"b\n3', SKIP, [1, `skipped ${END}`, 2, `skipped ${END}`, 3]],
    ['{\n"a": x,\n"b": [\n1\n]}', SKIP, [`thrown ${TOKEN}`]],
    ['[\n1]\n[x,\n2\n]', SKIP, [[1], `thrown ${TOKEN}`]],
    ['1 2\nx\n3', SKIP, [1, 2, `thrown ${TOKEN}`]],
    ['x\n[1] [2]\n3,\n4', LINES, [`skipped ${TOKEN}`, 'skipped TRAILING_CONTENT', 'skipped TRAILING_CONTENT', 4]],
    ['{"a":1,\n"a":2} 3', { ...SKIP, duplicateKeys: 'error' }, ['skipped DUPLICATE_KEY', 3]],
    ['[1,12345678901234567890,2]', { ...SKIP, path: '$[*]', bigInts: 'error' }, [1, 'skipped UNSAFE_INTEGER', 2]],
    ['1\n[1,2,3,4,5]\n[1,2]', { ...SKIP, maxBytes: 5 }, [1, 'skipped SIZE_LIMIT', [1, 2]]],
    ['1\n[[[2]]]\n[[3]]', { ...SKIP, maxDepth: 2 }, [1, 'skipped DEPTH_LIMIT', [[3]]]],
    ['{"x":{"r":[0]},"\\u0072":[1,{"r":[2]}],"r":["s"]}', { path: '$.r[*]' }, [1, { r: [2] }, 's']],
    ['[[1,2],[3],{"1":4}] [[5,6]]', { path: '$[*][1]' }, [2, 6]],
    ['[1,23', { path: '$[*]' }, [1, `thrown ${END}`]],
    ['[1,23\n[4]', { ...LINES, path: '$[*]' }, [1, `skipped ${END}`, 4]],
    ['[1]\n[2,x]\n[3]', { ...SKIP, path: '$[*]' }, [1, 2, `thrown ${TOKEN}`]],
    ['{"a":1}{"a":"x"}{"a":2,"b":3}', { where: '@.a > 1', schema: schema({ a: 'number' }) }, [{ a: 2 }]],
    [
      '{"a":1,"a":1}{"a":2}',
      { ...SKIP, where: '@.a > 1', duplicateKeys: 'error' },
      ['skipped DUPLICATE_KEY', { a: 2 }],
    ],
    ['[1]["x"][2]', { ...SKIP, schema: schema(['number']) }, [[1], 'skipped SCHEMA_MISMATCH', [2]]],
    ['[1]["x"][2]', { ...SKIP, schema: z.array(z.number()) }, [[1], 'skipped SCHEMA_MISMATCH', [2]]],
    ['1.0 [2.50]', { parseNumber: String }, ['1.0', ['2.50']]],
  ])('%j with %j', async (text, options, expected) => {
    const bytes = Buffer.from(text);
    const whole = await eventsOfMany(bytes, options);
    expect(brief(whole)).toEqual(expected);
    expect(brief(await eventsOf(trickle(text, 1), options))).toEqual(expected);
    for (const implementation of kernels) {
      for (const size of everySize(bytes).slice(0, 64)) {
        assert.deepEqual(await eventsOf(trickle(bytes, size), { ...options, implementation }), whole);
      }
    }
  });
});

describe.each([
  ['long', JSON.stringify({ rows: times(30_000, (id) => [id]) })],
  ['deep', `{"rows":${'['.repeat(100)}${']'.repeat(100)}}`],
])('a %s record, which is built in parts,', (_, text) => {
  const value = JSON.parse(text);
  test('comes out once if another document shares its line', async () => {
    assertSame(brief(await eventsOfMany(`1\n${text} 2\n3\n`)), [1, value, 2, 3]);
  });

  test.each([' x', `${' '.repeat(40_000)}x`])('is taken back if its line turns out bad (%#)', async (tail) => {
    assertSame(brief(await eventsOfMany(`1\n${text}${tail}\n3\n`, LINES)), [1, 'skipped TRAILING_CONTENT', 3]);
  });

  test.each([undefined, '@.rows'])('is taken back if it lacks a field, with `where` %s', async (where) => {
    const options = { ...SKIP, where, schema: schema({ rows: 'unknown', id: 'number' }) };
    const events = await eventsOfMany(`{"rows":1,"id":1}\n${text}\n{"rows":3,"id":3}\n`, options);
    assertSame(brief(events), [{ rows: 1, id: 1 }, 'skipped SCHEMA_MISMATCH', { rows: 3, id: 3 }]);
  });
});

test("a fault that cannot be skipped says that `framing: 'lines'` would help", () => {
  expect(() => [...parseMany('x\n1', { onError: 'skip' })]).toThrow("framing: 'lines'");
});

test("`onError` gets a bad line's text as it was written", async () => {
  const events = await eventsOfMany('1\r\n["\ud800é" x]\r\n2', SKIP);
  expect(events[1].text).toBe('["\ud800é" x]');
});

test("a syntax fault's pointer starts at its document, and a schema's at its record", async () => {
  const options = { path: '$.r[*]', schema: schema({ a: 'number' }) };
  expect((await eventsOfMany('{"r":[{"a":1},{"a":x}]}', options))[1].thrown.pointer).toBe('/r/1/a');
  expect((await eventsOfMany('{"r":[{"a":1},{"a":""}]}', options))[1].thrown.pointer).toBe('/a');
});

describe('places count from the start of the source', () => {
  const shiftJis = (text) => Buffer.from(text.replaceAll('あ', '\x82\xa0'), 'latin1');
  const marked = (encoding) => (text) => encoded(`\ufeff${text}`, encoding);
  test.each([
    ['a string', 'é😀', (text) => text],
    ['a string with a mark', 'é😀', (text) => `\ufeff${text}`],
    ['UTF-8 with a mark', 'é😀', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', 'é😀', marked('utf-16be')],
    ['UTF-32', 'é😀', marked('utf-32le')],
    ['windows-1252', 'é', (text) => Buffer.from(text, 'latin1'), 'windows-1252'],
    ['Shift JIS', 'あ', shiftJis, 'shift_jis'],
  ])('in %s, also from a file and gzip', async (_, word, encode, encoding) => {
    const good = `["${word.repeat(40)}"]\r\n`;
    const options = { ...SKIP, encoding, envelope: true, duplicateKeys: 'error' };
    for (const count of [2, 7000]) {
      const pieces = [good.repeat(count), `{"${word}":1,`, `"${word}":2}\n["${word}",`, 'x]\n', good];
      const upTo = (index) => pieces.slice(0, index).join('');
      const place = (index) => ({ offset: encode(upTo(index)).length, ...placeAfter(upTo(index)) });
      const input = encode(upTo(5));
      const sources = [count === 2 ? trickle(input, 1) : cut(input, 70_001)];
      if (typeof input !== 'string') sources.push(file(saved(input)), file(saved(gzipSync(input))));
      const whole = await eventsOfMany(input, options);
      expect(whole.slice(count)).toMatchObject([
        { skipped: { ...place(2), record: count, code: 'DUPLICATE_KEY' } },
        { skipped: { ...place(3), record: count + 1, code: TOKEN } },
        { value: { value: JSON.parse(good), index: count + 2, offset: place(4).offset, line: place(4).line } },
      ]);
      for (const source of sources) assertSame(await eventsOf(source, options), whole);
    }
  });

  test('bytes that their encoding does not allow are never skipped', async () => {
    const bytes = encoded('\ufeff1\n"a\ud800"\n2', 'utf-16le');
    for (const size of everySize(bytes)) {
      expect(await eventsOf(trickle(bytes, size), { framing: 'lines', onError: 'skip' })).toMatchObject([
        { value: 1 },
        { thrown: { code: 'INVALID_UTF8', offset: 10, line: 2, column: 3, record: 1 } },
      ]);
    }
  });

  test('a cut-off gzip file is an error after its whole records, even when skipping', async () => {
    const path = saved(gzipSync('1\n2\n34').subarray(0, -8));
    expect(await eventsOf(file(path), { onError: 'skip' })).toMatchObject([
      { value: 1 },
      { value: 2 },
      { thrown: { code: END, offset: 6, line: 3, column: 3, record: 2 } },
    ]);
  });
});

test('ranges that tile a file yield each line once, with its offset in the file', async () => {
  const lines = ['\ufeff{"a":"é"}\n', '2\r\n', '\n', '[3, "😀"]\n', '4'];
  const path = saved(lines.join(''));
  const size = Buffer.byteLength(lines.join(''));
  const expected = [
    [{ a: 'é' }, 3],
    [2, 14],
    [[3, '😀'], 18],
    [4, 30],
  ];
  for (let step = 1; step <= size; step++) {
    const found = [];
    for (let start = 0; start < size; start += step) {
      found.push(...(await parseStream(file(path, { start, end: start + step }), { envelope: true }).toArray()));
    }
    expect(found.map(({ value, offset }) => [value, offset])).toEqual(expected);
  }
});

test("an error in a range counts its offset from the file's start, and its line and record from the range's", async () => {
  const events = await eventsOf(file(saved('1\n2\n3\n[x\n'), { start: 3 }));
  expect(events).toMatchObject([{ value: 3 }, { thrown: { offset: 7, line: 2, column: 2, record: 1 } }]);
});

test.each([
  ['{"a":1}', {}, { a: 1 }],
  ['"a"', {}, 'a'],
  ['12\n', { framing: 'lines' }, 12],
  ['{"r":[{"a":1}', { path: '$.r[*]' }, { a: 1 }],
  ['x\n[1]\n', { framing: 'lines', onError: 'skip' }, [1]],
  [`[1]\n["${'a'.repeat(100_000)}"]`, { where: '@[0] != 1' }, ['a'.repeat(100_000)]],
])('a record is delivered while its source stays silent (%#)', async (text, options, expected) => {
  const records = parseStream(silentAfter(text), options)[Symbol.asyncIterator]();
  expect((await records.next()).value).toEqual(expected);
  await records.return();
});

test('a lazy record stays right after the stream has moved on', async () => {
  const lines = times(3000, (id) => JSON.stringify({ id, text: `${id}`.repeat(200) }));
  const nodes = await parseStream(Buffer.from(lines.join('\n')), { lazy: true }).toArray();
  expect(nodes.map((node) => node.raw())).toEqual(lines);
});

test('progress ends at the whole size, and counts records that were filtered out or skipped', async () => {
  const seen = [];
  const options = { where: '@ > 1', onError: 'skip', onProgress: (progress) => seen.push(progress) };
  expect(await parseStream(file(saved('1\nx\n2\n')), options).toArray()).toEqual([2]);
  expect(seen.at(-1)).toEqual({ bytes: 6, totalBytes: 6, records: 3 });
});

test('a wrong option is refused at the call', () => {
  expect(() => parseStream('', { framing: 'ndjson' })).toThrow(TypeError);
  expect(() => parseMany('', { lazy: true, schema: schema('number') })).toThrow(TypeError);
  expect(() => parseMany(['1'])).toThrow(TypeError);
  expect(thrownBy(() => parseStream('', { path: '$..a' })).code).toBe('INVALID_PATH');
});

describe('callbacks', () => {
  test('may parse and stream for themselves', async () => {
    const lines = times(3000, (id) => (id % 100 === 1 ? '{x' : JSON.stringify({ id, inner: `{"k${id % 7}":${id}}` })));
    const good = lines.filter((line) => line !== '{x');
    const busy = () => [parse('{"other":[1.5,"text"]}'), ...parseMany('{"z":1}{"y":2}')];
    const plain = await parseStream(lines.join('\n'), { onError: busy, onProgress: busy }).toArray();
    assertSame(
      plain,
      good.map((line) => JSON.parse(line)),
    );
    const reviver = (key, value) => (key === 'inner' ? [...parseMany(value)][0] : value);
    assertSame(
      await parseStream(lines.join('\n'), { onError: busy, reviver, parseNumber: parse }).toArray(),
      good.map((line) => JSON.parse(line, (key, value) => (key === 'inner' ? JSON.parse(value) : value))),
    );
  });

  const foreign = thrownBy(() => parse('[1, 2, 3, 4, oops]'));
  const standard = (validate) => ({ '~standard': { version: 1, validate } });
  const refuse = (value) => {
    if (Number(value) === 2) throw foreign;
    return Number(value);
  };
  test.each([
    ['a reviver', { reviver: (_, value) => refuse(value) }],
    ['parseNumber', { parseNumber: refuse }],
    ['a Standard Schema', { schema: standard((value) => ({ value: refuse(value) })) }],
    ['an asynchronous schema', { schema: standard(async (value) => ({ value: refuse(value) })) }],
    ['onError', { onError: () => refuse(2), schema: z.literal(1) }],
  ])('what %s throws ends the stream unchanged, even a JsonError', async (_, options) => {
    const records = parseStream('1\n2\n3\n', { onError: 'skip', ...options })[Symbol.asyncIterator]();
    expect((await records.next()).value).toBe(1);
    expect(await rejectionOf(records.next())).toBe(foreign);
    expect((await records.next()).done).toBe(true);
  });

  test("a source's own JsonError passes through unchanged", async () => {
    async function* source() {
      yield '1\n';
      throw foreign;
    }
    expect(await rejectionOf(parseStream(source()).toArray())).toBe(foreign);
  });
});
