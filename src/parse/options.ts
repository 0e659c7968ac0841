import type { ImplementationName } from '../native/kernels.js';
import type { AnySchema } from '../schema/types.js';

/** A reviver's third argument. `source` is the text of a string, number or literal that is still as it was parsed. */
export interface ReviverContext {
  source?: string;
}

/** As in `JSON.parse`: called for each value, the innermost first. Returning `undefined` removes the value. */
export type Reviver = (this: Record<string, unknown>, key: string, value: unknown, context: ReviverContext) => unknown;

/** The options of everything that reads JSON text. */
export interface TextOptions {
  /** Accept only UTF-8, with no byte-order mark and no lone surrogates. */
  strict?: boolean | undefined;
  /** A `TextDecoder` label, `'utf-32le'` or `'utf-32be'`, for bytes that have no byte-order mark. */
  encoding?: string | undefined;
  /** How deep arrays and objects may nest: 1,024 by default, and at most 100,000. */
  maxDepth?: number | undefined;
  /** How large the input may be: by default and at most 4 GiB − 1. A string counts as its UTF-8. */
  maxBytes?: number | undefined;
  /** The kernel for this call. */
  implementation?: ImplementationName | 'auto' | undefined;
}

/** The options of `parse`. With none, it gives what `JSON.parse` gives. */
export interface ParseOptions extends TextOptions {
  /** What becomes of integers outside ±(2⁵³ − 1). By default they are rounded to a `'double'`. */
  bigInts?: 'double' | 'bigint' | 'string' | 'error' | undefined;
  /** Gets each number as it was written, and returns its value. Overrides `bigInts`. */
  parseNumber?: ((text: string) => unknown) | undefined;
  /** Which member counts when an object has a key twice. By default the `'last'`. */
  duplicateKeys?: 'last' | 'first' | 'error' | undefined;
  /** What becomes of `__proto__`, and of a `constructor` that holds `prototype`. By default they are own keys. */
  protoKeys?: 'keep' | 'remove' | 'error' | undefined;
  /** As in `JSON.parse`, and with `context.source` on every version of Node. */
  reviver?: Reviver | undefined;
  /** A `schema()`, checked during the parse, or a Standard Schema (Zod, Valibot, ArkType), checked after it. */
  schema?: AnySchema | undefined;
}
