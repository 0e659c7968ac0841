import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { parseLazy } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { check, validText } from './support/texts.mjs';

const query = (text, path, options) => parseLazy(text, options).query(path);
const faultOf = (path, text = '[]') => fieldsOf(thrownBy(() => query(text, path)));

const OPERATORS = ['==', '!=', '<', '<=', '>', '>='];
const HOLDING = { less: '!= < <=', equal: '== <= >=', greater: '!= > >=', apart: '!=' };

/** The operators that hold between two operands, in a filter whose `@` is `item`. */
function holding(item, left, right) {
  const root = parseLazy(`[${item}]`);
  return OPERATORS.filter((operator) => root.queryNodes(`$[?${left} ${operator} ${right}]`).length > 0).join(' ');
}

/** Two scalars are in this order whether each stands in the document or in the path. */
function expectOrder(a, order, b) {
  const item = `[${a}, ${b}]`;
  const found = ['@[0]', a].flatMap((left) => ['@[1]', b].map((right) => holding(item, left, right)));
  expect(found, item).toEqual(Array(4).fill(HOLDING[order]));
}

describe('selecting', () => {
  test('a name may hold any character, however the document spells it', () => {
    expect(query('{"a#b":1}', "$['a#b']")).toEqual([1]);
    expect(query('{"\\u0061":1,"é":2,"q\\"":3,"":4}', `$['a','\\u00e9','q"','']`)).toEqual([1, 2, 3, 4]);
  });

  test('nothing is inherited, and nothing is run', () => {
    expect(query('[{}, [], "text"]', "$[*]['constructor','length','__proto__']")).toEqual([]);
    expect(faultOf('$[?process.exit(1)]').code).toBe('INVALID_PATH');
  });

  test('$ is the node that is asked, and paths start at the document', () => {
    const inner = parseLazy('{"n":1,"in":{"n":2,"list":[1,2]}}').at('/in');
    expect(inner.queryNodes('$.list[?@ == $.n]').map((node) => node.path)).toEqual(["$['in']['list'][1]"]);
  });

  test('a path gives each document its own answer', () => {
    const path = '$.list[?@ == $.n || match(@, $.p)]';
    expect(query('{"n":1,"p":"a","list":[1,2,"a","b"]}', path)).toEqual([1, 'a']);
    expect(query('{"list":[1,2,"a","b"],"p":"b","n":2}', path)).toEqual([2, 'b']);
  });

  test('members that parse drops are not selected, searched or counted', () => {
    const text = '{"a":{"x":1},"__proto__":{"x":2},"a":{"x":3}}';
    expect(query(text, '$..x')).toEqual([3, 2]);
    expect(query(text, '$..x', { duplicateKeys: 'first', protoKeys: 'remove' })).toEqual([1]);
    expect(query(`[${text}]`, '$[?length(@) == 2 && count(@.*) == 2].a.x')).toEqual([3]);
  });

  test('$..* gives what a walk over the value of JSON.parse gives', () => {
    const childrenOf = (value) => (typeof value === 'object' && value !== null ? Object.values(value) : []);
    const below = (value) => [...childrenOf(value), ...childrenOf(value).flatMap(below)];
    check(300, validText, (text) => assertSame(query(text, '$..*'), below(JSON.parse(text))));
  });

  test('slices and indexes work on long arrays', () => {
    const text = JSON.stringify(times(1000, (index) => index));
    expect(query(text, '$[998:, 500, -1000, 1000, ::-400]')).toEqual([998, 999, 500, 0, 999, 599, 199]);
  });
});

