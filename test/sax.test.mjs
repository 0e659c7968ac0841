import assert from 'node:assert/strict';
import fc from 'fast-check';
import { JsonError, parse, SaxParser, validate } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { inChild } from './support/child.mjs';
import { cut, encoded, everySize } from './support/chunks.mjs';
import { fieldsOf, thrownBy } from './support/faults.mjs';
import { kernels } from './support/kernels.mjs';
import { describeShared } from './support/shared.mjs';
import { check, damage, edits, validText } from './support/texts.mjs';

const NAMES = ['ObjectStart', 'Key', 'ObjectEnd', 'ArrayStart', 'ArrayEnd', 'String', 'Number', 'Boolean', 'Null'];
const PIECE = 65_536;

const recorder = (events) =>
  Object.fromEntries(NAMES.map((name) => [`on${name}`, (...values) => events.push([name, ...values])]));

function placeOf(error) {
  const { message, excerpt, ...place } = fieldsOf(error);
  return place;
}

function outcomeOf(chunks, options) {
  const events = [];
  const sax = new SaxParser(recorder(events), options);
  try {
    for (const chunk of chunks) sax.write(chunk);
    sax.end();
    return { events, fault: undefined };
  } catch (error) {
    return { events, fault: placeOf(error) };
  }
}

function faultByValidate(input, options) {
  try {
    validate(input, options);
  } catch (error) {
    return placeOf(error);
  }
}

/** The events of a valid text, by a tokenizer that leaves all decoding to JSON.parse. */
function expectedEvents(text) {
  const marks = { '{': 'ObjectStart', '}': 'ObjectEnd', '[': 'ArrayStart', ']': 'ArrayEnd', null: 'Null' };
  return Array.from(text.matchAll(/("(?:[^"\\]+|\\.)*")(\s*:)?|[{}[\]]|[-+.\w]+/gs), ([token, string, colon]) => {
    if (string) return colon ? ['Key', JSON.parse(string)] : ['String', JSON.parse(string), true];
    if (token in marks) return [marks[token]];
    return token === 'true' || token === 'false' ? ['Boolean', token === 'true'] : ['Number', token];
  });
}

/** Checks that every kernel and chunk size gives `validate`'s fault and the same events, and returns those. */
function agreed(input, sizes = everySize(input), options = {}) {
  const expected = { events: outcomeOf([input], options).events, fault: faultByValidate(input, options) };
  for (const implementation of kernels) {
    for (const size of sizes) assert.deepEqual(outcomeOf(cut(input, size), { ...options, implementation }), expected);
  }
  return expected;
}

describe('events', () => {
  const text = ' {"a":[1.50,-0,1E+400,true,false,null,{},[]],"a":"é€😀\\ud83d\\ude00\\n\\\\","\\u0061/":"" }\r\n';

  test('come as written, for every chunk size of bytes and of strings', () => {
    for (const input of [text, Buffer.from(text)]) {
      expect(agreed(input)).toEqual({ events: expectedEvents(text), fault: undefined });
    }
  });

  test.each(['utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('are the same in %s', (encoding) => {
    expect(agreed(encoded(`\ufeff${text}`, encoding), [1, 2, 3, 5]).events).toEqual(expectedEvents(text));
    expect(agreed(encoded(text, encoding), [1, 3], { encoding }).events).toEqual(expectedEvents(text));
  });

  test('match JSON.parse on generated texts', () => {
    check(150, validText, fc.integer({ min: 2, max: 70 }), (valid, size) => {
      assert.deepEqual(agreed(Buffer.from(valid), [1, size]).events, expectedEvents(valid));
    });
  });

  test('keep the lone surrogates of a string input', () => {
    expect(agreed('["\ud800","\udc00\ud800x"]').events.slice(1, 3)).toEqual([
      ['String', '\ud800', true],
      ['String', '\udc00\ud800x', true],
    ]);
  });

  test('are delivered by the write that completes them', () => {
    const events = [];
    const sax = new SaxParser(recorder(events));
    const eventsOf = (chunk) => {
      sax.write(chunk);
      return events.splice(0);
    };
    expect(eventsOf('["a"')).toEqual([['ArrayStart'], ['String', 'a', true]]);
    expect(eventsOf(`,${'1'.repeat(99)}`)).toEqual([]);
    expect(eventsOf('2')).toEqual([]);
    expect(eventsOf(']')).toEqual([['Number', `${'1'.repeat(99)}2`], ['ArrayEnd']]);
  });

  test('fill whole windows, and nest 100,000 deep', () => {
    const dense = `${'['.repeat(100_000)}${Array.from({ length: 9000 }, (_, i) => i)}${']'.repeat(100_000)}`;
    const { events, fault } = outcomeOf(cut(dense, 50_001), { maxDepth: 100_000 });
    expect(fault).toBeUndefined();
    expect(events.join()).toBe(expectedEvents(dense).join());
  });

  test('do not depend on the chunk once write has returned', () => {
    function* reusing() {
      const chunk = Buffer.alloc(1);
      for (const byte of Buffer.from(text)) yield chunk.fill(byte);
    }
    expect(outcomeOf(reusing()).events).toEqual(expectedEvents(text));
  });
});

