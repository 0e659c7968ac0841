import { parse, tryParse } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { thrownBy } from './support/faults.mjs';
import { assertParses, inputsOf, repeated } from './support/parses.mjs';
import { times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';
import { check, validText } from './support/texts.mjs';

/** The result of reviving, and the holder, key and value of each call. */
function trace(parser, text, reviver) {
  const calls = [];
  const result = parser(text, function (key, value) {
    calls.push([JSON.stringify(this), key, JSON.stringify(value)]);
    return reviver.call(this, key, value);
  });
  return { result, calls, holes: Array.isArray(result) ? Object.keys(result) : [] };
}

/** Each call's key and `context.source`. */
function sources(input, options, reviver = (_, value) => value) {
  const seen = [];
  parse(input, {
    ...options,
    reviver(key, value, context) {
      seen.push(Object.hasOwn(context, 'source') ? [key, context.source] : [key]);
      return reviver.call(this, key, value);
    },
  });
  return seen;
}

const revivers = {
  'keeps every value': (_, value) => value,
  'replaces values': (key, value) => (typeof value === 'object' ? value : [key, value]),
  'deletes values': (_, value) => (typeof value === 'number' ? undefined : value),
  'changes values it has not yet seen': function (key, value) {
    if (key === '0' && Array.isArray(this)) this.splice(1, 2, { added: true });
    if (key === 'a') delete this.b;
    return value;
  },
  'freezes the holder': function (_, value) {
    Object.freeze(this);
    return typeof value === 'string' ? undefined : [value];
  },
};

describe('a reviver is called as JSON.parse calls it', () => {
  test.each(Object.entries(revivers))('when it %s', (_, reviver) => {
    const assertRevives = (text) => assertSame(trace(parse, text, reviver), trace(JSON.parse, text, reviver));
    assertRevives('[1,{"a":"x","b":[2,3,4,5],"1":null,"__proto__":{"c":6},"a":7},8,9]');
    check(200, validText, assertRevives);
  });
});

describe('context.source', () => {
  test('is the text of each primitive as written, and absent for containers', () => {
    for (const input of inputsOf('{"n": 1.50 ,"s":"é\\u00e9\\n","l":[-0,1E400,true,null],"o":{}}')) {
      expect(sources(input)).toEqual([
        ['n', '1.50'],
        ['s', '"é\\u00e9\\n"'],
        ['0', '-0'],
        ['1', '1E400'],
        ['2', 'true'],
        ['3', 'null'],
        ['l'],
        ['o'],
        [''],
      ]);
    }
    expect(sources(' "\ud800€" ')).toEqual([['', '"\ud800€"']]);
  });

  test('follows its value when keys are reordered, repeated or removed', () => {
    const text = '{"b":1.0,"2":2.0,"__proto__":0.0,"b":3.0,"1":4.0}';
    const sorted = [
      ['1', '4.0'],
      ['2', '2.0'],
    ];
    expect(sources(text)).toEqual([...sorted, ['b', '3.0'], ['__proto__', '0.0'], ['']]);
    expect(sources(text, { duplicateKeys: 'first', protoKeys: 'remove' })).toEqual([...sorted, ['b', '1.0'], ['']]);
  });

  test('is absent for a value that the reviver changed beforehand', () => {
    const changeNext = function (key, value) {
      if (key === '0') this[1] = 'other';
      return value;
    };
    expect(sources('[1,2,3]', {}, changeNext)).toEqual([['0', '1'], ['1'], ['2', '3'], ['']]);
  });

  test('is right throughout a large document', () => {
    const numbers = times(40_000, (index) => `${index}.0`);
    const keepSource = (_, value, { source }) => source ?? value;
    assertSame(parse(Buffer.from(`[${numbers}]`), keepSource), numbers);
  });
});

test('a reviver sees values after bigInts and parseNumber', () => {
  const reviver = (key, value) => (key === '0' ? typeof value : value);
  expect(parse('[18446744073709551617]', { bigInts: 'bigint', reviver })).toEqual(['bigint']);
  expect(parse('[1]', { parseNumber: String, reviver })).toEqual(['string']);
});

test('a reviver is never called for invalid text', () => {
  const calls = [];
  expect(tryParse('[1,2,x]', (key) => calls.push(key)).ok).toBe(false);
  expect(calls).toEqual([]);
});

test("a reviver's exception is passed on as it is, also by tryParse", () => {
  const failure = new SyntaxError('not from the parser');
  const reviver = () => {
    throw failure;
  };
  expect(thrownBy(() => tryParse('[1]', reviver))).toBe(failure);
});

describe('a callback may itself parse', () => {
  const outer = `[${times(6000, (n) => `{"id":${n},"name":"the name of number ${n}","at":[${n}.5]}`)}]`;
  const churn = `[${times(20_000, (n) => `{"inner${n}":"a string, number ${n}"}`)}]`;

  function interrupt(number) {
    if (number % 2500 === 0) {
      expect(parse(churn)).toHaveLength(20_000);
      expect(tryParse(churn.slice(0, -1)).ok).toBe(false);
    }
    return parse(`{"wrapped":[${number}]}`, { parseNumber: (text) => parse(text) }).wrapped[0];
  }

  test.each([
    ['a reviver', { reviver: (_, value) => (typeof value === 'number' ? interrupt(value) : value) }],
    ['parseNumber', { parseNumber: (text) => interrupt(Number(text)) }],
  ])('from %s, be the inner text large, invalid or full of new layouts', (_, options) => {
    for (const input of inputsOf(outer)) assertSame(parse(input, options), JSON.parse(outer));
    assertParses(repeated('{"id":1,"name":"x","at":[]}'));
  });
});
