import type { ParseOptions } from '../parse/options.js';
import type { AnySchema, Infer } from '../schema/types.js';
import type { TypedArrayConstructor } from './typed-array.js';
import type { DeepReadonly } from './view.js';

/** The options of reading a node's value. Those that are not given are `parseLazy`'s. */
export type ValueOptions = Omit<ParseOptions, 'encoding' | 'maxBytes'>;

/**
 * A value in a document that has been validated but not built. It stays right for as long as you hold it, and keeps
 * its document alive; there is nothing to close. Iterating gives an array's items or an object's values.
 *
 * @example
 * const doc = parseLazy(bytes);
 * for (const status of doc.at('/statuses') ?? []) console.log(status.get('/user/name'));
 */
// biome-ignore lint/suspicious/noExplicitAny: with no type given, `view.a[0].b` has to compile
export interface JsonNode<V = any> extends Iterable<JsonNode> {
  readonly type: 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';
  /** The number of members or items; 0 for a scalar. */
  readonly length: number;
  /** Its RFC 6901 pointer from the document's root. */
  readonly pointer: string;
  /** Its RFC 9535 normalized path from the document's root. */
  readonly path: string;
  /** A read-only proxy that builds only what is read: `view.statuses[0].user.name`. For a scalar, its value. */
  readonly view: DeepReadonly<V>;
  /** The node at an RFC 6901 pointer from this one, or at an array's index (-1 is the last). */
  at(pointer: string | number): JsonNode | undefined;
  /** The value of `at(pointer)`, or `undefined` if there is none. */
  get<S extends AnySchema>(pointer: string | number, options: ValueOptions & { schema: S }): Infer<S> | undefined;
  get<T = unknown>(pointer: string | number, options?: ValueOptions): T | undefined;
  /** What `parse` would give for this node's text. */
  value<S extends AnySchema>(options: ValueOptions & { schema: S }): Infer<S>;
  value<T = unknown>(options?: ValueOptions): T;
  /** An object's keys, or an array's indexes, as `Object.keys` would list them. */
  keys(): string[];
  entries(): IterableIterator<[string, JsonNode]>;
  /** Its text, as it was written. */
  raw(): string;
  /** An array's numbers, with nested arrays flattened. Throws `WRONG_TYPE` for an integer kind that cannot hold one. */
  toTypedArray<A>(kind: TypedArrayConstructor<A>): A;
  /** The values that an RFC 9535 JSONPath selects, with this node as `$`. */
  query<T = unknown>(path: string): T[];
  queryNodes(path: string): JsonNode[];
  toJSON(): unknown;
}