describe('long tokens', () => {
  const units = ['é€', '😀', '\\ud83d\\ude00', '\\\\', '\\ud83d\ude00', '\ud83d\\ude00'];

  test.each(units)('a long string of %j comes in pieces that split no character', (unit) => {
    for (let shift = 0; shift < 12; shift++) {
      const text = `"${'x'.repeat(PIECE - 24 + shift)}${unit.repeat(24)}"`;
      const { events } = agreed(text, [PIECE - 3]);
      expect(events.map(([, piece, last]) => [piece.isWellFormed(), last])).toEqual([
        [true, false],
        [true, true],
      ]);
      expect(events[0][1] + events[1][1]).toBe(JSON.parse(text));
    }
  });

  test('pieces are the same for every chunking, and a string of 64 KiB is whole', () => {
    const value = ['aé\n😀'.repeat(30_000), 'x'.repeat(PIECE)];
    const strings = agreed(Buffer.from(JSON.stringify(value)), [97, 16_384, 70_001]).events.slice(1, -1);
    expect(strings.pop()).toEqual(['String', value[1], true]);
    expect(strings.map(([, , last]) => last)).toEqual([false, false, false, false, true]);
    expect(strings.map(([, piece]) => piece).join('')).toBe(value[0]);
  });

  test.each(['\\ud800', '\\udc00', '\\ud800\\n', '\n', '\\x'])('the fault %j is found among pieces', (bad) => {
    for (const before of [10, PIECE - 6, PIECE, PIECE + 1, 2 * PIECE + 9]) {
      for (const rest of ['', `${'y'.repeat(PIECE)}"]`]) {
        const text = Buffer.from(`[0,"${'x'.repeat(before)}${bad}${rest}`);
        expect(agreed(text, [PIECE + 10, 5003], { strict: true }).fault.pointer).toBe('/1');
      }
    }
  });

  // In quadratic time, these would run into the test's time limit.
  test('a huge key and a huge number arrive whole from small chunks', () => {
    const key = 'k'.repeat(8 << 20);
    const number = `-${'1'.repeat(4 << 20)}.${'2'.repeat(4 << 20)}e+5`;
    const { events } = outcomeOf(cut(Buffer.from(`{"${key}":${number}}`), 256));
    expect([events.length, events[1][1] === key, events[2][1] === number]).toEqual([4, true, true]);
  });

  // AddressSanitizer holds on to freed memory.
  test.skipIf(process.env.ASAN_OPTIONS)(
    'memory stays flat over a 300 MB string, and over many parsers in one synchronous loop',
    () => {
      const { length, growth } = inChild((require) => {
        const { SaxParser } = require('jsonlane');
        const chunk = Buffer.alloc(1e6, 'x');
        const before = process.memoryUsage.rss();
        let length = 0;
        const sax = new SaxParser({ onString: (piece) => (length += piece.length) });
        sax.write('"');
        for (let i = 0; i < 300; i++) sax.write(chunk);
        sax.write('"');
        sax.end();
        for (let i = 0; i < 30_000; i++) new SaxParser({}).write('{"left":["open');
        return { length, growth: process.memoryUsage.rss() - before };
      });
      expect(length).toBe(3e8);
      expect(growth).toBeLessThan(120e6);
    },
  );
});

