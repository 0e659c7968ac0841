// The JS half of the engine's tree of layouts: for each layout's id, its keys and the function that builds it.
import { blankValues } from './arrays.js';
import { compile, compiledFor } from './compile.js';
import * as memory from './memory.js';
import { BuilderId, Tag } from './memory.js';
import { buildObject, type KeyPolicy, MOST_ASSIGNED_MEMBERS, MOST_FAST_MEMBERS } from './objects.js';
import * as records from './records.js';
import { type Builder, buildIntegers, buildNumbers, buildValues } from './records.js';
import type { Program, Shape } from './shapes.js';

const { words } = memory;
const { wordValue, valuesAt } = records;

/** What building needs to know of a call's options. */
export interface BuildSettings extends KeyPolicy {
  readonly program: Program | undefined;
}

/** The end of the tape, which no batch reaches. */
const SPARE_WORDS = words.length - MOST_FAST_MEMBERS;

/** Whether the options have no bearing on an object with these keys, and a literal can build it. */
function areOrdinary(keys: readonly string[]): boolean {
  const distinct = new Set(keys);
  return distinct.size === keys.length && !distinct.has('__proto__') && !distinct.has('constructor');
}

/** Counts batches. `Object.prototype` may have changed between two, but not during one. */
let batch = 0;

export class Layout {
  readonly isOrdinary: boolean;
  /** While this lives, V8 remembers the hidden classes that lead to it, and assignments follow them. */
  readonly example: object | undefined;
  private checkedIn = -1;
  private canAssign = false;

  constructor(readonly keys: readonly string[]) {
    this.isOrdinary = areOrdinary(keys);
    this.example = keys.length > MOST_ASSIGNED_MEMBERS ? Object.fromEntries(keys.map((key) => [key, null])) : undefined;
  }

  /** The way for a layout that has no generated function. */
  build(at: number, slots: unknown[], table: LayoutTable): object {
    const { keys } = this;
    const { builders } = table;
    if (this.checkedIn !== batch) {
      this.checkedIn = batch;
      this.canAssign = this.isOrdinary && !keys.some((key) => key in Object.prototype);
    }
    if (!this.canAssign) return buildObject(keys, valuesAt(at, keys.length, slots, builders), table.policy);
    const object: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) object[keys[i]] = wordValue(words[at + i], slots, builders);
    return object;
  }
}

export class LayoutTable {
  builders: Builder[] = [];
  private layouts: Layout[] = [];
  policy: KeyPolicy = { firstKeyWins: false, removesProtoKeys: false };
  shapes: readonly Shape[] = [];

  constructor() {
    this.forget();
  }

  /** Call this before building, whenever user code may have run. */
  begin(settings: BuildSettings): void {
    batch = (batch + 1) | 0;
    this.policy = settings;
    if (settings.program) this.shapes = settings.program.shapes;
  }

  forget(): void {
    const buildPairs: Builder = (at, slots, builders) =>
      buildObject(this.keysOf(words[at]), valuesAt(at + 2, words[at + 1], slots, builders), this.policy);
    const buildShape: Builder = (at, slots) => this.shapes[words[at]].build(at + 1, slots, this);
    this.builders = [buildIntegers, buildNumbers, buildValues, buildPairs, buildShape, () => ({})];
    this.layouts = [new Layout([])];
  }

  keysOf(id: number): readonly string[] {
    return this.layouts[id].keys;
  }

  define(id: number, keys: string[]): void {
    if (id >= this.layouts.length) {
      const room = blankValues(2 * id - this.layouts.length);
      this.layouts = this.layouts.concat(room as Layout[]);
      this.builders = this.builders.concat(room as Builder[]);
    }
    const layout = new Layout(keys);
    this.layouts[id] = layout;
    this.builders[BuilderId.FirstLayout + id] = (at, slots) => layout.build(at, slots, this);
  }

  compile(id: number): void {
    const { keys, isOrdinary } = this.layouts[id];
    const builder = isOrdinary ? compile(keys) : undefined;
    if (builder) this.builders[BuilderId.FirstLayout + id] = builder;
  }

  /** Builds an object that came in parts, with the hidden class of those that came whole. Takes what buildObject does. */
  buildSpilled(prefix: readonly string[], items: unknown[]): object {
    if (items.length > 2 * MOST_FAST_MEMBERS) return buildObject(prefix, items, this.policy);
    const isKey = (at: number): boolean => at >= prefix.length && (at - prefix.length) % 2 === 0;
    const keys = prefix.concat(items.filter((_, at) => isKey(at)) as string[]);
    const builder = keys.length <= MOST_FAST_MEMBERS ? compiledFor(keys) : undefined;
    if (!builder) return buildObject(prefix, items, this.policy);
    for (let i = 0; i < keys.length; i++) words[SPARE_WORDS + i] = (i << 2) | Tag.Slot;
    return builder(
      SPARE_WORDS,
      items.filter((_, at) => !isKey(at)),
      this.builders,
    ) as object;
  }
}
