import { serialize } from 'node:v8';
import { parse } from 'jsonlane';
import { describe, expect, test } from 'vitest';
import { assertParses, inputsOf } from './support/parses.mjs';
import { times } from './support/random.mjs';

const hex = (unit) => unit.toString(16).padStart(4, '0');

describe('strings are those of JSON.parse', () => {
  test.each(['a', 'é', 'Ā', '€', '😀', '\\n', '\\u00ff', '\\u0100'])(
    'with %s at every place in every length',
    (odd) => {
      const strings = times(70, (length) =>
        times(length + 1, (at) => `"${'x'.repeat(at)}${odd}${'y'.repeat(length - at)}"`),
      );
      assertParses(`[${strings}]`);
    },
  );

  test('for every \\u escape, in either case', () => {
    assertParses(`[${times(0x10000, (unit) => `"\\u${hex(unit)}"`)}]`);
    assertParses(`"${times(0x10000, (unit) => `\\u${hex(unit).toUpperCase()}`).join('')}"`);
  });

  test('for every character of the basic plane, and some from each other plane', () => {
    const points = [...times(0x10000, (unit) => unit), ...times(0x1000, (index) => 0x10000 + index * 0x100 + 0xff)];
    const characters = points.map((point) => String.fromCodePoint(point)).filter((text) => text.isWellFormed());
    assertParses(JSON.stringify([characters, characters.join('')]));
  });

  test('for a string input that is all Latin-1', () => {
    const characters = times(0x100, (unit) => String.fromCharCode(unit));
    assertParses(JSON.stringify({ [characters.join('')]: characters, long: characters.join('').repeat(300) }));
  });

  test('for string inputs that are slices or concatenations of other strings', () => {
    const inner = '{"key":"a value of some length é"}';
    assertParses(`€ ${inner} €`.slice(2, -2));
    assertParses(
      times(100, () => inner)
        .reduce((text, item) => `${text}${item},`, '[')
        .concat('0]'),
    );
  });

  test('for lone surrogates, raw or escaped, beside each other and beside pairs', () => {
    const halves = ['\ud83d', '\ude00', '\\ud83d', '\\ude00', 'a', '😀', ''];
    const bodies = halves.flatMap((a) => halves.flatMap((b) => halves.map((c) => a + b + c)));
    for (const body of bodies) assertParses(`{"${body}":"${body}","long":"${body} and many more characters ${body}"}`);
  });

  test('when thousands repeat, or differ in one character only', () => {
    const variants = times(40, (length) =>
      times(length, (at) => ['b', 'é', '€'].map((odd) => `${'a'.repeat(at)}${odd}${'a'.repeat(length - at - 1)}`)),
    ).flat(2);
    assertParses(JSON.stringify([variants, variants, variants.flatMap((text) => [text, text])]));
  });

  test('when one is spelled as the other is encoded', () => {
    assertParses(JSON.stringify(times(3, () => ['é', 'Ã©', 'a\0', 'a', 'aa', '\u6161', '\\n', '\n', '', '\0'])));
  });

  test('when there are tens of thousands, short and long', () => {
    assertParses(JSON.stringify(times(30_000, (n) => ['', 'é', '€', 'a longer one ', 'a longer € '][n % 5] + n)));
  });

  test('when they are megabytes long', () => {
    assertParses(JSON.stringify(['a', 'é', '€', '\n'].map((last) => 'x'.repeat(1_100_000) + last)));
  });
});

test('an escaped lone surrogate is that one UTF-16 unit', () => {
  expect(parse(Buffer.from('"\\udc01"'))).toBe('\udc01');
});

test('Latin-1 text takes one byte a character, also in a document with wider text', () => {
  // V8's serializer tags a string by how it is stored: '"' for one byte a character, 'c' for two.
  const isOneByte = (text) => serialize(text)[2] === '"'.charCodeAt(0);
  const narrow = ['ab', 'café', 'caf\\u00e9s', 'more than thirteen characters', 'more than thirteen é characters'];
  for (const input of inputsOf(`["€uro",${narrow.map((text) => `"${text}","😀 ${text}"`)}]`)) {
    expect(parse(input).map(isOneByte)).toEqual([false, ...narrow.flatMap(() => [true, false])]);
  }
});