describe('faults', () => {
  const texts = [
    ...['', ' \n', '\ufeff', '[1,]', '{"a":1,}', '{"a" 1}', '{"a":}', '{a:1}', '[1 2]', '[}', '1 2', '{}{}', 'x'],
    ...[
      'tru',
      'truex',
      '[nul]',
      '-',
      '01',
      '[1.]',
      '[1e+]',
      '[1é]',
      '"a',
      '"\\',
      '"\\u12',
      '"\\u12x"',
      '"a\nb"',
      '{"a',
    ],
    ...['\ufeff[\r\n1,\r"é😀",\n😀]', '{"a/b~":[0,{"😀":[[],?]}]}', '[[1,2],{"a":[3]},]', '\ufeff\ufeff1'],
  ];
  test.each(texts)('%j fails as in validate, for every chunk size', (text) => {
    for (const input of [text, Buffer.from(text)]) expect(agreed(input).fault).toBeDefined();
  });

  const bytes = [
    ...[
      '"caf\xe9"',
      '"\xe2\x82',
      '[\xe2\x82]',
      '[1\xe2\x82\xac]',
      '"\xed\xa0\x80"',
      '\xef\xbb',
      '\xff',
      '\x1f\x8b\x08\0',
    ],
    ...['[\x001\0]\0', '\0[\0]', '[\0\0\0]\0\0\0', 'x\0y\0', 'x\0yz', '"\0\x01\x01"\0', '\xfd7zXZ\0'],
    ...['\xff\xfe[\0"\0\0\xd8"\0', '\xff\xfe1\0\n', '\xfe\xff\0[\0"\x20\xac\0"\0x'],
  ];
  test.each(bytes)('the bytes %j fail as in validate, for every chunk size', (latin1) => {
    expect(agreed(Buffer.from(latin1, 'latin1')).fault).toBeDefined();
  });

  test.each([
    ['[[[]]]', { maxDepth: 2 }, 'DEPTH_LIMIT'],
    ['\xef\xbb\xbf1', { strict: true }, 'INVALID_UTF8'],
    ['{"\\ud800":1}', { strict: true }, 'INVALID_STRING'],
    ['["\x80\xe9",]', { encoding: 'windows-1252' }, 'UNEXPECTED_TOKEN'],
    ['["\x82\xa0\xb1",]', { encoding: 'shift_jis' }, 'UNEXPECTED_TOKEN'],
    ['["\x82\xa0\x82"]', { encoding: 'shift_jis' }, 'INVALID_UTF8'],
    ['[1,2,3]', { maxBytes: 6 }, 'SIZE_LIMIT'],
    ['[1,2,3]', { maxBytes: 7 }, undefined],
  ])('%j with %j gives %s', (latin1, options, code) => {
    expect(agreed(Buffer.from(latin1, 'latin1'), undefined, options).fault?.code).toBe(code);
  });

  test('strict refuses a raw lone surrogate in a string input', () => {
    expect(agreed('["😀\ud800"]', undefined, { strict: true }).fault).toMatchObject({
      code: 'INVALID_UTF8',
      offset: 4,
    });
  });

  test('damaged texts fail as in validate', () => {
    const insertions = [...'{}[]:,"\\ \n0-e.é\0', '\\u', 'tru', '😀'];
    check(300, validText, edits(insertions), fc.integer({ min: 2, max: 70 }), (valid, list, size) => {
      const text = damage(valid, list);
      agreed(text, [size]);
      agreed(Buffer.from(text), [1], { strict: size % 2 === 0 });
    });
  });

  test('a fault far into a text has the place, message and excerpt that validate gives', () => {
    const text = `{"rows":[${'{"é":"😀"},\r\n'.repeat(20_000)}{"é":[1,]}]}`;
    for (const input of [text, Buffer.from(text), encoded(`\ufeff${text}`, 'utf-16be')]) {
      const sax = new SaxParser({});
      const error = thrownBy(() => {
        for (const chunk of cut(input, 10_007)) sax.write(chunk);
      });
      expect(fieldsOf(error)).toEqual(fieldsOf(thrownBy(() => validate(input))));
    }
  });

  test('the events before a fault are delivered first', () => {
    expect(outcomeOf(['[1,"a",]']).events).toEqual([['ArrayStart'], ['Number', '1'], ['String', 'a', true]]);
  });
});

