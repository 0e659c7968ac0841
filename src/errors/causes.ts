// Puts the engine's faults into plain words. These go to logs, so they name punctuation, but quote no value.
import { constants, isUtf8 } from 'node:buffer';
import { type Fault, Problem, State } from '../native/fault.js';
import { foreignFormat, likelyEncoding, unmarkedEncoding } from './foreign.js';
import type { JsonErrorCode } from './json-error.js';

export type Cause = [code: JsonErrorCode, reason: string];

/** What the words depend on, beside the fault. */
export interface Circumstances {
  isString: boolean;
  maxDepth: number;
}

// By State.
const EXPECTED = [
  'a value',
  "a value or ']'",
  'a value',
  "',' or ']'",
  "a key or '}'",
  'a key',
  'the rest of the key',
  "':'",
  'a value',
  "',' or '}'",
  'the rest of the string',
  'the end',
];

const TOO_BIG = 'read it in parts with parseStream or parseLazy';

const codePoint = (character: string): string =>
  `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;

function nameOf(character: string): string {
  if (character === '"') return 'string';
  if (/[\p{L}\p{M}]/u.test(character)) return 'unquoted text';
  if (/[-\d]/.test(character)) return 'number';
  if (/[!-~]/.test(character)) return `'${character}'`;
  if (character === '\ufeff') return 'byte-order mark';
  if (character === '\0') return 'zero byte';
  if (/\p{Cc}/u.test(character)) return `control character ${codePoint(character)}`;
  if (/[\p{Z}\p{Cf}]/u.test(character))
    return `invisible character ${codePoint(character)}, which is not JSON white space`;
  return 'character';
}

/** The habits of JavaScript, Python and word processors. */
function habit(text: string, { state, before }: Fault): string | undefined {
  if (/^(\/[/*]|#)/.test(text)) return 'Comments are not allowed in JSON';
  if (text.startsWith('```')) return 'A Markdown code fence is not JSON; remove it';
  if (state === State.End) return undefined;
  if (text.startsWith("'")) return 'Single quotes are not allowed in JSON; use double quotes';
  if (/^[\u2018-\u201f«»]/.test(text)) return 'Curly quotes are not allowed in JSON; use straight double quotes';
  if (text.startsWith(state === State.Key ? '}' : ']') && (state === State.Key || state === State.Item)) {
    return `Trailing comma before '${text[0]}'`;
  }
  if (state === State.Key || state === State.FirstKey) {
    return /^[\p{L}\d_$]/u.test(text) ? 'Unquoted key; keys need double quotes' : undefined;
  }
  if (state === State.Colon) return "Missing ':' after the key";
  if (state === State.AfterItem || state === State.AfterMember) {
    if (before.at(-1) === 0x22 && /^\p{L}/u.test(text))
      return 'Text right after a string; is a quote in it not escaped?';
    return /^(["[{\d-]|true|false|null)/.test(text) ? 'Missing comma' : undefined;
  }
  const word = /^[+-]?(NaN|Infinity|undefined)\b/.exec(text)?.[1];
  if (word) return `${word} is not a JSON value`;
  if (/^(true|false|null|none)\b/i.test(text) && /^[A-Z]/.test(text)) {
    return 'JSON writes true, false and null in lower case, and has no None';
  }
  if (text.startsWith('object Object]')) return 'This is a JS object that was turned into a string, not JSON';
  if (state === State.Document && text.startsWith('<')) return 'The input looks like HTML or XML, not JSON';
  return undefined;
}

function unexpectedToken(fault: Fault): Cause {
  const text = fault.after.toString();
  const [character = ''] = text;
  const known = habit(text, fault);
  if (fault.state === State.End) {
    const isDocument = /^(,\s*)?(["[{\d-]|true|false|null)/.test(text);
    const reason = isDocument
      ? 'A second document follows the first; parseMany and parseStream read several'
      : text.startsWith(',')
        ? 'Trailing comma after the document'
        : `Unexpected ${nameOf(character)} after the end of the document`;
    return ['TRAILING_CONTENT', known ?? reason];
  }
  return ['UNEXPECTED_TOKEN', known ?? `Unexpected ${nameOf(character)}; expected ${EXPECTED[fault.state]}`];
}

function invalidNumber(text: string): string {
  const word = /^-(NaN|Infinity)/.exec(text)?.[1];
  if (word) return `${word} is not a JSON value`;
  if (/^-?0\d/.test(text)) return 'Invalid number: it has a leading zero';
  if (/^-?0[xob]/i.test(text)) return 'Invalid number: JSON numbers are decimal';
  if (/^-(?!\d)/.test(text)) return 'Invalid number: a digit must follow the minus sign';
  if (/^-?\d+\.(?!\d)/.test(text)) return 'Invalid number: a digit must follow the decimal point';
  if (/^-?[\d.]+e(?![+-]?\d)/i.test(text)) return 'Invalid number: the exponent has no digits';
  if (/^[-+\d.e]+(\/[/*]|#)/i.test(text)) return 'Comments are not allowed in JSON';
  return 'Invalid number: other text follows its digits';
}

function invalidUtf8({ after }: Fault, isString: boolean): Cause {
  if (isString) return ['INVALID_UTF8', 'Lone surrogate, which the `strict` option forbids'];
  if (after[0] === 0xed && after[1] >= 0xa0 && after[1] < 0xc0 && after[2] >= 0x80 && after[2] < 0xc0) {
    return [
      'INVALID_UTF8',
      'Invalid UTF-8: a surrogate is encoded on its own, as in CESU-8. Convert the encoding first',
    ];
  }
  const guess = likelyEncoding(after);
  return ['INVALID_UTF8', `Invalid UTF-8. The text may be in ${guess}; if so, say it with the \`encoding\` option`];
}

// By the bits of `Accepts`, in src/schema/program.ts.
const ACCEPTED = ['null', 'a boolean', 'a number', 'an integer', 'a string', 'an array', 'an object', 'an object'];
const FOUND = new Map(
  Object.entries({ '"': 'a string', '[': 'an array', '{': 'an object', n: 'null', t: 'a boolean', f: 'a boolean' }),
);

function mismatch({ detail, after }: Fault): string {
  const expected = ACCEPTED.filter((_, bit) => (detail >> bit) & 1)
    .reverse()
    .join(' or ');
  const number = expected.startsWith('an integer') ? 'a number with a fraction or an exponent' : 'a number';
  return `Expected ${expected}, but found ${FOUND.get(String.fromCharCode(after[0])) ?? number}`;
}

function startsWithUtf8(bytes: Buffer): boolean {
  return [1, 2, 3, 4].some((length) => isUtf8(bytes.subarray(0, length)));
}

function notJsonAtAll({ before, after }: Fault): Cause | undefined {
  const start = Buffer.concat([before, after]);
  const format = foreignFormat(start);
  if (format) return ['UNEXPECTED_TOKEN', `The input is not JSON but ${format}`];
  const encoding = unmarkedEncoding(start);
  return encoding === undefined ? undefined : notUtf8Cause(encoding);
}

/** For bytes that were read as UTF-8, with a guess at what they are. */
export function notUtf8Cause(encoding: string): Cause {
  return [
    'INVALID_UTF8',
    `The input is not UTF-8. It looks like ${encoding}; if so, say it with the \`encoding\` option`,
  ];
}

/** For bytes that are not valid in an encoding other than UTF-8. */
export function badEncodingCause(encoding: string | undefined): Cause {
  return ['INVALID_UTF8', `The input is not valid ${encoding}; check the \`encoding\` option`];
}

export function causeOf(fault: Fault, { isString, maxDepth }: Circumstances): Cause {
  const { problem, state, after } = fault;
  const foreign = !isString && fault.offset < 4 && problem !== Problem.EarlyEnd ? notJsonAtAll(fault) : undefined;
  if (foreign) return foreign;
  switch (problem) {
    case Problem.EarlyEnd:
      if (state === State.Document && !/\S/.test(fault.before.toString('latin1')))
        return ['EMPTY', 'The input is empty'];
      if (state === State.RestOfKey || state === State.RestOfString) {
        return ['UNEXPECTED_END', 'The input ends inside a string, which has no closing quote'];
      }
      return ['UNEXPECTED_END', `The input ends too soon; expected ${EXPECTED[state]}`];
    case Problem.Number:
      return ['INVALID_NUMBER', invalidNumber(after.toString())];
    case Problem.Control:
      if (after[0] === 0x0a || after[0] === 0x0d) {
        return ['INVALID_STRING', 'Raw line break in a string; write it as \\n, or add the closing quote'];
      }
      if (after[0] === 0x09) return ['INVALID_STRING', 'Raw tab in a string; write it as \\t'];
      return ['INVALID_STRING', `Raw control character ${codePoint(after.toString())} in a string; escape it`];
    case Problem.Escape:
      if (after[1] === 0x75) return ['INVALID_STRING', 'Invalid escape in a string: \\u needs four hex digits'];
      return ['INVALID_STRING', 'Invalid escape in a string; a backslash of its own is written \\\\'];
    case Problem.Utf8:
      return invalidUtf8(fault, isString);
    case Problem.LoneSurrogate:
      return ['INVALID_STRING', 'Escape of a lone surrogate, which the `strict` option forbids'];
    case Problem.Depth:
      return ['DEPTH_LIMIT', `Nested more than ${maxDepth} deep; \`maxDepth\` sets the limit`];
    case Problem.DuplicateKey:
      return ['DUPLICATE_KEY', 'Duplicate key'];
    case Problem.ForbiddenKey:
      return ['FORBIDDEN_KEY', 'Forbidden key: __proto__ and constructor.prototype can pollute prototypes'];
    case Problem.UnsafeInteger:
      return [
        'UNSAFE_INTEGER',
        'An integer is too large for a JS number to hold exactly; `bigInts` can keep its digits',
      ];
    case Problem.LongString:
      return ['SIZE_LIMIT', `A string is longer than the ${constants.MAX_STRING_LENGTH} units JS allows; ${TOO_BIG}`];
    case Problem.LongArray:
      return ['SIZE_LIMIT', `An array has more items than JS allows; ${TOO_BIG}`];
    case Problem.LargeObject:
      return ['SIZE_LIMIT', `An object has more members than JS can manage; ${TOO_BIG}`];
    case Problem.LongInteger:
      return ['SIZE_LIMIT', 'An integer has more digits than a bigint can hold'];
    case Problem.Heap:
      return ['SIZE_LIMIT', `The value would not fit in the JS heap; ${TOO_BIG}, or raise --max-old-space-size`];
    case Problem.LongTape:
      return ['SIZE_LIMIT', 'The document has too many values to index; read it in parts with parseStream'];
    case Problem.LongRecord:
      return ['SIZE_LIMIT', 'A record is too large'];
    case Problem.Mismatch:
      return ['SCHEMA_MISMATCH', mismatch(fault)];
    case Problem.MissingField:
      return ['SCHEMA_MISMATCH', 'Expected a field that the schema requires, but found it missing'];
    default:
      return isString || startsWithUtf8(after) ? unexpectedToken(fault) : invalidUtf8(fault, false);
  }
}
