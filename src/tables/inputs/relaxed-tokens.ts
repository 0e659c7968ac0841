// The strings, numbers and names of JSON5 (spec.json5.org) and Hjson (hjson.github.io/syntax.html).
import type { JsonErrorCode } from '../../errors/json-error.js';

/** What is wrong with a token, and how far into it. */
export class TokenFault {
  constructor(
    readonly code: JsonErrorCode,
    readonly reason: string,
    readonly offset = 0,
  ) {}
}

/** After the closing quote of the string at `start`. It is a line break's index if that comes first, or else past the text. */
export function stringEnd(text: string, start: number): { end: number; isClosed: boolean } {
  for (let at = start + 1; at < text.length; at++) {
    const character = text[at];
    if (character === text[start]) return { end: at + 1, isClosed: true };
    if (character === '\n' || character === '\r') return { end: at, isClosed: false };
    if (character === '\\') at += text.startsWith('\r\n', at + 1) ? 2 : 1;
  }
  return { end: text.length, isClosed: false };
}

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', 0: '\0' };
const ESCAPE = /\\(u[\dA-Fa-f]{4}|x[\dA-Fa-f]{2}|0\d|\r\n|.)/gs;
const JSON5_ESCAPE = /^(?:[ux].+|\r\n|[^ux1-9])$/s;
const HJSON_ESCAPE = /^(?:u.+|[bfnrt"'\\/])$/;

/** The value of a string in single or double quotes. */
export function unquoted(token: string, isHjson: boolean): string {
  return token.slice(1, -1).replace(ESCAPE, (_, rest: string, at: number) => {
    if (!(isHjson ? HJSON_ESCAPE : JSON5_ESCAPE).test(rest)) {
      throw new TokenFault('INVALID_STRING', 'A string has a bad escape; a backslash is written as two', at + 1);
    }
    if (/^[\r\n\u2028\u2029]/.test(rest)) return '';
    return rest.length > 1 ? String.fromCharCode(Number.parseInt(rest.slice(1), 16)) : (ESCAPES[rest] ?? rest);
  });
}

/** The value of Hjson's `'''` string. Each line loses as much white space as stands before the opening quotes. */
export function multilineValue(token: string, indent: number): string {
  const [first, ...rest] = token.slice(3, -3).split(/\r\n?|\n/);
  const lines = rest.map((line) => line.slice(Math.min(indent, line.search(/[^ \t]|$/))));
  const opening = first.replace(/^[ \t]+/, '');
  return (opening === '' ? lines : [opening, ...lines]).join('\n').replace(/\n$/, '');
}

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u;

/** The name that a JSON5 key without quotes stands for. */
export function identifier(word: string): string {
  const name = word.replace(/\\u([\dA-Fa-f]{4})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  if (IDENTIFIER.test(name)) return name;
  throw new TokenFault('UNEXPECTED_TOKEN', 'A key that is not a JavaScript identifier needs quotes');
}

const DECIMAL = /^([+-]?)(?=\.?\d)(0|[1-9]\d*)?(?:\.(\d*))?([eE][+-]?\d+)?$/;
/** Converting more digits would take more than linear time. */
const HEXADECIMAL = /^([+-]?)(0[xX][\dA-Fa-f]{1,1000})$/;

/** A JSON5 number or keyword as JSON, with every digit. JSON has no `NaN` or `Infinity`, so those become strings. */
export function literalJson(word: string): string {
  if (word === 'true' || word === 'false' || word === 'null') return word;
  const decimal = DECIMAL.exec(word);
  if (decimal) {
    const [, sign, whole = '0', fraction, exponent = ''] = decimal;
    return `${sign === '-' ? sign : ''}${whole}${fraction ? `.${fraction}` : ''}${exponent}`;
  }
  const hexadecimal = HEXADECIMAL.exec(word);
  if (hexadecimal) return `${hexadecimal[1] === '-' ? '-' : ''}${BigInt(hexadecimal[2])}`;
  if (/^[+-]?(?:Infinity|NaN)$/.test(word)) return `"${Number(word)}"`;
  if (/^[+-]?\.?\d/.test(word)) throw new TokenFault('INVALID_NUMBER', 'A number is malformed, or has a leading zero');
  throw new TokenFault('UNEXPECTED_TOKEN', 'Expected a value; text needs quotes');
}
