/// <reference lib="es2024.string" />
import type { Input } from '../input/bytes.js';
import { textOf } from '../input/text.js';
import { DEFAULTS } from '../parse/settings.js';
import { minify, prettify } from '../text/format.js';
import { validate } from '../text/validate.js';

const ANY_DEPTH = { maxDepth: 100_000 };

function asWritten(input: Input): string {
  validate(input, ANY_DEPTH);
  const { data, start } = textOf(input, DEFAULTS);
  if (typeof data === 'string') return start > 0 ? data.slice(1) : data;
  return Buffer.from(data.buffer, data.byteOffset, data.length).toString('utf8', start);
}

/** Validates a JSON text, and changes its white space only if the output has a layout to keep. */
export function rawText(input: Input, indent: string, isLines: boolean): string {
  if (indent) return prettify(input, { ...ANY_DEPTH, indent }).toString();
  return isLines ? minify(input, ANY_DEPTH).toString() : asWritten(input);
}

/** UTF-8 cannot hold a lone surrogate. In JSON text it can only be in a string, where its escape means the same. */
export function escapeLoneSurrogates(json: string): string {
  return json.isWellFormed() ? json : json.replace(/\p{Cs}/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16)}`);
}
