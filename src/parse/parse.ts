import { JsonError } from '../errors/json-error.js';
import type { Input } from '../input/bytes.js';
import { textOf } from '../input/text.js';
import type { AnySchema, Infer } from '../schema/types.js';
import { build } from './build.js';
import type { ParseOptions, Reviver } from './options.js';
import { parseSettings } from './settings.js';

/** What `tryParse` returns. */
export type ParseResult<T> = { ok: true; value: T } | { ok: false; error: JsonError };

/**
 * Parses JSON from bytes or a string. With no options, the result is exactly that of `JSON.parse`. Bytes are fastest:
 * pass the `Buffer`, and do not call `toString` first.
 *
 * @throws {JsonError} for the first fault in the text.
 * @example
 * const config = parse<Config>(await readFile('config.json'));
 * parse('{"id": 18446744073709551617}', { bigInts: 'bigint' }); // { id: 18446744073709551617n }
 */
export function parse<S extends AnySchema>(input: Input, options: ParseOptions & { schema: S }): Infer<S>;
export function parse<T = unknown>(input: Input, options?: ParseOptions | Reviver): T;
export function parse<T = unknown>(input: Input, index: number): T;
export function parse(input: Input, options?: unknown): unknown {
  const settings = parseSettings(options);
  return build(textOf(input, settings), settings);
}

/**
 * Like `parse`, but it returns a `JsonError` instead of throwing it. Any other error is still thrown.
 *
 * @example
 * const result = tryParse(body);
 * if (!result.ok) return reply.code(400).send(result.error.message);
 */
export function tryParse<S extends AnySchema>(
  input: Input,
  options: ParseOptions & { schema: S },
): ParseResult<Infer<S>>;
export function tryParse<T = unknown>(input: Input, options?: ParseOptions | Reviver): ParseResult<T>;
export function tryParse<T = unknown>(input: Input, index: number): ParseResult<T>;
export function tryParse(input: Input, options?: unknown): ParseResult<unknown> {
  try {
    return { ok: true, value: parse(input, options as ParseOptions) };
  } catch (error) {
    if (error instanceof JsonError) return { ok: false, error };
    throw error;
  }
}
