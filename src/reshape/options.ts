import type { TextOptions } from '../parse/options.js';
import type { StreamOptions } from '../stream/options.js';

/**
 * What `reshapeStream` and `reshapeMany` do to each document.
 *
 * @example
 * const mode: ReshapeMode = 'flatten';
 */
export type ReshapeMode = 'flatten' | 'unflatten' | 'clean';

/** A pattern and what replaces it. A string is replaced everywhere, literally; a `RegExp` as `String.replace` does. */
export type Replacement = readonly [pattern: string | RegExp, replacement: string];

/** The kinds of strings to convert. If any kind is `true`, the others are off; otherwise all are on but the `false`. */
export interface Conversions {
  /** An ISO 8601 time with an offset becomes the same instant in UTC. */
  dates?: boolean | undefined;
  /** `null`, `nil`, `none` and `n/a`, in any case. */
  nulls?: boolean | undefined;
  /** `true`, `yes`, `on`, `y` and their opposites, in any case. */
  booleans?: boolean | undefined;
  /** Such as `-10`, `1.234,56`, `$5`, `12.5%` and `2.5M`. */
  numbers?: boolean | undefined;
  /** The decimal mark. Without it, `1,234` stays a string. */
  decimal?: '.' | ',' | undefined;
}

/**
 * The options of every mode. They apply in this order: `replaceKeys`, `lowercaseKeys`, `replaceValues`,
 * `convertTypes`, the four removals, `collisions`.
 *
 * @example
 * const options: ReshapeOptions = { separator: '_', lowercaseKeys: true, removeNulls: true };
 */
export interface ReshapeOptions extends TextOptions {
  /** Between the parts of a flat key; `'.'` by default. It cannot hold a backslash, a digit or `e`. */
  separator?: string | undefined;
  /** With `false`, keys are joined and split as they are, which may not round-trip. */
  escapeKeys?: boolean | undefined;
  /** Applied in order to each key, at every depth; never to an index. */
  replaceKeys?: readonly Replacement[] | undefined;
  lowercaseKeys?: boolean | undefined;
  /** Applied in order to each string. */
  replaceValues?: readonly Replacement[] | undefined;
  /** Turns strings into what they spell, where that is safe. */
  convertTypes?: boolean | Conversions | undefined;
  removeNulls?: boolean | undefined;
  removeEmptyStrings?: boolean | undefined;
  /** Also those that other removals leave empty. The root stays. */
  removeEmptyObjects?: boolean | undefined;
  /** Also those that other removals leave empty. The root stays. */
  removeEmptyArrays?: boolean | undefined;
  /** When two keys become one: throw (the default), put the values in an array, or keep the last. */
  collisions?: 'error' | 'collect' | 'last' | undefined;
  /** For `unflatten`: the highest index of an array with gaps, and the most gaps in a document. 100,000 by default. */
  maxArrayIndex?: number | undefined;
  /** How many threads share a batch or a stream; by default the cores, up to 4. With 1, only the caller's works. */
  threads?: number | undefined;
}

/**
 * The options of `reshapeStream`. Those that find the records are as in `parseStream`.
 *
 * @example
 * const options: ReshapeStreamOptions = { path: '$.rows[*]', removeNulls: true, onError: 'skip' };
 */
export interface ReshapeStreamOptions
  extends ReshapeOptions,
    Pick<StreamOptions, 'framing' | 'path' | 'onError' | 'signal' | 'onProgress'> {}
