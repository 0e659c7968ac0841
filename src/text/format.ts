import { constants } from 'node:buffer';
import { errorOfLastCall } from '../errors/from-fault.js';
import { JsonError, START } from '../errors/json-error.js';
import type { Bytes, Input } from '../input/bytes.js';
import { textOf } from '../input/text.js';
import { addon } from '../native/addon.js';
import { prepare } from '../native/call.js';
import { freeBytes, freeBytesAtBest } from '../native/room.js';
import type { TextOptions } from '../parse/options.js';
import { badOption, optionReaders, readOptions, Settings, TEXT_OPTIONS, trueOrFalse } from '../parse/settings.js';

/** The options of `minify`. */
export interface MinifyOptions extends TextOptions {
  /** With `false`, only a string that is never closed is an error. It is faster, for JSON that you trust. */
  validate?: boolean | undefined;
}

/** The options of `prettify`. */
export interface PrettifyOptions extends TextOptions {
  /** From 0 to 10 spaces, or up to 10 characters of white space such as `'\t'`. By default 2. */
  indent?: number | string | undefined;
}

class FormatSettings extends Settings {
  validates = true;

  constructor(public indent: string) {
    super();
  }
}

const MINIFY_OPTIONS = optionReaders<FormatSettings>(
  {
    validate(settings, value, name) {
      settings.validates = trueOrFalse(name, value);
    },
  },
  TEXT_OPTIONS,
);

/** The white space for one level of an `indent` option. */
export function indentOf(name: string, value: unknown): string {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= 10) return ' '.repeat(value);
  if (typeof value === 'string' && /^[ \t\r\n]{0,10}$/.test(value)) return value;
  throw badOption(name, 'a whole number from 0 to 10, or up to 10 characters of white space', value);
}

const PRETTIFY_OPTIONS = optionReaders<FormatSettings>(
  {
    indent(settings, value, name) {
      settings.indent = indentOf(name, value);
    },
  },
  TEXT_OPTIONS,
);

/** A shorter string is not worth asking V8 for its heap's limit. */
const SHORT_TEXT = 4096;

function longestOutput(input: Input, room: () => number): number {
  if (typeof input !== 'string') return Math.min(constants.MAX_LENGTH, 2 ** 32) - 1;
  return Math.min(constants.MAX_STRING_LENGTH, input.length < SHORT_TEXT ? Infinity : Math.max(SHORT_TEXT, room()));
}

function format(input: Input, settings: FormatSettings, room = freeBytes): Buffer | string {
  const text = textOf(input, settings);
  const isString = typeof input === 'string';
  const longest = longestOutput(input, room);
  const validates = settings.validates || text.origin?.isCutShort === true;
  const argument = prepare(text, settings);
  const output = settings.indent
    ? addon.prettify(argument, settings.indent, longest)
    : addon.minify(argument, validates, longest);
  if (output !== undefined && output !== null) return output;
  if (output === null && isString && room === freeBytes) return format(input, settings, freeBytesAtBest);
  try {
    if (output === undefined) throw errorOfLastCall(text, argument, settings);
    const limit = isString
      ? `${longest} units that a JS string can have in this process; pass bytes to get bytes`
      : `${longest} bytes of a Buffer`;
    throw new JsonError('SIZE_LIMIT', `The output would be longer than the ${limit}`, START);
  } finally {
    addon.trim();
  }
}

/**
 * Removes the white space outside strings. Numbers, escapes and duplicate keys stay as they were written.
 * A string gives a string, and bytes give a `Buffer` of UTF-8.
 *
 * @example
 * minify('{ "price": 1.10 }'); // '{"price":1.10}'
 */
export function minify(input: Bytes, options?: MinifyOptions): Buffer;
export function minify(input: string, options?: MinifyOptions): string;
export function minify(input: Input, options?: MinifyOptions): string | Buffer;
export function minify<I extends Input>(input: I, index: number): I extends string ? string : Buffer;
export function minify(input: Input, options?: unknown): string | Buffer {
  return format(input, readOptions(options, MINIFY_OPTIONS, new FormatSettings('')));
}

/**
 * Lays JSON out as `JSON.stringify` does, changing only white space.
 * A string gives a string, and bytes give a `Buffer` of UTF-8.
 *
 * @example
 * prettify('{"a":[1.10]}', { indent: 1 }); // '{\n "a": [\n  1.10\n ]\n}'
 */
export function prettify(input: Bytes, options?: PrettifyOptions): Buffer;
export function prettify(input: string, options?: PrettifyOptions): string;
export function prettify(input: Input, options?: PrettifyOptions): string | Buffer;
export function prettify<I extends Input>(input: I, index: number): I extends string ? string : Buffer;
export function prettify(input: Input, options?: unknown): string | Buffer {
  return format(input, readOptions(options, PRETTIFY_OPTIONS, new FormatSettings('  ')));
}