describe('comparing', () => {
  test.each([
    ['1', 'equal', '1.0'],
    ['100', 'equal', '1E+2'],
    ['-0', 'equal', '0'],
    ['0.1', 'equal', '0.10000000000000000001'],
    ['9007199254740992', 'less', '9007199254740993'],
    ['-9007199254740992', 'greater', '-9007199254740993'],
    ['9007199254740993', 'equal', '9007199254740993.0'],
    ['9007199254740993', 'less', '9007199254740993.5'],
    ['18446744073709551617', 'greater', '1.8446744073709551616e19'],
    ['-100000000000000000000001', 'less', '-1e23'],
    ['0.001e26', 'equal', '100000000000000000000000'],
    ['99999999999999999999999', 'less', '1e23'],
    ['1e999', 'greater', '9'.repeat(400)],
    ['"\\uffff"', 'less', '"😀"'],
    ['"\uffff"', 'less', '"😀"'],
    ['"é"', 'equal', '"\\u00e9"'],
    ['"a"', 'less', '"a "'],
    ['"a\\""', 'greater', '"a!"'],
    ['"1"', 'apart', '1'],
    ['null', 'equal', 'null'],
    ['false', 'apart', 'true'],
  ])('%s is %s beside %s', expectOrder);

  test('integers of any length are ordered as BigInt orders them', () => {
    check(100, fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), fc.integer({ min: -2, max: 2 }), (a, gap) => {
      expectOrder(`${a}`, gap > 0 ? 'less' : gap < 0 ? 'greater' : 'equal', `${a + BigInt(gap)}`);
    });
  });

  test.each([
    ['{"a":1,"b":[2,{}]}', 'equal', '{"b":[2.0,{ }],"\\u0061":1}'],
    ['{"a":0,"a":1}', 'equal', '{"a":1}'],
    ['{"a":1}', 'apart', '{"b":1}'],
    ['[1]', 'apart', '[2]'],
    ['[[]]', 'apart', '[{}]'],
    ['[9007199254740992]', 'apart', '[9007199254740993]'],
    ['"\ud83d\\ude00"', 'equal', '"😀"'],
    ['"\\ud83d"', 'less', '"\ue000"'],
  ])('in the document, %j is %s beside %j', (a, order, b) => {
    expect(holding(`[${a},${b}]`, '@[0]', '@[1]')).toBe(HOLDING[order]);
  });

  test('two texts are equal when JSON.parse gives equal values', () => {
    const scalar = fc.constantFrom('1', '1.0', '"a"', '"\\u0061"', '[]', '{}');
    const objectOf = (value) =>
      fc
        .array(fc.tuple(fc.constantFrom('"a"', '"\\u0061"', '"b"'), value), { maxLength: 3 })
        .map((members) => `{${members.map((member) => member.join(':'))}}`);
    const text = objectOf(fc.oneof(scalar, objectOf(scalar)));
    check(1000, text, text, (a, b) => {
      const isEqual = isDeepStrictEqual(JSON.parse(a), JSON.parse(b));
      expect(query(`[[${a},${b}]]`, '$[?@[0] == @[1]]')).toHaveLength(isEqual ? 1 : 0);
    });
  });

  test.each([
    ['length(@.s)', 'equal', '3'],
    ['length(@.escaped)', 'equal', 'length(@.s)'],
    ['length("😀")', 'less', '@.n'],
    ['@.n', 'less', 'count(@.*)'],
    ['length(@.n)', 'equal', '@.missing'],
    ['length(@.n)', 'apart', '-1'],
    ['length(@.s)', 'apart', '"3"'],
    ['length(@.s)', 'apart', '@.s'],
    ['value(@.*)', 'equal', '@.missing'],
    ['@.missing', 'apart', 'null'],
    ["@[ 'n' ]", 'equal', '2'],
  ])('%s is %s beside %s', (left, order, right) => {
    expect(holding('{"s":"aé😀","escaped":"\\n\\ud83d\\ude00é","n":2}', left, right)).toBe(HOLDING[order]);
  });
});

describe('at scale', () => {
  test('a document may be nested 100,000 deep', () => {
    const deep = `${'{"a":['.repeat(49_999)}{"end":7}${']}'.repeat(49_999)}`;
    const root = parseLazy(`[${deep},${deep}]`, { maxDepth: 100_000 });
    expect(root.query('$..end')).toEqual([7, 7]);
    expect(root.queryNodes('$[?@ == $[0]]')).toHaveLength(2);
    expect(root.query(`$[1]${'.a[0]'.repeat(49_999)}.end`)).toEqual([7]);
  });

  // Done for each item, any of these would take 10^10 steps or more.
  test.each(['count($..*) > @', '!$..missing', '$[?@ < 0] || @ >= 0', '@ < length($)'])(
    'what does not depend on the item is worked out once in %s',
    (filter) => {
      const root = parseLazy(JSON.stringify(times(200_000, (index) => index)));
      expect(root.queryNodes(`$[?${filter}]`)).toHaveLength(200_000);
    },
  );

  test('a test for existence, and value(), stop as soon as they know', () => {
    const text = `${'['.repeat(62)}${']'.repeat(62)}`;
    const doubling = '[0,0]'.repeat(60);
    expect(query(text, `$[?@${doubling}]`)).toHaveLength(1);
    expect(query(text, `$[?value(@${doubling}) == @.missing]`)).toHaveLength(1);
  });

  test('a filter may have thousands of alternatives', () => {
    expect(query('[1,19998]', `$[?${times(10_000, (index) => `@ == ${index * 2}`).join('||')}]`)).toEqual([19998]);
  });

  test('more results than the heap can hold are an error, and the path still works afterwards', () => {
    const outcome = inChild(
      (require) => {
        const { parseLazy } = require('jsonlane');
        const path = `$${'[0,0]'.repeat(40)}`;
        try {
          return parseLazy(`${'['.repeat(41)}${']'.repeat(41)}`).queryNodes(path).length;
        } catch (error) {
          return [error.code, parseLazy('[]').query(path)];
        }
      },
      { flags: ['--max-old-space-size=64'] },
    );
    expect(outcome).toEqual(['SIZE_LIMIT', []]);
  });
});

