// Slow, plain readings of RFC 8259 and RFC 3629 that say where a text goes wrong, which JSON.parse and
// buffer.isUtf8 do not.

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: both grammars are defined by ranges of bytes
const STRING_BODY = /(?:[^"\\\x00-\x1f]+|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*/y;
const UTF8 =
  /(?:[\x00-\x7f]+|[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2})*/y;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: both grammars are defined by ranges of bytes
const SPACE = /[ \t\r\n]*/y;
const WORD = /[^ \t\r\n,:[\]{}"]*/y;
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

function skip(pattern, text, from) {
  pattern.lastIndex = from;
  pattern.test(text);
  return pattern.lastIndex;
}

/** The offset of the first ill-formed UTF-8 sequence, or -1. */
export function firstInvalidUtf8(bytes) {
  const end = skip(UTF8, bytes.toString('latin1'), 0);
  return end === bytes.length ? -1 : end;
}

/**
 * The first piece of `text` that cannot belong (a token, an escape, a control character or the end) as
 * `{ start, end }`, or undefined for valid JSON.
 */
export function firstFault(text) {
  const closers = [];
  let wanted = 'value';
  let mayClose = false;
  for (let start = skip(SPACE, text, 0); start < text.length; ) {
    const first = text[start];
    let end = Math.max(start + 1, skip(WORD, text, start));
    const opens = wanted === 'value' && (first === '[' || first === '{');
    if (opens) {
      closers.push(first === '[' ? ']' : '}');
      wanted = first === '[' ? 'value' : 'key';
    } else if (first === closers.at(-1) && (mayClose || wanted === ',')) {
      closers.pop();
      wanted = ',';
    } else if (first === wanted && closers.length > 0) {
      wanted = first === ',' && closers.at(-1) === '}' ? 'key' : 'value';
    } else if (first === '"' && (wanted === 'value' || wanted === 'key')) {
      end = skip(STRING_BODY, text, start + 1);
      if (text[end] !== '"') return { start: end, end: skip(/(?:\\(?:u[0-9a-fA-F]*)?)?/y, text, end) };
      end++;
      wanted = wanted === 'key' ? ':' : ',';
    } else if (wanted === 'value' && SCALAR.test(text.slice(start, end))) {
      wanted = ',';
    } else {
      return { start, end: skip(WORD, text, start) };
    }
    mayClose = opens;
    start = skip(SPACE, text, end);
  }
  return wanted === ',' && closers.length === 0 ? undefined : { start: text.length, end: text.length };
}

/** The line and column, from 1 and in code points, of whatever follows `before`. */
export function positionAfter(before) {
  const lines = before.split(/\r\n|\r|\n/);
  return { line: lines.length, column: [...lines.at(-1)].length + 1 };
}

/** Valid JSON without the white space outside its strings. */
export function withoutSpace(text) {
  return text.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|[ \t\r\n]+/g, '$1');
}
