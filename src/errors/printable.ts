// Controls, line and paragraph separators, marks that reorder or hide text, and lone surrogates.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\u200b\u200e\u200f\u061c\ufeff]/gu;

export function toEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Text from a document, made safe for a log or a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, toEscape);
}

/** The same, and cut in the middle if it is longer than `longest`. */
export function shortened(text: string, longest = 200): string {
  return printable(text.length <= longest ? text : `${text.slice(0, longest / 2)}…${text.slice(-longest / 2)}`);
}

/** A key as a token of an RFC 6901 pointer. */
export function escapeToken(key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1');
}
