import { parse } from 'jsonlane';
import { kernels } from './kernels.mjs';
import { assertSame, show } from './same.mjs';

/** More uses than it takes for a layout to get its generated function. */
export const WARM = 40;

/** The text as a string and, unless it has a raw lone surrogate, as UTF-8. */
export function inputsOf(text) {
  return text.isWellFormed() ? [text, Buffer.from(text)] : [text];
}

/** Every kernel gives what `JSON.parse` gives, from a string and from bytes. */
export function assertParses(text, options) {
  const expected = JSON.parse(text);
  for (const input of inputsOf(text)) {
    for (const implementation of kernels) {
      const label = () => `${implementation}, ${typeof input} ${show(text)}`;
      let actual;
      try {
        actual = parse(input, { ...options, implementation });
      } catch (cause) {
        throw new Error(`${label()}: ${cause}`, { cause });
      }
      assertSame(actual, expected, label);
    }
  }
}

/** An array of `count` copies of a value's text. */
export function repeated(text, count = WARM) {
  return `[${Array(count).fill(text).join(',')}]`;
}

/** The text of an object with these keys, in this order, duplicates included. */
export function objectOf(keys, value = (index) => index) {
  return `{${keys.map((key, index) => `${JSON.stringify(key)}:${value(index)}`).join(',')}}`;
}
