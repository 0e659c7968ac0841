// SerializeJSONProperty of ECMA-262, with bigints. JSON.stringify cannot be taught them before Node 21, and trying it
// first would run getters and `toJSON` twice.
import { types } from 'node:util';
import { LazyNode } from '../document/lazy-node.js';
import { prettify } from './format.js';

type Holder = Record<string, unknown>;

/** As in `JSON.stringify`: a function that may replace each value, or the list of keys to keep. */
export type Replacer = ((this: Holder, key: string, value: unknown) => unknown) | readonly (string | number)[];

const isRawJson = (JSON as { isRawJSON?: (value: unknown) => boolean }).isRawJSON;

const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;
const quote = (text: string): string => (NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`);

/** A number of a node, as it was written. */
class Digits {
  constructor(readonly text: string) {}
}

function unboxed(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  if (Object.getPrototypeOf(value) === Object.prototype || !types.isBoxedPrimitive(value)) return value;
  if (types.isNumberObject(value)) return Number(value);
  if (types.isStringObject(value)) return String(value);
  if (types.isBooleanObject(value)) return Boolean.prototype.valueOf.call(value);
  return types.isSymbolObject(value) ? value : BigInt.prototype.valueOf.call(value);
}

function gapOf(space: unknown): string {
  const value = unboxed(space);
  if (typeof value === 'number') return ' '.repeat(Math.min(10, Math.max(0, value)));
  return typeof value === 'string' ? value.slice(0, 10) : '';
}

class Serializer {
  private readonly replace: Extract<Replacer, CallableFunction> | undefined;
  private readonly kept: string[] | undefined;
  private readonly open = new Set<object>();

  constructor(
    replacer: unknown,
    private readonly gap: string,
  ) {
    this.replace = typeof replacer === 'function' ? (replacer as never) : undefined;
    if (Array.isArray(replacer)) {
      const keys = replacer.map(unboxed).filter((key) => typeof key === 'string' || typeof key === 'number');
      this.kept = [...new Set(keys.map(String))];
    }
  }

  /** `margin` is the line break and indentation of the value's own level, or nothing. */
  property(holder: Holder, key: string | number, margin: string): string | undefined {
    let value = holder[key];
    if (value instanceof LazyNode && !this.replace) {
      if (!this.kept && !LazyNode.hidesMembers(value) && /^[ \t]*$/.test(this.gap)) {
        // Raw, a lone surrogate would become U+FFFD once the result is written out.
        const text = value.raw().replace(/\p{Cs}/gu, (unit) => quote(unit).slice(1, -1));
        return prettify(text, { indent: this.gap, maxDepth: 100_000 }).replaceAll('\n', margin);
      }
      value = LazyNode.unrevived(value, (text) => new Digits(text));
    } else if (
      (typeof value === 'object' && value !== null) ||
      typeof value === 'function' ||
      typeof value === 'bigint'
    ) {
      const { toJSON } = value as { toJSON?: unknown };
      if (typeof toJSON === 'function') value = toJSON.call(value, String(key));
    }
    if (this.replace) value = this.replace.call(holder, String(key), value);
    value = unboxed(value);
    switch (typeof value) {
      case 'string':
        return quote(value);
      case 'number':
        return Number.isFinite(value) ? String(value) : 'null';
      case 'bigint':
      case 'boolean':
        return String(value);
      case 'object':
        if (value === null) return 'null';
        if (value instanceof Digits) return value.text;
        if (value instanceof LazyNode) return new Serializer(this.kept, this.gap).property({ value }, 'value', margin);
        return isRawJson?.(value) ? (value as { rawJSON: string }).rawJSON : this.container(value as Holder, margin);
      default:
        return undefined;
    }
  }

  private container(value: Holder, margin: string): string {
    if (this.open.has(value)) throw new TypeError('Converting circular structure to JSON');
    this.open.add(value);
    const inner = margin + this.gap;
    const isArray = Array.isArray(value);
    let text = '';
    let separator = inner;
    if (isArray) {
      for (let index = 0, { length } = value; index < length; index++) {
        text += separator + (this.property(value, index, inner) ?? 'null');
        separator = `,${inner}`;
      }
    } else {
      const colon = this.gap ? ': ' : ':';
      for (const key of this.kept ?? Object.keys(value)) {
        const member = this.property(value, key, inner);
        if (member === undefined) continue;
        text += separator + quote(key) + colon + member;
        separator = `,${inner}`;
      }
    }
    this.open.delete(value);
    if (text !== '') text += margin;
    return isArray ? `[${text}]` : `{${text}}`;
  }
}

/**
 * `JSON.stringify`, but a bigint is written as its digits, and a `JsonNode` with its numbers as they were written.
 * It is not faster: use it when you need those.
 *
 * @example
 * stringify({ id: 18446744073709551617n }); // '{"id":18446744073709551617}'
 */
export function stringify(value: unknown, replacer?: Replacer | null, space?: string | number): string | undefined {
  const gap = gapOf(space);
  return new Serializer(replacer, gap).property({ '': value }, '', gap && '\n');
}
