import { hexEscape } from './cell-text.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

// What XML 1.0 cannot hold, not even as a reference.
const FORBIDDEN = String.raw`\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Cs}`;
// Also the underscore of what would read as an escape, be it only once the character after it is one.
const NEEDS_HEX = new RegExp(`[${FORBIDDEN}]|_(?=x[0-9A-Fa-f]{4}[_${FORBIDDEN}])`, 'gu');
const SPECIAL = new RegExp(`[&<>\r${FORBIDDEN}]|_x`, 'u');

// A parser would turn a literal CR into a line feed, and any white space in an attribute into a space.
const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};

/** Text as an element's content. `onHex` is called if it took an `_xHHHH_` escape, which a plain parser leaves in. */
export function xmlContent(text: string, onHex?: () => void): string {
  if (!SPECIAL.test(text)) return text;
  const allowed = text.replace(NEEDS_HEX, hexEscape);
  if (allowed.length !== text.length) onHex?.();
  return allowed.replace(/[&<>\r]/g, (character) => REFERENCES[character]);
}

/** Text to stand between an attribute's double quotes. */
export function xmlAttribute(text: string): string {
  return xmlContent(text).replace(/["\n\t]/g, (character) => REFERENCES[character]);
}
