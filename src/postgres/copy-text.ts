// COPY's text format: a row is a line, cells are parted by tabs, \N is null, and a backslash escapes.

export const [TAB, LINE_FEED, BACKSLASH, NULL_LETTER] = [0x09, 0x0a, 0x5c, 0x4e];

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** For each byte, the letter that follows the backslash in its place, or 0. */
export const ESCAPE_LETTERS = new Uint8Array(256);
for (const [from, to] of Object.entries(ESCAPES)) ESCAPE_LETTERS[from.charCodeAt(0)] = to.charCodeAt(1);

export const escapeCell = (text: string): string => text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character]);

/** Where the text goes on after `rows` more rows from `start`. */
export function skipRows(text: Buffer, start: number, rows: number): number {
  let at = start;
  for (let left = rows; left > 0 && at < text.length; left--) at = text.indexOf(LINE_FEED, at) + 1;
  return at;
}

export function countRows(text: Buffer): number {
  let rows = 0;
  for (let at = 0; at < text.length; rows++) at = skipRows(text, at, 1);
  return rows;
}
