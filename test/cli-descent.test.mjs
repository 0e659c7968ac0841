// `get` and `query` on a large document, with "large" set so low that small ones take the same way.
import { expect, test } from 'vitest';
import { descend } from '../src/cli/descent.ts';
import { Results } from '../src/cli/results.ts';
import { pathSelector, pointerSelector } from '../src/cli/selector.ts';
import { parseLazy } from '../src/index.ts';
import { printStream } from '../src/stream/text-stream.ts';

const DOCUMENT = String.raw`{ "n": 2, "rows": [{"id": 1, "tags": ["a]", "\\", "\"},"]}, {"id": 2, "x": {"id": 1.50}},
  [], {}, null, "é🙂", [[3, {"id": 4}]]], "it's\n\ud800": {"0": [5], "a/b": [6, 7]}, "": 8 }`;

async function linesOf(produce) {
  let output = '';
  const results = new Results(async (text) => (output += text), { paths: true });
  await produce(results);
  await results.flush();
  return output;
}

/** Each character arrives in a turn of its own, so the text is cut wherever it can be. */
async function* trickle(text) {
  for (const character of text) yield await new Promise((resolve) => setImmediate(resolve, character));
}

function streamed(source, selector, limit) {
  const pieces = printStream(source, '', { isSingle: true });
  return linesOf((results) => descend(pieces, { name: 'input', selector, results, limit }));
}

async function expectSame(selector, nodes) {
  const expected = await linesOf((results) => results.add(nodes));
  for (const limit of [0, 20, 1000]) expect(await streamed(DOCUMENT, selector, limit)).toBe(expected);
  expect(await streamed(trickle(DOCUMENT), selector, 20)).toBe(expected);
}

test.each([
  '$',
  '$.*',
  '$.*.*.*',
  '$ .rows [1] .x',
  "$.rows['0']",
  '$.*[0]',
  '$.rows[1:7:5]',
  '$.rows[::-1]',
  '$.rows[-1][0]',
  '$.rows[1,0].id',
  '$.rows[*]..id',
  '$.rows[?@.id >= 1].*',
  '$.*[?@[0] > 4][?@ != 6]',
  '$.rows[?@.id == $.n]',
  '$.rows[*][?@[?$.n]]',
  '$.missing[*]',
])('the path %s gives in a stream what it gives in memory', (path) =>
  expectSame(pathSelector(path), parseLazy(DOCUMENT).queryNodes(path)),
);

test.each(['', '/', '/rows/1/x', '/rows/01', '/rows/-', '/n/0', "/it's\n\ud800/0/0", "/it's\n\ud800/a~1b"])(
  'the pointer %j gives in a stream what it gives in memory',
  (pointer) => expectSame(pointerSelector(pointer), [parseLazy(DOCUMENT).at(pointer)].filter(Boolean)),
);

test('the last of a repeated key wins, and it is an error if the first is printed already', async () => {
  const selector = pathSelector('$.a[*]');
  expect(await streamed('{"a": [], "a": [2]}', selector, 0)).toBe("$['a'][0]\t2\n");
  await expect(streamed('{"a": [1], "\\u0061": [2]}', selector, 0)).rejects.toThrow("the key of $['a'] comes again");
});

test('a large object gives its members in the order of the text', async () => {
  expect(await streamed('{"b": 1, "0": 2}', pathSelector('$.*'), 0)).toBe("$['b']\t1\n$['0']\t2\n");
});
