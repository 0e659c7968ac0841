// Builds the objects that a schema describes. Their keys are the schema's, in its order.
import { blankValues } from './arrays.js';
import { compile } from './compile.js';
import { Layout, type LayoutTable } from './layouts.js';
import * as memory from './memory.js';
import { type Builder, valuesAt } from './records.js';

const { words } = memory;

const ALL_FIELDS = -1;
const NUMBERED_FIELDS = -2;

const HOT_USES = 8;
const MOST_VARIANTS = 256;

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
  uses = 0;
}

export class Shape {
  private readonly whole: Variant;
  private readonly variants = new Map<number, Variant>();

  constructor(readonly keys: readonly string[]) {
    this.whole = new Variant(keys);
  }

  /** `at` is where the record says which fields it has. */
  build(at: number, slots: unknown[], table: LayoutTable): unknown {
    const mask = words[at];
    if (mask === NUMBERED_FIELDS)
      return this.buildNumbered(valuesAt(at + 2, words[at + 1], slots, table.builders), table);
    const variant = mask === ALL_FIELDS ? this.whole : (this.variants.get(mask) ?? this.addVariant(mask));
    if (variant.builder) return variant.builder(at + 1, slots, table.builders);
    if (++variant.uses === HOT_USES && variant.isOrdinary) variant.builder = compile(variant.keys);
    return variant.build(at + 1, slots, table);
  }

  /** From field number, value, field number, value… */
  buildNumbered(items: unknown[], table: LayoutTable): object {
    const values = blankValues(this.keys.length);
    for (let at = 0; at < items.length; at += 2) values[items[at] as number] = items[at + 1];
    const keys = this.keys.filter((_, number) => values[number] !== undefined);
    return table.buildSpilled(
      keys,
      values.filter((value) => value !== undefined),
    );
  }

  private addVariant(mask: number): Variant {
    const variant = new Variant(this.keys.filter((_, number) => (mask >> number) & 1));
    if (this.variants.size < MOST_VARIANTS) this.variants.set(mask, variant);
    return variant;
  }
}
