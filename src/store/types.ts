import type { JsonNode } from '../document/json-node.js';
import type { AnySchema, Infer } from '../schema/types.js';
import type { Envelope, Enveloped, Lazily, RecordStream, StreamOptions, WithSchema } from '../stream/options.js';
import type { InputOptions } from '../tables/inputs/index.js';
import type { TableData } from '../tables/options.js';

/**
 * The options of `openStore`.
 *
 * @example
 * const options: StoreOptions = { readOnly: true };
 */
export interface StoreOptions {
  /** Takes no lock and writes nothing. Each read sees the appends that have been made by then. */
  readOnly?: boolean | undefined;
}

/**
 * What an index holds. It needs one of the two, and may have both.
 *
 * @example
 * const errorsByTag: IndexDefinition = { key: '$.tags[*]', where: "@.level == 'error'" };
 */
export interface IndexDefinition {
  /** A JSONPath. A record is found by each value that it matches. */
  key?: string | undefined;
  /** A JSONPath filter. Only records that pass are in the index. */
  where?: string | undefined;
}

/**
 * A JSON value to look up, compared as a filter's `==` does. An integer past ±(2⁵³−1) is a bigint.
 *
 * @example
 * const keys: IndexKey[] = [42, '42', 18446744073709551615n, null, [1, 2]];
 */
export type IndexKey = string | number | bigint | boolean | null | object;

/**
 * The options of `lookup`.
 *
 * @example
 * const options: LookupOptions = { key: 42, where: '@.ms > 500' };
 */
export interface LookupOptions extends StreamOptions {
  /** Needed if the index has a `key`, and refused if not. */
  key?: IndexKey | undefined;
}

/**
 * The options of `append`. Those of streams say what the records are, and what a bad one does.
 *
 * @example
 * const options: AppendOptions = { path: '$.events[*]', onError: 'skip' };
 */
export interface AppendOptions extends Omit<StreamOptions, 'lazy' | 'envelope'> {
  inputOptions?: InputOptions | undefined;
}

/**
 * What `append` did.
 *
 * @example
 * const { records, skipped }: AppendReport = await store.append(file('events.ndjson'), { onError: 'skip' });
 */
export interface AppendReport {
  /** How many were added. */
  records: number;
  /** The bad records that `onError` let pass. */
  skipped: number;
}

/**
 * An append-only log of JSON records, with indexes.
 *
 * @example
 * const store: Store = await openStore('events');
 */
export interface Store {
  /**
   * Adds all the records or none. They are on disk when it resolves. Appends take effect in the order of their calls.
   *
   * @example
   * await store.append([{ id: 1 }, { id: 2 }]);
   * await store.append(file('events.ndjson.gz'), { onError: 'skip' });
   */
  append(data: TableData, options?: AppendOptions): Promise<AppendReport>;

  /**
   * Adds an index, which covers earlier records too. If it is there already, it is checked and mended.
   *
   * @example
   * await store.defineIndex('byActor', { key: '$.actor.id' });
   */
  defineIndex(name: string, definition: IndexDefinition): Promise<void>;

  /**
   * Removes an index and its files.
   *
   * @example
   * await store.dropIndex('byActor');
   */
  dropIndex(name: string): Promise<void>;

  /**
   * The indexes, in the order in which they were defined.
   *
   * @example
   * store.indexes(); // [{ name: 'byActor', key: '$.actor.id' }]
   */
  indexes(): ({ name: string } & IndexDefinition)[];

  /**
   * The records of an index, or of one of its keys, in the order in which they were appended.
   *
   * @example
   * for await (const event of store.lookup('byActor', { key: 42 })) console.log(event);
   */
  lookup<S extends AnySchema>(
    name: string,
    options: LookupOptions & WithSchema<S> & Enveloped,
  ): RecordStream<Envelope<Infer<S>>>;
  lookup<S extends AnySchema>(name: string, options: LookupOptions & WithSchema<S>): RecordStream<Infer<S>>;
  lookup(name: string, options: LookupOptions & Lazily & Enveloped): RecordStream<Envelope<JsonNode>>;
  lookup(name: string, options: LookupOptions & Lazily): RecordStream<JsonNode>;
  lookup<T = unknown>(name: string, options: LookupOptions & Enveloped): RecordStream<Envelope<T>>;
  lookup<T = unknown>(name: string, options?: LookupOptions): RecordStream<T>;

  /**
   * Reads the whole log.
   *
   * @example
   * const slow = await store.scan({ where: '@.ms > 500' }).toArray();
   */
  scan<S extends AnySchema>(options: StreamOptions & WithSchema<S> & Enveloped): RecordStream<Envelope<Infer<S>>>;
  scan<S extends AnySchema>(options: StreamOptions & WithSchema<S>): RecordStream<Infer<S>>;
  scan(options: StreamOptions & Lazily & Enveloped): RecordStream<Envelope<JsonNode>>;
  scan(options: StreamOptions & Lazily): RecordStream<JsonNode>;
  scan<T = unknown>(options: StreamOptions & Enveloped): RecordStream<Envelope<T>>;
  scan<T = unknown>(options?: StreamOptions): RecordStream<T>;

  /**
   * Waits for the changes that are under way, and lets go of the lock. Streams that exist can still be read.
   *
   * @example
   * await store.close();
   */
  close(): Promise<void>;
}