describe('handlers', () => {
  test('may call parse and run other parsers', () => {
    const seen = [];
    const sax = new SaxParser({
      onString: (piece) => seen.push(parse(piece), outcomeOf([piece]).events.length),
      onNumber: (text) => seen.push(text),
    });
    sax.write(JSON.stringify(['{"a":[1]}', 5, '["b"]', 6]));
    sax.end();
    expect(seen).toEqual([{ a: [1] }, 6, '5', ['b'], 3, '6']);
  });

  test('are called as methods, also inherited ones', () => {
    class Keys {
      found = [];
      onKey(key) {
        this.found.push(key);
      }
    }
    const keys = new Keys();
    new SaxParser(keys).write(`{"a":"${'x'.repeat(3 * PIECE)}","b":1}`);
    expect(keys.found).toEqual(['a', 'b']);
  });

  test('stop the parser by throwing, and no other', () => {
    const cause = new Error('enough');
    const sax = new SaxParser({
      onNull() {
        throw cause;
      },
    });
    expect(thrownBy(() => sax.write('[null,1]'))).toBe(cause);
    expect(thrownBy(() => sax.end())).toMatchObject({ code: 'JSONLANE_CLOSED', cause });
    expect(outcomeOf(['null']).events).toEqual([['Null']]);
  });

  test('cannot feed their own parser', () => {
    const sax = new SaxParser({ onArrayStart: () => sax.write('1') });
    expect(thrownBy(() => sax.write('[')).code).toBe('JSONLANE_BUSY');
  });
});

describe('misuse', () => {
  test('a parser refuses more after its end or an error', () => {
    const ended = new SaxParser({});
    ended.write('1');
    ended.end();
    const failed = new SaxParser({});
    expect(() => failed.write(']')).toThrow(JsonError);
    for (const sax of [ended, failed]) {
      expect(thrownBy(() => sax.write(' ')).code).toBe('JSONLANE_CLOSED');
      expect(thrownBy(() => sax.end()).code).toBe('JSONLANE_CLOSED');
    }
  });

  test.each([
    [() => new SaxParser(), /handlers must be an object/],
    [() => new SaxParser({ onValue() {} }), /Unknown handler `onValue`/],
    [() => new SaxParser({ onKey: 1 }), /`onKey` handler must be a function/],
    [() => new SaxParser({}, { reviver() {} }), /Unknown option `reviver`/],
    [() => new SaxParser({}).write(1), /string or bytes/],
    [() => new SaxParser({}).end('1'), /takes no chunk/],
  ])('%s is a TypeError', (call, message) => {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  });
});

describeShared('JSONTestSuite through SaxParser', 'conformance/json-test-suite/test_parsing', (files) => {
  test('every file is judged as validate judges it', () => {
    expect(files.length).toBeGreaterThan(300);
    for (const { bytes } of files) agreed(bytes, bytes.length < 2000 ? [1, 3] : [4099]);
  });
});
