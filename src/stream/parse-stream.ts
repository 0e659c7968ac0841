// The public face of streams.
import type { Transform } from 'node:stream';
import type { JsonNode } from '../document/json-node.js';
import { type Input, kindOf, viewOf } from '../input/bytes.js';
import type { AnySchema, Infer } from '../schema/types.js';
import type { AsyncOptions, RecordFunction, StreamOptions } from './options.js';
import { Pump } from './pump.js';
import { readSync } from './read-sync.js';
import { Records } from './record-stream.js';
import { asyncSettings, streamSettings } from './settings.js';
import type { Source } from './source.js';
import { createTransform } from './transform.js';

/**
 * The records of a text that is all at hand: NDJSON, documents one after another, or the matches of `path`.
 * They are built as you iterate, once.
 *
 * @example
 * [...parseMany('{"a": 1}\n{"a": 2}\n')]; // [{ a: 1 }, { a: 2 }]
 */
export const parseMany = function parseMany(input: Input, options?: StreamOptions) {
  const settings = streamSettings(options);
  const text = typeof input === 'string' ? input : viewOf(input);
  if (text !== undefined) return readSync(text, settings);
  throw new TypeError(
    `The input must be a string or bytes, but it is ${kindOf(input)}. parseStream takes other sources`,
  );
} as RecordFunction<Input, 'sync'>;

/**
 * The records of a source of any size, in constant memory. Every good record before a fault is delivered before the
 * error.
 *
 * @example
 * for await (const event of parseStream(file('log.ndjson.gz'), { where: "@.level == 'error'" })) console.log(event);
 * for await (const row of parseStream(response.body, { path: '$.rows[*]' })) console.log(row);
 */
export const parseStream = function parseStream(source: Source, options?: StreamOptions) {
  const settings = streamSettings(options);
  return new Records(new Pump(source, settings), settings.signal);
} as RecordFunction<Source, 'async'>;

/**
 * `parseStream` as a Node `Transform`: bytes in, records out. An object stream cannot carry `null`, so such a record is
 * an error unless you pass `envelope: true`.
 *
 * @example
 * await pipeline(createReadStream('log.ndjson'), createParseStream({ onError: 'skip' }), destination);
 */
export function createParseStream(options?: StreamOptions): Transform {
  return createTransform(streamSettings(options));
}

/**
 * `parse` for any source, without holding up the event loop: the text is read on another thread, and its value is
 * built a few milliseconds at a time. Leave a buffer unchanged until the promise settles.
 *
 * @example
 * const body = await parseAsync(request, { maxBytes: 50_000_000 });
 * const doc = await parseAsync(file('big.json'), { lazy: true });
 */
export function parseAsync<S extends AnySchema>(
  source: Source,
  options: AsyncOptions & { schema: S },
): Promise<Infer<S>>;
export function parseAsync(source: Source, options: AsyncOptions & { lazy: true }): Promise<JsonNode>;
export function parseAsync<T = unknown>(source: Source, options?: AsyncOptions): Promise<T>;
export async function parseAsync(source: Source, options?: AsyncOptions): Promise<unknown> {
  const pump = new Pump(source, asyncSettings(options));
  const [value] = (await pump.next()) as unknown[];
  await pump.next();
  return value;
}
