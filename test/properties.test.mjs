import fc from 'fast-check';
import { describe, test } from 'vitest';
import { assertAgrees } from './support/agrees.mjs';
import { BLOCK, WINDOW } from './support/edges.mjs';
import { assertParses, repeated } from './support/parses.mjs';
import { check, damage, edits, validText } from './support/texts.mjs';

const syntax = [...'"\\,:[]{}-+.eE0 \n\t\0\x1ftu/x', '\\u', 'null'];
const badBytes = [...'\x80\xbf\xc0\xc3\xe0\xed\xf0\xf4\xff', '\xed\xa0\x80'];

// At least four spaces come first, so that no damage reads as a byte-order mark or as UTF-16.
const lead = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: 4, max: 4 + BLOCK }) },
  { weight: 1, arbitrary: fc.integer({ min: WINDOW - 2 * BLOCK, max: WINDOW }) },
);
const indented = (spaces, text) => ' '.repeat(spaces) + text;
const asLatin1 = (text) => Buffer.from(text).toString('latin1');

describe('every kernel agrees with JSON.parse, and with the others on where the first fault is', () => {
  test('for valid text', () => {
    check(2000, lead, validText, (spaces, text) => assertAgrees(Buffer.from(indented(spaces, text))));
  });

  test('for values that repeat until their layouts are compiled', () => {
    check(200, validText, (text) => assertParses(repeated(text)));
  });

  test('for damaged strings', () => {
    check(2000, lead, validText, edits([...syntax, 'é', '€', '\ud83d', '\ude00']), (spaces, text, list) =>
      assertAgrees(indented(spaces, damage(text, list))),
    );
  });

  test('for damaged bytes', () => {
    check(3000, lead, validText, edits([...syntax, ...badBytes]), (spaces, text, list) =>
      assertAgrees(Buffer.from(indented(spaces, damage(asLatin1(text), list)), 'latin1')),
    );
  });

  test('for text that is cut short', () => {
    check(1000, lead, validText, fc.nat(), (spaces, text, cut) => {
      const bytes = Buffer.from(indented(spaces, text));
      assertAgrees(bytes.subarray(0, spaces + (cut % (bytes.length - spaces))));
    });
  });

  test('for tokens in any order', () => {
    const token = fc.constantFrom(...'[]{},: ', '"a"', '1', 'null');
    check(1500, fc.array(token, { maxLength: 8 }), (tokens) => assertAgrees(tokens.join('')));
  });
});
