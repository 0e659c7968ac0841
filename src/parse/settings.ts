// Checks options, and turns them into the one form that the rest of the code reads.
import { shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import { encodingName } from '../input/decoders.js';
import { findKernel } from '../native/kernels.js';
import { Flag } from '../native/memory.js';
import type { Program } from '../native/shapes.js';
import { Schema } from '../schema/schema.js';
import type { StandardSchema } from '../schema/types.js';
import type { Reviver } from './options.js';

export class Settings {
  kernel = -1;
  flags = 0;
  maxDepth = 1024;
  maxBytes = 2 ** 32 - 1;
  strict = false;
  encoding = 'utf-8';
  firstKeyWins = false;
  removesProtoKeys = false;
  parseNumber: ((text: string) => unknown) | undefined = undefined;
  reviver: Reviver | undefined = undefined;
  program: Program | undefined = undefined;
  standard: StandardSchema | undefined = undefined;
  /** Whether building a value runs any function of the user's. */
  callsUser = false;

  /** Of the flags in `group`, leaves only `flags` on. */
  choose(group: number, flags: number): void {
    this.flags = (this.flags & ~group) | flags;
  }
}

export const DEFAULTS: Readonly<Settings> = new Settings();

/** For each option's name, a function that checks a value and stores it. */
export type OptionReaders<S> = ReadonlyMap<string, (settings: S, value: unknown, name: string) => void>;

export function badOption(name: string, wanted: string, value: unknown): TypeError {
  const found =
    typeof value === 'string' ? `'${shortened(value, 40)}'` : typeof value === 'number' ? value : kindOf(value);
  return new TypeError(`The \`${name}\` option must be ${wanted}, but it is ${found}`);
}

export function oneOf<T extends string>(name: string, value: unknown, allowed: readonly T[]): T {
  if (allowed.includes(value as T)) return value as T;
  throw badOption(name, `one of ${allowed.map((choice) => `'${choice}'`).join(', ')}`, value);
}

export function wholeNumber(name: string, value: unknown, most: number): number {
  if (Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most) return value as number;
  throw badOption(name, `a whole number from 0 to ${most}`, value);
}

export function trueOrFalse(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw badOption(name, 'true or false', value);
}

export function callback<F>(name: string, value: unknown): F {
  if (typeof value === 'function') return value as F;
  throw badOption(name, 'a function', value);
}

/** Makes a table of readers from its own and those of other tables. */
export function optionReaders<S>(
  own: Record<string, (settings: S, value: unknown, name: string) => void>,
  ...others: OptionReaders<S>[]
): OptionReaders<S> {
  return new Map([...others.flatMap((table) => [...table]), ...Object.entries(own)]);
}

export const TEXT_OPTIONS = optionReaders<Settings>({
  strict(settings, value, name) {
    settings.strict = trueOrFalse(name, value);
    settings.choose(Flag.Strict, value ? Flag.Strict : 0);
  },
  encoding(settings, value, name) {
    const encoding = typeof value === 'string' ? encodingName(value) : undefined;
    if (encoding === undefined) throw badOption(name, "a label that TextDecoder knows, such as 'windows-1252'", value);
    settings.encoding = encoding;
  },
  maxDepth(settings, value, name) {
    settings.maxDepth = wholeNumber(name, value, 100_000);
  },
  maxBytes(settings, value, name) {
    settings.maxBytes = wholeNumber(name, value, DEFAULTS.maxBytes);
  },
  implementation(settings, value) {
    settings.kernel = findKernel(value, 'The `implementation` option');
  },
});

const BIG_INT_FLAGS = {
  double: 0,
  bigint: Flag.UnsafeAsBigInt,
  string: Flag.UnsafeAsString,
  error: Flag.ForbidUnsafeIntegers,
};
const ANY_BIG_INT_FLAG = Flag.UnsafeAsBigInt | Flag.UnsafeAsString | Flag.ForbidUnsafeIntegers;

export const PARSE_OPTIONS = optionReaders<Settings>(
  {
    bigInts(settings, value, name) {
      settings.choose(ANY_BIG_INT_FLAG, BIG_INT_FLAGS[oneOf(name, value, ['double', 'bigint', 'string', 'error'])]);
    },
    parseNumber(settings, value, name) {
      settings.parseNumber = callback(name, value);
    },
    duplicateKeys(settings, value, name) {
      settings.firstKeyWins = oneOf(name, value, ['last', 'first', 'error']) === 'first';
      const flag = value === 'error' ? Flag.ForbidDuplicateKeys : value === 'first' ? Flag.FirstKeyWins : 0;
      settings.choose(Flag.ForbidDuplicateKeys | Flag.FirstKeyWins, flag);
    },
    protoKeys(settings, value, name) {
      settings.removesProtoKeys = oneOf(name, value, ['keep', 'remove', 'error']) === 'remove';
      settings.choose(Flag.ForbidPrototypeKeys, value === 'error' ? Flag.ForbidPrototypeKeys : 0);
    },
    reviver(settings, value, name) {
      settings.reviver = callback(name, value);
    },
    schema(settings, value, name) {
      if (value instanceof Schema) settings.program = value.program;
      else if (typeof (value as StandardSchema | null)?.['~standard']?.validate === 'function')
        settings.standard = value as StandardSchema;
      else throw badOption(name, 'what schema() returns, or a Standard Schema', value);
    },
  },
  TEXT_OPTIONS,
);

function refuseSchema(options: object): void {
  if (options instanceof Schema || '~standard' in options)
    throw new TypeError('A schema is not the options: pass it as { schema }');
}

/** Reads `options` into `settings`. A primitive holds none, so that `texts.map(parse)` works. */
export function readOptions<S extends Settings>(options: unknown, readers: OptionReaders<S>, settings: S): S {
  if (typeof options === 'function' || Array.isArray(options)) {
    refuseSchema(options);
    throw new TypeError(`The options must be an object, but they are ${kindOf(options)}`);
  }
  if (typeof options !== 'object' || options === null) return settings;
  refuseSchema(options);
  for (const name in options) {
    // Options may be inherited, but not from a polluted Object.prototype.
    if (name in Object.prototype && !Object.hasOwn(options, name)) continue;
    const read = readers.get(name);
    if (read === undefined) {
      throw new TypeError(
        `Unknown option \`${shortened(name, 40)}\`. The options are: ${[...readers.keys()].join(', ')}`,
      );
    }
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined) read(settings, value, name);
  }
  if (settings.parseNumber) settings.choose(ANY_BIG_INT_FLAG, 0);
  if (settings.program && (settings.reviver || settings.parseNumber)) {
    throw new TypeError(
      `A \`schema\` made by schema() does not combine with \`${settings.reviver ? 'reviver' : 'parseNumber'}\``,
    );
  }
  settings.callsUser = Boolean(settings.reviver || settings.parseNumber || settings.standard);
  if (settings.strict && settings.encoding !== 'utf-8') {
    throw new TypeError('The `strict` option allows only UTF-8, so it does not combine with `encoding`');
  }
  return settings;
}

/** The settings for `parse`'s second argument, which may be a reviver. */
export function parseSettings(options: unknown): Readonly<Settings> {
  if (typeof options === 'function') {
    refuseSchema(options);
    return readOptions({ reviver: options }, PARSE_OPTIONS, new Settings());
  }
  return typeof options === 'object' ? readOptions(options, PARSE_OPTIONS, new Settings()) : DEFAULTS;
}

/** Without those about the input, which has been read by the time there is a node. */
const VALUE_OPTIONS = new Map([...PARSE_OPTIONS].filter(([name]) => name !== 'encoding' && name !== 'maxBytes'));

/** The settings for reading a node: its document's, and over them the options. */
export function valueSettings(options: unknown, inherited: Readonly<Settings>): Readonly<Settings> {
  if (Object(options) !== options) return inherited;
  return readOptions(options, VALUE_OPTIONS, Object.assign(new Settings(), inherited));
}

export function refuseLazySchema({ program, standard }: Readonly<Settings>): void {
  if (program || standard)
    throw new TypeError("A lazy document takes no `schema`. Give it to a node's value() or get()");
}
