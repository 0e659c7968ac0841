import fc from 'fast-check';
import { parseLazy, parseMany } from 'jsonlane';
import { expect, test } from 'vitest';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { createRandom, times } from './support/random.mjs';
import { check } from './support/texts.mjs';

/** The texts that `match` or `search` accepts, with the pattern taken from the document. */
function accepted(call, pattern, texts) {
  return parseLazy(JSON.stringify({ pattern, texts })).query(`$.texts[?${call}(@, $.pattern)]`);
}

test('match and search agree with RegExp on the syntax that both have', () => {
  const single = fc.constantFrom(...'ab😀.', '[ab]', '[^a]', '[a-é]', '[-a]', '[b-]', '\\p{Lu}', '[^\\P{L}b]', '\\n');
  const quantifier = fc.constantFrom('', '', '', '*', '+', '?', '{0}', '{2}', '{2,}', '{0,2}', '{1,3}');
  const choiceOf = (atom) => {
    const quantified = fc.tuple(atom, quantifier).map((parts) => parts.join(''));
    const piece = fc.oneof({ arbitrary: quantified, weight: 8 }, { arbitrary: fc.constantFrom('^', '$'), weight: 1 });
    const branch = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
    return fc.array(branch, { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|'));
  };
  const grouped = (inner) => inner.map((source) => `(${source})`);
  const pattern = choiceOf(fc.oneof(single, grouped(choiceOf(fc.oneof(single, grouped(choiceOf(single)))))));
  const text = fc.string({ unit: fc.constantFrom(...'aaabbÉé😀-\n'), maxLength: 5 });
  check(600, pattern, fc.array(text, { minLength: 10 }), (source, texts) => {
    const passing = (regExp) => texts.filter((each) => regExp.test(each));
    expect(accepted('match', source, texts)).toEqual(passing(new RegExp(`^(?:${source})$`, 'u')));
    expect(accepted('search', source, texts)).toEqual(passing(new RegExp(source, 'u')));
  });
});

test.each(
  String.raw`\d \w (?:a) a*? (a)\1 (?=a) a{2,1} a{,2} a{ ( ) ] [] [^] [b-a] [a-b-c] [[a] \p{Lx} \p{ASCII} \$`.split(
    ' ',
  ),
)('%s is not an I-Regexp, so it matches nothing', (pattern) => {
  expect(accepted('search', `x|${pattern}`, ['x', 'a', 'aa', '1'])).toEqual([]);
});

test('the characters of the anchors can be matched', () => {
  expect(accepted('match', '\\^[$]', ['^$', ''])).toEqual(['^$']);
});

test('each item may bring its own pattern', () => {
  const items = [
    ['ab', 'a.'],
    ['ab', 'b.'],
    ['ab', 1],
    ['ba', 'b.'],
  ];
  expect(parseLazy(JSON.stringify(items)).query('$[?match(@[0], @[1])]')).toEqual([items[0], items[3]]);
});

test.each(['(a+)+b', '(a|a)*b', '(a*)*b', '(.*a){30}b', '(a?){500}a{500}b', '((|a)*)*b'])(
  '%s, on which backtracking never ends, is answered',
  (pattern) => {
    const texts = ['a'.repeat(100_000), `${'a'.repeat(600)}b`];
    expect(accepted('match', pattern, texts)).toEqual([texts[1]]);
    expect(accepted('search', pattern, texts)).toEqual([texts[1]]);
  },
);

test('a pattern with more combinations of states than can be remembered stays right', () => {
  const { pick } = createRandom();
  const texts = times(40, () => times(500, () => pick('aé')).join(''));
  expect(accepted('match', '.*a.{20}', texts)).toEqual(texts.filter((text) => text.at(-21) === 'a'));
});

test('a pattern that keeps thousands of states live is stopped, also across many strings', () => {
  const { pick } = createRandom();
  const texts = times(100, () => times(4000, () => pick('ab')).join(''));
  const { code, message } = fieldsOf(thrownBy(() => accepted('search', 'a.{4000}c', texts)));
  expect({ code, message }).toEqual({ code: 'SIZE_LIMIT', message: expect.stringContaining('too much work') });
  expect(accepted('search', 'a.{4000}c', [`a${'b'.repeat(4000)}c`])).toHaveLength(1);
});

test('a pattern may be as large as the limit', () => {
  const texts = [4999, 5000, 5001].map((length) => 'a'.repeat(length));
  expect(accepted('match', 'a{5000}', texts)).toEqual([texts[1]]);
});

test.each([
  ['a repeat', 'a{5001}'],
  ['nested repeats', '((a{1000}){1000}){1000}'],
  ['a repeat of nothing', '(){999999999999}'],
  ['a count beyond any double', `a{0,${'9'.repeat(400)}}`],
  ['a long class', `[${'a'.repeat(5000)}]`],
  ['deep groups', `${'('.repeat(2000)}${')'.repeat(2000)}`],
])('%s over the limit is an error, in the path and in the document', (_, pattern) => {
  const message = expect.stringContaining('too large');
  const inPath = thrownBy(() => parseLazy('[]').query(`$[?match(@, '${pattern}')]`));
  expect(fieldsOf(inPath)).toMatchObject({ code: 'INVALID_PATH', offset: 12, message });
  expect(fieldsOf(thrownBy(() => accepted('search', pattern, ['a'])))).toMatchObject({ code: 'SIZE_LIMIT', message });
});

test('a long class counts as work for each new character that it is asked about', () => {
  const text = times(20_000, (index) => String.fromCodePoint(0x4e00 + index)).join('');
  expect(thrownBy(() => accepted('search', `[${'\\p{Lu}'.repeat(800)}]`, [text])).code).toBe('SIZE_LIMIT');
  expect(accepted('match', '[\\p{Lu}\\p{Lo}]+', [text])).toEqual([text]);
});

test('the records of a stream share one allowance, and those that cost little still pass once it is spent', () => {
  const { pick } = createRandom();
  // Alone, each of these is within the allowance.
  const costly = times(12, () => `"${times(4000, () => pick('ab')).join('')}"`);
  const codes = [];
  const options = { where: 'search(@, "a.{4000}c|^x")', onError: ({ code }) => codes.push(code) };
  expect([...parseMany(costly[11], options), ...codes]).toEqual([]);
  expect([...parseMany([...costly, '"xyz"'].join('\n'), options)]).toEqual(['xyz']);
  expect(new Set(codes)).toEqual(new Set(['SIZE_LIMIT']));
});
