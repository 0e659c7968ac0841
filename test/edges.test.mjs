import { describe, test } from 'vitest';
import { assertAgrees } from './support/agrees.mjs';
import { BLOCK, WINDOW } from './support/edges.mjs';
import { times } from './support/random.mjs';

const backslashes = (count) => '\\'.repeat(count);
const bytesOf = (piece) => Buffer.from(piece);

/** Checks `before + filler + piece + after` with the piece ending short of the edge, across it, and starting past it. */
function slide(edge, before, filler, piece, after) {
  const bytes = bytesOf(piece);
  for (let start = Math.max(edge - bytes.length - 1, bytesOf(before).length); start <= edge + 1; start++) {
    const fill = Buffer.alloc(start - bytesOf(before).length, filler);
    assertAgrees(Buffer.concat([bytesOf(before), fill, bytes, bytesOf(after)]));
  }
}

const insideStrings = {
  'a closing quote': ['","', '", "", "'],
  'a short escape': ['\\"', '\\n', '\\/', '\\" \\"'],
  'a run of backslashes': [...times(6, (count) => `${backslashes(count + 1)}" `), `${backslashes(67)}" `],
  'a \\u escape': ['\\u0041', '\\u00e9', '\\u20AC', '\\ud83d\\ude00', '\\ud83d\\u0041', '\\ude00', '\\\\u0041'],
  'a multi-byte character': ['é', '€', '😀', 'é€😀', '\\\\😀\\"'],
  'structure and white space': ['{ [ : , ] }'],
  'a bad escape': ['\\x', '\\u12g4', '\\ud83d\\ude0', '\\é'],
  'a control character': ['\n', '\0', '\x1f'],
  'bad UTF-8': [[0x80], [0xc3], [0xe2, 0x82], [0xf0, 0x9f, 0x98], [0xed, 0xa0, 0x80], [0xf0, 0x9f, 0x98, 0x80, 0x80]],
};

const betweenTokens = {
  'a number': ['7', '-0', '1234567890', '-12.5e+10', '12345678901234567890123', '0.1234567890123456789'],
  'a literal': ['true', 'false', 'null'],
  'a container': ['{"k":[{}],"é":[]}', '{ "k" : 1 }', '""'],
  'a bad number': ['-', '01', '1.', '1e+', '1.5.2', '12x'],
  'a bad literal': ['tru', 'nulll', 'falsy', 'é'],
  'bad structure': ['1 2', '1,,2', '{"k" 1}', '[1,]', '[}', '\r\nx'],
};

describe.each([
  ['the first block edge', BLOCK],
  ['a later block edge', 4 * BLOCK],
  ['the first window edge', WINDOW],
  ['a later window edge', 2 * WINDOW],
])('every kernel agrees with JSON.parse on each side of %s', (_, edge) => {
  test.each(Object.entries(insideStrings))('for %s in a string or a key', (_, pieces) => {
    for (const piece of pieces) {
      slide(edge, '["', 'a', piece, 'z", 1]');
      slide(edge, '[    ', ' ', Buffer.concat([bytesOf('{"'), bytesOf(piece)]), '":1}]');
    }
  });

  test.each(Object.entries(betweenTokens))('for %s', (_, pieces) => {
    for (const piece of pieces) {
      slide(edge, '[0,', ' ', piece, ',1]');
      slide(edge, '', ' ', piece, '');
    }
  });

  test('for input that ends inside a string', () => {
    for (const piece of ['a', '\\', '\\\\', '\\u00', '\\ud83d\\', [0xc3], [0xf0, 0x9f, 0x98]]) {
      slide(edge, '["', 'a', piece, '');
    }
  });
});

describe('a token longer than several windows is read whole', () => {
  test.each(['a', 'é', '€', '😀', '\\\\', '\\"', '\\u00e9', '\\ud83d\\ude00', 'a€\\n'])('a string of %s', (unit) => {
    const size = bytesOf(unit).length;
    const body = unit.repeat(Math.ceil((3 * WINDOW) / size));
    for (let shift = 0; shift < size; shift++) assertAgrees(bytesOf(`${' '.repeat(shift)}{"${body}":"${body}"}`));
  });

  test('a number', () => {
    const digits = '1234567890'.repeat(WINDOW / 2);
    for (const text of [digits, `[0.${digits},1]`, `[${digits}e-${digits.length},1]`, `[${digits}x]`]) {
      assertAgrees(bytesOf(text));
    }
  });

  test('white space', () => {
    assertAgrees(bytesOf(['', '{', '"a"', ':', '[', '1', ',', '2', ']', '}', ''].join(' \r\n\t'.repeat(WINDOW / 2))));
  });
});

test('a window in which every byte is a token is read whole', () => {
  for (const item of ['0', '[]', '{}', '""', '[[[]]]']) assertAgrees(bytesOf(`[${`${item},`.repeat(WINDOW)}0]`));
});
