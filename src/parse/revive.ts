// InternalizeJSONProperty of ECMA-262, with source text access. It keeps its own stack, so any depth is safe.
import { define } from '../native/objects.js';
import type { Reviver } from './options.js';

type Holder = Record<string, unknown>;

/** A value as it was parsed. The reviver may have changed it by the time it is visited. */
interface Original {
  readonly value: unknown;
  /** The text of a scalar, or an array or object of its children's `Original`s. */
  readonly source: string | Holder;
}

interface Visit {
  readonly outer: Visit | undefined;
  readonly holder: Holder;
  readonly key: string;
  readonly value: unknown;
  readonly source: string | Holder | undefined;
  /** Undefined for an array, and for a value with no children. */
  readonly keys: string[] | undefined;
  readonly count: number;
  next: number;
}

/** Pairs each value with its source, turning `sources` into the tree of `Original`s. */
function pairUp(value: unknown, sources: unknown): Original {
  const root = { value, source: sources as Original['source'] };
  type Pending = { readonly original: Original; readonly rest: Pending } | undefined;
  for (let pending: Pending = { original: root, rest: undefined }; pending; ) {
    const { value, source }: Original = pending.original;
    pending = pending.rest;
    if (typeof source === 'string') continue;
    for (const key of Array.isArray(source) ? source.keys() : Object.keys(source)) {
      const original = { value: (value as Holder | undefined)?.[key], source: source[key] as Original['source'] };
      source[key] = original;
      if (typeof original.source !== 'string') pending = { original, rest: pending };
    }
  }
  return root;
}

function visit(outer: Visit | undefined, holder: Holder, key: string, original: Original | undefined): Visit {
  const value = holder[key];
  const source = original && Object.is(original.value, value) ? original.source : undefined;
  // What `parseNumber` made of a number is one value, even if it is an object.
  const hasChildren = typeof source !== 'string' && Object(value) === value;
  const keys = hasChildren && !Array.isArray(value) ? Object.keys(value as object) : undefined;
  const count = hasChildren ? (keys ?? (value as unknown[])).length : 0;
  return { outer, holder, key, value, source, keys, count, next: 0 };
}

/** `sources` has the shape of `value`, with the text of each scalar in its place. It is used up. */
export function revive(value: unknown, sources: unknown, reviver: Reviver): unknown {
  let at = visit(undefined, { '': value }, '', pairUp(value, sources));
  for (;;) {
    const { source } = at;
    if (at.next < at.count) {
      const key = at.keys ? at.keys[at.next] : String(at.next);
      at.next++;
      const original = typeof source === 'object' && Object.hasOwn(source, key) ? (source[key] as Original) : undefined;
      at = visit(at, at.value as Holder, key, original);
      continue;
    }
    const result = Reflect.apply(reviver, at.holder, [at.key, at.value, typeof source === 'string' ? { source } : {}]);
    if (!at.outer) return result;
    if (result === undefined) Reflect.deleteProperty(at.holder, at.key);
    else define(at.holder, at.key, result);
    at = at.outer;
  }
}
