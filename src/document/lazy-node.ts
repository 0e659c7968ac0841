import { inspect } from 'node:util';
import { valueSettings } from '../parse/settings.js';
import { compileQuery } from '../path/query.js';
import type { Document } from './document.js';
import type { JsonNode, ValueOptions } from './json-node.js';
import { pathTo, pointerTo } from './location.js';
import { follow } from './pointer.js';
import { Kind, NONE } from './tape.js';
import { type TypedArrayConstructor, toTypedArray } from './typed-array.js';
import { valueAt, valuesAt } from './values.js';
import { viewAt } from './view.js';

// By Kind.
const TYPES = ['number', 'string', 'null', 'boolean', 'boolean', 'array', 'object'] as const;

/** The one implementation of JsonNode, which has the documentation. */
export class LazyNode implements JsonNode {
  readonly #document: Document;
  readonly #node: number;

  constructor(document: Document, node: number) {
    this.#document = document;
    this.#node = node;
  }

  /** Whether the node's text can hold members that its value, under the options, does not. */
  static hidesMembers(node: LazyNode): boolean {
    const { firstKeyWins, removesProtoKeys } = node.#document.settings;
    return firstKeyWins || removesProtoKeys;
  }

  /** The node's value with each number made by `parseNumber`, and without the document's reviver. */
  static unrevived(node: LazyNode, parseNumber: (text: string) => unknown): unknown {
    const settings = valueSettings({ parseNumber }, node.#document.settings);
    return valueAt(node.#document, node.#node, Object.assign(settings, { reviver: undefined }));
  }

  get type(): JsonNode['type'] {
    return TYPES[this.#document.kind(this.#node)];
  }

  get length(): number {
    return this.#document.children(this.#node).length;
  }

  get pointer(): string {
    return pointerTo(this.#document, this.#node);
  }

  get path(): string {
    return pathTo(this.#document, this.#node);
  }

  get view(): unknown {
    return viewAt(this.#document, this.#node);
  }

  at(pointer: string | number): JsonNode | undefined {
    const node = follow(this.#document, this.#node, pointer);
    return node === NONE ? undefined : new LazyNode(this.#document, node);
  }

  get<T>(pointer: string | number, options?: ValueOptions): T | undefined {
    const settings = valueSettings(options, this.#document.settings);
    const node = follow(this.#document, this.#node, pointer);
    return node === NONE ? undefined : (valueAt(this.#document, node, settings) as T);
  }

  value<T>(options?: ValueOptions): T {
    return valueAt(this.#document, this.#node, valueSettings(options, this.#document.settings)) as T;
  }

  keys(): string[] {
    return this.#document.keysOf(this.#node);
  }

  *entries(): IterableIterator<[string, JsonNode]> {
    const children = this.#document.children(this.#node);
    for (let i = 0; i < children.length; i++)
      yield [this.#keyOf(children[i], i), new LazyNode(this.#document, children[i])];
  }

  *[Symbol.iterator](): IterableIterator<JsonNode> {
    for (const child of this.#document.children(this.#node)) yield new LazyNode(this.#document, child);
  }

  raw(): string {
    return this.#document.raw(this.#node);
  }

  toTypedArray<A>(kind: TypedArrayConstructor<A>): A {
    return toTypedArray(this.#document, this.#node, kind);
  }

  query<T>(path: string): T[] {
    return valuesAt(this.#document, this.#select(path)) as T[];
  }

  queryNodes(path: string): JsonNode[] {
    return this.#select(path).map((node) => new LazyNode(this.#document, node));
  }

  toJSON(): unknown {
    return this.value();
  }

  [inspect.custom](depth: number, options: object): string {
    return `JsonNode ${inspect(this.view, { ...options, depth })}`;
  }

  #keyOf(child: number, index: number): string {
    return this.#document.kind(this.#node) === Kind.Array ? String(index) : this.#document.keyOf(child);
  }

  #select(path: string): number[] {
    return compileQuery(path)(this.#document, this.#node);
  }
}
