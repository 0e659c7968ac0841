// Carries out a batch's records in order. native/core/value_tape.h has their formats.
import { Parts } from './arrays.js';
import type { LayoutTable } from './layouts.js';
import { Kind, Register, registers, words } from './memory.js';
import { buildObject } from './objects.js';
import { buildArray, buildFrom, valueAt, valuesAt } from './records.js';
import type { Places } from './slots.js';

/** A container that spans batches. */
class Spilled extends Parts {
  constructor(readonly outer: Spilled | undefined) {
    super();
  }
}

export class Assembler {
  private readonly root = new Spilled(undefined);
  private open = this.root;

  constructor(private readonly table: LayoutTable) {}

  run(places: Places): void {
    const { table } = this;
    const end = registers[Register.WordCount];
    for (let at = 2; at <= end; ) {
      const head = words[at - 2];
      const length = words[at - 1];
      const kind = head & 0xffff;
      const target = head >>> 16;
      if (kind >= Kind.FirstLayout) {
        const build = table.builders[kind - Kind.FirstLayout];
        places[target] = build(at, places);
      } else if (kind <= Kind.Values) {
        places[target] = buildArray(kind, at, length, places);
      } else if (kind === Kind.Shape) {
        places[target] = table.shapes[words[at]].build(at + 1, length - 2, places, table.policy);
      } else {
        this.runRare(kind, target, at, length, places);
      }
      at += length + 2;
    }
  }

  /** For a batch that is not to be built: keeps the table in step with the engine. */
  learnLayouts(places: Places): void {
    for (let at = 2; at <= registers[Register.WordCount]; at += words[at - 1] + 2) {
      const kind = words[at - 2] & 0xffff;
      if (kind === Kind.Define || kind === Kind.Forget) this.runRare(kind, words[at - 2] >>> 16, at, 0, places);
    }
  }

  private runRare(kind: Kind, target: number, at: number, length: number, places: Places): void {
    if (kind === Kind.Pairs || kind === Kind.Table) {
      places[target] = this.join(kind, words[at + length - 1], valuesAt(at, length - 1, places));
    } else if (kind === Kind.Define) {
      this.table.define(target, words[at], valueAt(at + 1, places) as string | number);
    } else if (kind === Kind.FirstPart || kind === Kind.Part) {
      if (kind === Kind.FirstPart) this.open = new Spilled(this.open);
      if (length > 0) this.open.add(buildArray(target, at, length, places));
    } else if (kind === Kind.Join) {
      const items = this.open.join();
      this.open = this.open.outer as Spilled;
      places[target] = this.join(words[at], words[at + 1], items);
    } else if (kind === Kind.Abandon) {
      this.open = this.root;
    } else {
      this.table.forget();
    }
  }

  private join(kind: Kind, argument: number, items: unknown[]): unknown {
    const { table } = this;
    if (kind === Kind.Values) return items;
    if (kind === Kind.Shape) return table.shapes[argument].buildNumbered(items, table.policy);
    if (kind >= Kind.FirstLayout) return buildFrom(table.builderOf(kind - Kind.FirstLayout), items);
    return buildObject(table.keysOf(argument), items, table.policy, kind === Kind.Table);
  }

  /** The documents that are whole, and have not been taken yet. */
  documents(): unknown[] {
    return this.root.join();
  }
}
