import { errorOfLastCall } from '../errors/from-fault.js';
import { JsonError } from '../errors/json-error.js';
import type { Input } from '../input/bytes.js';
import { textOf } from '../input/text.js';
import { addon } from '../native/addon.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { build } from '../parse/build.js';
import type { ParseOptions } from '../parse/options.js';
import { parseSettings } from '../parse/settings.js';

function check(input: Input, options: unknown, explains: boolean): boolean {
  const settings = parseSettings(options);
  const text = textOf(input, settings);
  if (settings.standard) {
    build(text, settings);
    return true;
  }
  try {
    const argument = prepare(text, settings);
    if (addon.validate(argument)) return true;
    if (explains) throw errorOfLastCall(text, argument, settings);
    return false;
  } finally {
    release(sizeOf(text));
  }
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
