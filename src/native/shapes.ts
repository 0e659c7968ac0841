// Builds the objects that a schema describes. Their keys are the schema's, in its order.
import { blankValues } from './arrays.js';
import { Layout } from './layouts.js';
import { words } from './memory.js';
import { buildObject, type KeyPolicy, MOST_FAST_MEMBERS } from './objects.js';
import { type Builder, buildFrom, valuesAt } from './records.js';
import type { Places } from './slots.js';

const ALL_FIELDS = -1;
const NUMBERED_FIELDS = -2;

const MOST_VARIANTS = 256;

/** A shape with more fields than this numbers them, unless it has them all. */
const MOST_MASKED_FIELDS = 30;

/** A schema as the engine takes it. native/core/schema.h has the format of the words. */
export interface Program {
  readonly words: Uint32Array;
  readonly shapes: readonly Shape[];
  /** The name of the field at each place in the words. */
  readonly fieldNames: ReadonlyMap<number, string>;
}

/** A shape with some choice of its optional fields. */
class Variant extends Layout {
  builder: Builder | undefined = undefined;
}

export class Shape {
  private readonly whole: Variant;
  private readonly variants = new Map<number, Variant>();

  constructor(readonly keys: readonly string[]) {
    this.whole = new Variant(keys);
  }

  /** `at` is where the record says which fields it has, and `length` words follow. */
  build(at: number, length: number, places: Places, policy: KeyPolicy): object {
    const mask = words[at];
    if (mask === NUMBERED_FIELDS) return this.buildNumbered(valuesAt(at + 1, length, places), policy);
    const variant = this.variantOf(mask);
    variant.builder ??= variant.use();
    return variant.builder ? variant.builder(at + 1, places) : variant.build(at + 1, places, policy);
  }

  /** From field number, value, field number, value… */
  buildNumbered(items: unknown[], policy: KeyPolicy): object {
    const values = blankValues(this.keys.length);
    let mask = 0;
    for (let at = 0; at < items.length; at += 2) {
      values[items[at] as number] = items[at + 1];
      mask |= 1 << (items[at] as number);
    }
    const present = values.filter((value) => value !== undefined);
    const hasAll = present.length === values.length;
    if (values.length <= (hasAll ? MOST_FAST_MEMBERS : MOST_MASKED_FIELDS)) {
      const { builder } = this.variantOf(hasAll ? ALL_FIELDS : mask);
      if (builder) return buildFrom(builder, present);
    }
    const keys = this.keys.filter((_, number) => values[number] !== undefined);
    return buildObject(keys, present, policy, false);
  }

  private variantOf(mask: number): Variant {
    if (mask === ALL_FIELDS) return this.whole;
    let variant = this.variants.get(mask);
    if (variant) return variant;
    variant = new Variant(this.keys.filter((_, number) => (mask >> number) & 1));
    if (this.variants.size < MOST_VARIANTS) this.variants.set(mask, variant);
    return variant;
  }
}
