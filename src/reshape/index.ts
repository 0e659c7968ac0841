import { type Bytes, type Input, kindOf } from '../input/bytes.js';
import { Mode } from '../native/reshaper.js';
import type { Source } from '../stream/source.js';
import { reshapeDocument } from './document.js';
import { reshapeItems } from './many.js';
import type { ReshapeMode, ReshapeOptions, ReshapeStreamOptions } from './options.js';
import { documentJob, modeOf, streamJob } from './settings.js';
import { reshapeRecords } from './stream.js';

export type { ReshapeMode, ReshapeOptions, ReshapeStreamOptions };

/**
 * Turns nesting into one object whose keys are paths. Keys are escaped so that `unflatten` gives the data back.
 * JSON text gives text, bytes give a `Buffer`, and an object or array gives a new value.
 *
 * @example
 * flatten({ user: { name: 'Ada', tags: ['a'] } }); // { 'user.name': 'Ada', 'user.tags.0': 'a' }
 * flatten('{"a": {"b": 1.10}}', { separator: '_' }); // '{"a_b":1.10}'
 */
export function flatten(data: string, options?: ReshapeOptions | number): string;
export function flatten(data: Bytes, options?: ReshapeOptions | number): Buffer;
export function flatten(data: Input, options?: ReshapeOptions | number): string | Buffer;
export function flatten<T = Record<string, unknown>>(data: object, options?: ReshapeOptions | number): T;
export function flatten(data: unknown, options?: ReshapeOptions | number): unknown;
export function flatten(data: unknown, options?: unknown): unknown {
  return reshapeDocument(data, documentJob(Mode.Flatten, options));
}

/**
 * Turns keys that are paths into nesting, in every object of the data. The result is of the same kind as `data`.
 *
 * @example
 * unflatten({ 'user.name': 'Ada', 'user.tags.0': 'a' }); // { user: { name: 'Ada', tags: ['a'] } }
 */
export function unflatten(data: string, options?: ReshapeOptions | number): string;
export function unflatten(data: Bytes, options?: ReshapeOptions | number): Buffer;
export function unflatten(data: Input, options?: ReshapeOptions | number): string | Buffer;
export function unflatten<T = unknown>(data: object, options?: ReshapeOptions | number): T;
export function unflatten(data: unknown, options?: ReshapeOptions | number): unknown;
export function unflatten(data: unknown, options?: unknown): unknown {
  return reshapeDocument(data, documentJob(Mode.Unflatten, options));
}

/**
 * Applies the options, and keeps the nesting. The result is of the same kind as `data`.
 *
 * @example
 * clean({ ID: '7', note: null }, { lowercaseKeys: true, convertTypes: true, removeNulls: true }); // { id: 7 }
 */
export function clean(data: string, options?: ReshapeOptions | number): string;
export function clean(data: Bytes, options?: ReshapeOptions | number): Buffer;
export function clean(data: Input, options?: ReshapeOptions | number): string | Buffer;
export function clean<T = unknown>(data: object, options?: ReshapeOptions | number): T;
export function clean(data: unknown, options?: ReshapeOptions | number): unknown;
export function clean(data: unknown, options?: unknown): unknown {
  return reshapeDocument(data, documentJob(Mode.Clean, options));
}

/**
 * Reshapes each record of a source of any size, on several threads. It yields NDJSON, in order and in whole lines.
 *
 * @example
 * await pipeline(reshapeStream(file('events.ndjson.gz'), 'flatten'), createWriteStream('flat.ndjson'));
 */
export function reshapeStream(
  source: Source,
  mode: ReshapeMode,
  options?: ReshapeStreamOptions,
): AsyncIterable<Buffer> {
  return reshapeRecords(source, streamJob(modeOf(mode), options));
}

/**
 * Reshapes each item, on several threads. Each result is of the same kind as its item, and an error names the first
 * bad item. Leave the items unchanged until the promise settles.
 *
 * @example
 * await reshapeMany(['{"a": {"b": 1}}', { c: [2] }], 'flatten'); // ['{"a.b":1}', { 'c.0': 2 }]
 */
export function reshapeMany(items: readonly string[], mode: ReshapeMode, options?: ReshapeOptions): Promise<string[]>;
export function reshapeMany(items: readonly Bytes[], mode: ReshapeMode, options?: ReshapeOptions): Promise<Buffer[]>;
export function reshapeMany(items: readonly unknown[], mode: ReshapeMode, options?: ReshapeOptions): Promise<unknown[]>;
export async function reshapeMany(items: readonly unknown[], mode: ReshapeMode, options?: unknown): Promise<unknown[]> {
  if (!Array.isArray(items)) throw new TypeError(`The items must be an array, but they are ${kindOf(items)}`);
  return reshapeItems(items, documentJob(modeOf(mode), options));
}
