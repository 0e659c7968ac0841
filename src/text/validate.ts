import { errorOfLastCall } from '../errors/from-fault.js';
import { JsonError } from '../errors/json-error.js';
import type { Input } from '../input/bytes.js';
import { type Text, textOf } from '../input/text.js';
import { addon } from '../native/addon.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { build } from '../parse/build.js';
import type { ParseOptions } from '../parse/options.js';
import { parseSettings, type Settings } from '../parse/settings.js';

/** Whether the engine passes a text. If not, and it `explains`, the fault is returned in place of false. */
function scan(text: Text, settings: Readonly<Settings>, explains: boolean): boolean | JsonError {
  try {
    const argument = prepare(text, settings);
    return addon.validate(argument) || (explains && errorOfLastCall(text, argument, settings));
  } finally {
    release(sizeOf(text));
  }
}

/** @internal The first fault of syntax, rules or a `schema()`. */
export function faultIn(text: Text, settings: Readonly<Settings>): JsonError | undefined {
  const outcome = scan(text, settings, true);
  return typeof outcome === 'boolean' ? undefined : outcome;
}

function check(input: Input, options: unknown, explains: boolean): boolean {
  const settings = parseSettings(options);
  const text = textOf(input, settings);
  if (settings.standard) {
    build(text, settings);
    return true;
  }
  const outcome = scan(text, settings, explains);
  if (typeof outcome === 'boolean') return outcome;
  throw outcome;
}

/**
 * Throws the `JsonError` that `parse` would, but builds nothing. So it calls no `reviver` or `parseNumber`, and passes
 * a document that is too large to build. Only for a Standard Schema does it have to build the value.
 *
 * @example
 * validate(body, { duplicateKeys: 'error' });
 */
export function validate(input: Input, options?: ParseOptions): void;
export function validate(input: Input, index: number): void;
export function validate(input: Input, options?: unknown): void {
  check(input, options, true);
}

/**
 * Whether `validate` would pass.
 *
 * @example
 * isValid('[1, 2]'); // true
 * isValid('[1, 2,]'); // false
 */
export function isValid(input: Input, options?: ParseOptions): boolean;
export function isValid(input: Input, index: number): boolean;
export function isValid(input: Input, options?: unknown): boolean {
  try {
    return check(input, options, false);
  } catch (error) {
    if (error instanceof JsonError) return false;
    throw error;
  }
}
