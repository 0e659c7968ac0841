import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { objectOf, repeated } from './support/parses.mjs';
import { times } from './support/random.mjs';

const NO_CODE_GENERATION = '--disallow-code-generation-from-strings';
const modes = [
  ['with code generation', []],
  ['without code generation', [NO_CODE_GENERATION]],
];

const keys = (count) => times(count, (index) => `key${index}`);
const special = ['trap', 'toString', 'constructor', '__proto__', 'get', 'value', 'trap'];

// An object for each way of building one: a new layout, a known one, indexes, a long key, many keys, deep nesting.
const everyPath = `[${[
  repeated(objectOf(special, (index) => `[${index},"s",1.5]`)),
  objectOf(['0', '1', '4000000000', ...special]),
  objectOf(['k'.repeat(300), ...special]),
  objectOf([...keys(200), ...special]),
  `${'{"trap":[1,'.repeat(70)}2${'],"toString":3}'.repeat(70)}`,
]}]`;

describe.each(modes)('%s', (_, flags) => {
  test.each(['untouched', 'frozen', 'full of setters'])('results are right when Object.prototype is %s', (state) => {
    const result = inChild(
      (require, state, document) => {
        const { parse, tryParse } = require('jsonlane');
        const text = `[${document},{"trap":[${'"s",1,'.repeat(20_000)}0],"toString":1}]`;
        const expected = JSON.stringify(JSON.parse(text));
        const traps = state === 'full of setters' ? ['trap', 'key150', '4000000000'] : [];
        let setterCalls = 0;
        for (const key of traps) {
          Object.defineProperty(Object.prototype, key, { set: () => setterCalls++, configurable: true });
        }
        if (state === 'frozen') for (const type of [Object, Array, Error, SyntaxError]) Object.freeze(type.prototype);
        const options = [undefined, { reviver: (_, value) => value }, { parseNumber: Number }];
        const same = options.map((option) => JSON.stringify(parse(text, option)) === expected);
        return { same, setterCalls, error: tryParse('[').error.code };
      },
      { flags, args: [state, everyPath] },
    );
    expect(result).toEqual({ same: [true, true, true], setterCalls: 0, error: 'UNEXPECTED_END' });
  });

  test('setters are not run even when they appear after a layout was learned, or stand on an index', () => {
    const result = inChild(
      (require, text) => {
        const { parse } = require('jsonlane');
        const expected = JSON.stringify(parse(text));
        let setterCalls = 0;
        const traps = ['trap', 'key150', '1'];
        for (const key of traps) {
          Object.defineProperty(Object.prototype, key, { set: () => setterCalls++, configurable: true });
        }
        const value = parse(text);
        for (const key of traps) delete Object.prototype[key];
        return { same: JSON.stringify(value) === expected, setterCalls };
      },
      { flags, args: [everyPath] },
    );
    expect(result).toEqual({ same: true, setterCalls: 0 });
  });

  test("objects of up to 127 keys keep V8's fast properties, as with JSON.parse", () => {
    const texts = [1, 19, 30, 64, 127].map((count) => repeated(objectOf(keys(count))));
    const slow = inChild(
      (require, texts) => {
        const isFast = require('node:vm').runInThisContext('(object) => %HasFastProperties(object)');
        return texts.map(
          (text) =>
            require('jsonlane')
              .parse(text)
              .filter((object) => !isFast(object)).length,
        );
      },
      { flags: [...flags, '--allow-natives-syntax'], args: [texts] },
    );
    expect(slow).toEqual([0, 0, 0, 0, 0]);
  });
});

test('arrays of numbers are stored unboxed, as with JSON.parse', () => {
  const [ours, theirs] = inChild(
    (require) => {
      const kindOf = require('node:vm').runInThisContext(
        '(a) => %HasSmiElements(a) ? "integers" : %HasDoubleElements(a) ? "doubles" : "boxed"',
      );
      const arrays = [1, 2, 5, 100, 50_000].flatMap((count) =>
        ['1', '1.5', '1,1.5'].map((item) => Array(count).fill(item)),
      );
      const text = `[${'["a",1],[{},2.5,3],'.repeat(5000)}${arrays.map((items) => `[${items}]`)}]`;
      return [require('jsonlane').parse, JSON.parse].map((parse) => parse(text).slice(10_000).map(kindOf));
    },
    { flags: ['--allow-natives-syntax'] },
  );
  expect(ours).toEqual(theirs);
});

test('layouts are not mixed up when arrays have a toJSON', () => {
  const text = `[${repeated('{"a":1}')},${repeated('{"b":2}')}]`;
  const value = inChild(
    (require, text) => {
      Array.prototype.toJSON = () => 'an array';
      const value = require('jsonlane').parse(text);
      delete Array.prototype.toJSON;
      return value;
    },
    { args: [text] },
  );
  expect(value).toEqual(JSON.parse(text));
});

test('a polluted Object.prototype does not supply options', () => {
  const result = inChild((require) => {
    const { parse } = require('jsonlane');
    Object.assign(Object.prototype, { bigInts: 'string', maxDepth: 1, extra: true });
    return parse('[[9007199254740992]]', { strict: true });
  });
  expect(result).toEqual([[2 ** 53]]);
});

test('workers parse side by side with layouts of their own, and may be stopped at any point', () => {
  const results = inChild(async (require) => {
    const { once } = require('node:events');
    const { Worker } = require('node:worker_threads');
    const work = (require, name) => {
      const text = JSON.stringify(
        Array.from({ length: 2000 }, (_, n) => ({ [name + (n % 50)]: `${name} string ${n}` })),
      );
      return Array.from({ length: 20 }, () => JSON.stringify(require('jsonlane').parse(text))).every(
        (out) => out === text,
      );
    };
    const start = (name) => {
      const script = `for (;;) require('node:worker_threads').parentPort.postMessage((${work})(require, '${name}'))`;
      return new Worker(script, { eval: true });
    };
    const finish = async (worker) => {
      const [right] = await once(worker, 'message');
      await worker.terminate();
      return right;
    };
    const others = Promise.all(['a', 'b', 'c'].map(start).map(finish));
    return [work(require, 'main'), ...(await others), work(require, 'after')];
  });
  expect(results).toEqual([true, true, true, true, true]);
});
