import type { JsonNode } from '../document/json-node.js';
import type { JsonError } from '../errors/json-error.js';
import type { ParseOptions } from '../parse/options.js';
import type { AnySchema, Infer } from '../schema/types.js';

/** How far a stream has come. For a compressed file, the bytes are the file's own. */
export interface Progress {
  bytes: number;
  /** Known for a file, a Blob, a string and bytes. */
  totalBytes: number | undefined;
  /** All so far, those that were filtered out or skipped included. */
  records: number;
}

/** A record with its place in the stream. */
export interface Envelope<T> {
  value: T;
  /** From 0. Records that were filtered out or skipped count too. */
  index: number;
  /** Where it starts, counted as a `JsonError`'s. */
  offset: number;
  line: number;
}

/** The options of streams. They apply in the order `framing`, `path`, `where`, `schema`. */
export interface StreamOptions extends ParseOptions {
  /** `'auto'`: documents one after another, however they are laid out. `'lines'`: one on each line. */
  framing?: 'auto' | 'lines' | undefined;
  /** A JSONPath of names, indexes and wildcards, such as `$.rows[*]`. Each match is a record; the rest is never held. */
  path?: string | undefined;
  /** A JSONPath filter, such as `@.level == 'error'`. Records that fail it are never built. */
  where?: string | undefined;
  /** Yields `JsonNode`s. */
  lazy?: boolean | undefined;
  /** Yields each record in an {@link Envelope}. */
  envelope?: boolean | undefined;
  /** What a bad record does. A function gets the error and the record's text, and the record is skipped. */
  onError?: 'throw' | 'skip' | ((error: JsonError, text: string) => void) | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** The options of `parseAsync`. */
export interface AsyncOptions extends ParseOptions {
  /** Gives a `JsonNode`. */
  lazy?: boolean | undefined;
  signal?: AbortSignal | undefined;
}

/** Options under which a record is not a plain value. The overloads take their types from these. */
export type WithSchema<S extends AnySchema> = { schema: S };
export type Lazily = { lazy: true };
export type Enveloped = { envelope: true };

/** A function that reads records from an `In`, with its result typed by the options. */
export interface RecordFunction<In, Kind extends keyof Results<unknown>> {
  <S extends AnySchema>(
    input: In,
    options: StreamOptions & WithSchema<S> & Enveloped,
  ): Results<Envelope<Infer<S>>>[Kind];
  <S extends AnySchema>(input: In, options: StreamOptions & WithSchema<S>): Results<Infer<S>>[Kind];
  (input: In, options: StreamOptions & Lazily & Enveloped): Results<Envelope<JsonNode>>[Kind];
  (input: In, options: StreamOptions & Lazily): Results<JsonNode>[Kind];
  <T = unknown>(input: In, options: StreamOptions & Enveloped): Results<Envelope<T>>[Kind];
  <T = unknown>(input: In, options?: StreamOptions): Results<T>[Kind];
}

interface Results<T> {
  sync: Iterable<T>;
  async: RecordStream<T>;
}

/**
 * The records of a source, read once. Leaving a loop over it closes the source.
 *
 * @example
 * for await (const rows of parseStream(file('rows.ndjson')).batches()) await insert(rows);
 */
export interface RecordStream<T> extends AsyncIterable<T> {
  /** The same records in arrays, none of them empty. It saves an `await` for each record. */
  batches(): AsyncIterable<T[]>;
  toArray(): Promise<T[]>;
}
