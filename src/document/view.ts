// A proxy that makes a node look like the read-only value it stands for.
import { inspect } from 'node:util';
import { heapBudget } from '../native/room.js';
import type { Document } from './document.js';
import { arrayIndexOf, Key } from './key.js';
import { Kind, NONE } from './tape.js';
import { valueAt } from './values.js';

/** `T`, with nothing in it writable. */
export type DeepReadonly<T> = 0 extends 1 & T
  ? T
  : T extends object
    ? { readonly [K in keyof T]: DeepReadonly<T[K]> }
    : T;

// `console.log` looks past a proxy at its target, and then calls this with the proxy.
function shallowCopy(this: object): object {
  return Array.isArray(this) ? [...this] : { ...this };
}

class ArrayTarget extends Array {}
class ObjectTarget {}
for (const { prototype } of [ArrayTarget, ObjectTarget]) {
  Object.defineProperty(prototype, inspect.custom, { value: shallowCopy });
}

function refuse(): never {
  throw new TypeError('A view is read-only. For a copy that you can change, use value()');
}

/** V8 copies the keys that a proxy gives, and puts them in a table to look for duplicates. */
const CHECKED_KEY_BYTES = 80;

class View implements ProxyHandler<object> {
  private readonly isArray: boolean;

  constructor(
    private readonly document: Document,
    private readonly node: number,
  ) {
    this.isArray = document.kind(node) === Kind.Array;
  }

  private child(key: string | symbol): number {
    if (typeof key === 'symbol') return NONE;
    if (!this.isArray) return this.document.member(this.node, new Key(key));
    const index = arrayIndexOf(key);
    return index < 0 ? NONE : this.document.item(this.node, index);
  }

  getPrototypeOf(): object {
    return this.isArray ? Array.prototype : Object.prototype;
  }

  get(_: object, key: string | symbol, receiver: unknown): unknown {
    if (this.isArray && key === 'length') return this.document.children(this.node).length;
    const child = this.child(key);
    return child === NONE ? Reflect.get(this.getPrototypeOf(), key, receiver) : viewAt(this.document, child);
  }

  has(_: object, key: string | symbol): boolean {
    return this.child(key) !== NONE || key in this.getPrototypeOf();
  }

  ownKeys(): string[] {
    const keys = this.document.keysOf(this.node, CHECKED_KEY_BYTES);
    if (this.isArray) keys.push('length');
    return keys;
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    // A proxy must describe `length` as its target has it.
    if (this.isArray && key === 'length') return { value: this.get(target, key, undefined), writable: true };
    const child = this.child(key);
    return child === NONE ? undefined : { value: viewAt(this.document, child), enumerable: true, configurable: true };
  }

  set(): never {
    refuse();
  }

  defineProperty(): never {
    refuse();
  }

  deleteProperty(): never {
    refuse();
  }

  setPrototypeOf(): never {
    refuse();
  }

  preventExtensions(): never {
    refuse();
  }
}

/** A Map holds at most 2^24 entries, and a walk over a huge document should not keep a proxy for all of it. */
const MOST_VIEWS = 1 << 20;

/** In a small heap there are fewer: each takes about 200 bytes, and all may have an eighth of it. */
const HEAP_PER_VIEW = 1600;
const FEW_VIEWS = 1 << 12;

const areTooMany = (views: number): boolean =>
  views >= FEW_VIEWS && views >= Math.min(MOST_VIEWS, heapBudget() / HEAP_PER_VIEW);

/** The proxy for a container, or a scalar's value. */
export function viewAt(document: Document, node: number): unknown {
  const kind = document.kind(node);
  if (kind < Kind.Array) return valueAt(document, node, document.settings);
  document.views ??= new Map();
  let view = document.views.get(node);
  if (!view) {
    view = new Proxy(kind === Kind.Array ? new ArrayTarget() : new ObjectTarget(), new View(document, node));
    if (areTooMany(document.views.size)) document.views.clear();
    document.views.set(node, view);
  }
  return view;
}