describe('a bad path', () => {
  test.each([
    ['‸', "starts with '$'"],
    ['‸/a/b', 'JSON Pointer'],
    ['$.‸', 'it ends where a name'],
    ['$.a‸ ', 'white space'],
    ['$.content‸-type', 'brackets and quotes'],
    ['$.a.‸0', 'an index is written [0]'],
    ['$[‸name]', 'a name in quotes'],
    ['$[1‸', "',' or ']'"],
    ['$[‸01]', 'leading zero'],
    ['$[1:‸9007199254740992]', '2^53'],
    ["$[‸'open]", 'no closing quote'],
    ["$['‸\\ud800']", 'surrogate'],
    ["$[?match(@, 'a‸\\.')]", 'backslash'],
    ['$[?@.a ‸= 1]', "'=='"],
    ['$[?@.a ‸=== 1]', "'=='"],
    ['$[?@.a ‸=~ /x/]', 'match()'],
    ['$[?@.a ‸& @.b]', "'&&'"],
    ['$[?@.a == ‸yes]', 'in quotes'],
    ['$[?@.a == ‸1.]', 'number'],
    ['$[?@.a‸[*] == 1]', 'several'],
    ['$[?!‸@.a == 1]', 'parentheses'],
    ['$[?‸length(@)]', 'must be compared'],
    ['$[?‸size(@) > 1]', 'unknown function'],
    ['$[?count(‸1) > 1]', 'takes a query'],
    ['$[?length(@, ‸@) > 1]', 'too many'],
    ["$[?‸match(@, 'a') == true]", 'no value'],
  ])('%s is refused at the mark, and says why', (marked, why) => {
    const offset = marked.indexOf('‸');
    const path = marked.replace('‸', '');
    expect(faultOf(path)).toMatchObject({
      code: 'INVALID_PATH',
      offset,
      column: offset + 1,
      message: expect.stringContaining(why),
      excerpt: `${path}\n${' '.repeat(offset)}^`,
    });
  });

  test('has lines, and columns in code points, and its literals stay out of the message', () => {
    const fault = faultOf("$[?@.a == 'secret' &&\n@.😀 = 1]");
    expect(fault).toMatchObject({ offset: 27, line: 2, column: 5, excerpt: '@.😀 = 1]\n     ^' });
    expect(fault.message).not.toContain('secret');
  });

  test.each([
    ['parentheses', (depth) => `$[?${'('.repeat(depth - 1)}@${')'.repeat(depth - 1)}]`],
    ['filters', (depth) => `$${'[?@'.repeat(depth)}${']'.repeat(depth)}`],
    ['calls', (depth) => `$[?${'length('.repeat(depth - 1)}@${')'.repeat(depth - 1)} != 0]`],
    ['wildcards', (depth) => `$${'.*'.repeat(depth)}`],
  ])('%s nest 128 deep, and no deeper', (_, pathOf) => {
    expect(query(`${'['.repeat(129)}${']'.repeat(129)}`, pathOf(128))).toHaveLength(1);
    for (const depth of [129, 100_000]) expect(faultOf(pathOf(depth)).message).toContain('more than 128 levels');
  });

  test.each([[undefined], [null], [1], [['$']]])('%j is a TypeError', (path) => {
    expect(() => query('[]', path)).toThrow(TypeError);
  });
});
