// Imports nothing from the library, which is bundled as one file: the command must be able to say why that will not load.

/** What a terminal may act on instead of showing: C0 and C1 controls, line separators and direction overrides. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The same for prose, which needs its tabs, line ends and direction marks. A lone surrogate has no UTF-8. */
const UNPRINTABLE_IN_TEXT = /(?![\t\n]|\r\n)[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;

/** The same for valid JSON, where a tab or a line feed can only be white space. */
const UNPRINTABLE_IN_JSON = /[\u007f-\u009f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const toEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Makes text from outside (a file name, a key) one harmless line, by writing controls as `\uXXXX`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, toEscape);
}

/** Makes a string value harmless, and changes as little of it as that allows. */
export function printableText(text: string): string {
  return text.replace(UNPRINTABLE_IN_TEXT, toEscape);
}

/** Makes JSON with no carriage return harmless. Its controls are all inside strings, where an escape means the same. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE_IN_JSON, toEscape);
}

/** Like {@link printable}, but keeps line feeds. */
export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}
