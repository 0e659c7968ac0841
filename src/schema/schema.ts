import { escapeToken, shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import type { Program } from '../native/shapes.js';
import { Accepts, type Field, programOf, type Type } from './program.js';
import type { Described, Description } from './types.js';

declare const output: unique symbol;

/** What `schema` returns. Pass it as the `schema` option, and get its type with `Infer`. */
export class Schema<T> {
  declare readonly [output]: T;
  #program: Program | undefined;

  /** @internal */
  readonly type: Type;

  /** @internal */
  constructor(type: Type) {
    this.type = type;
  }

  /** @internal */
  get program(): Program {
    this.#program ??= programOf(this.type);
    return this.#program;
  }
}

const plain = (accepts: number, inner?: Type): Type => ({ accepts, inner, fields: undefined });

const SCALARS = new Map<unknown, Type>([
  ['string', plain(Accepts.String)],
  ['number', plain(Accepts.Number)],
  ['boolean', plain(Accepts.Boolean)],
  ['bigint', plain(Accepts.BigInt)],
  ['unknown', plain(Accepts.Unknown)],
  ['raw', plain(Accepts.Raw)],
]);

const MOST_DEPTH = 512;

function badSchema(pointer: string, problem: string): TypeError {
  return new TypeError(`Bad schema${pointer && ` at ${shortened(pointer)}`}: ${problem}`);
}

function fieldsOf(description: object, pointer: string, depth: number): Field[] {
  const names = new Set<string>();
  return Object.entries(description).map(([key, value]) => {
    const isRequired = !key.endsWith('?') || key.endsWith('\\?');
    const name = (isRequired ? key : key.slice(0, -1)).replace(/\\\?$/, '?');
    const here = `${pointer}/${escapeToken(name)}`;
    if (names.has(name)) throw badSchema(here, 'the field is listed twice');
    names.add(name);
    return { name, isRequired, type: typeOf(value, here, depth + 1) };
  });
}

function typeOf(description: unknown, pointer = '', depth = 0): Type {
  if (description instanceof Schema) return description.type;
  const scalar = SCALARS.get(description);
  if (scalar) return scalar;
  if (depth > MOST_DEPTH) throw badSchema(pointer, `it nests more than ${MOST_DEPTH} deep, or holds itself`);
  if (Array.isArray(description)) {
    if (description.length !== 1)
      throw badSchema(pointer, "an array holds one type, that of its items, as in ['string']");
    return plain(Accepts.Array, typeOf(description[0], `${pointer}/0`, depth + 1));
  }
  if (Object(description) === description && '~standard' in (description as object)) {
    throw badSchema(pointer, 'a Standard Schema cannot be part of one. Pass it as the `schema` option itself');
  }
  if (kindOf(description) === 'an object') {
    return { accepts: Accepts.Shape, inner: undefined, fields: fieldsOf(description as object, pointer, depth) };
  }
  const found = typeof description === 'string' ? `'${shortened(description, 40)}'` : kindOf(description);
  const names = [...SCALARS.keys()].map((name) => `'${name}'`).join(', ');
  throw badSchema(pointer, `${found} is not a type. Use ${names}, [type] or { key: type }`);
}

/**
 * Describes the part of a document that you need. Parsing with it checks those fields and gives them types. All others
 * are validated but never built, which makes it several times faster again than `parse` alone.
 *
 * A key that ends in `?` may be absent; one that really ends in `?` is written `\?`. `'unknown'` is any value, built in
 * full, and `'raw'` is any value's JSON text.
 *
 * @example
 * const Order = schema({ id: 'bigint', 'note?': 'string', items: [{ sku: 'string', qty: 'number' }] });
 * const order = parse(bytes, { schema: Order }); // order.items[0].qty is a number
 */
export function schema<const D extends Description>(description: D): Schema<Described<D>> {
  return new Schema(typeOf(description));
}

/**
 * The same type, or `null`.
 *
 * @example
 * schema({ coupon: schema.nullable('string') });
 */
schema.nullable = <const D extends Description>(description: D): Schema<Described<D> | null> => {
  const type = typeOf(description);
  return new Schema({ ...type, accepts: type.accepts | Accepts.Null });
};

/**
 * A dictionary: an object with any keys, whose values all have one type.
 *
 * @example
 * schema({ stock: schema.record('number') });
 */
schema.record = <const D extends Description>(description: D): Schema<Record<string, Described<D>>> =>
  new Schema(plain(Accepts.Record, typeOf(description)));
