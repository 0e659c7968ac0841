// The JS half of the engine's tree of layouts: for each layout's id, its keys and the function that builds it.
import { blankValues } from './arrays.js';
import { compile } from './compile.js';
import { Kind, words } from './memory.js';
import { buildObject, type Key, type KeyPolicy, MOST_ASSIGNED_MEMBERS, MOST_FAST_MEMBERS } from './objects.js';
import { type Builder, valueAt, valuesAt } from './records.js';
import type { Program, Shape } from './shapes.js';
import type { Places } from './slots.js';

/** What building needs to know of a call's options. */
export interface BuildSettings extends KeyPolicy {
  readonly program: Program | undefined;
}

const HOT_USES = 32;

/** What the table may hold for the layouts in use, in keys. Each layout is charged for its function as well. */
const MOST_KEYS = 1 << 17;
const KEYS_FOR_FUNCTION = 16;

/** Counts batches. `Object.prototype` may have changed between two, but not during one. */
let batch = 0;

/** The way to build objects with certain keys, until they have a generated function. */
export class Layout {
  /** Whether the options have no bearing on such an object, and a literal can build it. */
  private readonly isOrdinary: boolean;
  private readonly hasIndexes: boolean;
  /** While this lives, V8 remembers the hidden classes that lead to it, and assignments follow them. */
  private example: object | undefined = undefined;
  private checkedIn = -1;
  private canAssign = false;
  private uses = 0;

  constructor(readonly keys: readonly Key[]) {
    const distinct = new Set(keys);
    let named = 0;
    for (let i = 0; i < keys.length; i++) if (typeof keys[i] === 'string') named++;
    this.hasIndexes = named < keys.length;
    this.isOrdinary =
      named <= MOST_FAST_MEMBERS &&
      distinct.size === keys.length &&
      !distinct.has('__proto__') &&
      !distinct.has('constructor');
  }

  /** Counts a use. Once, when they are many, it gives the function that is to take over, if there can be one. */
  use(): Builder | undefined {
    return ++this.uses === HOT_USES && this.isOrdinary ? compile(this.keys) : undefined;
  }

  build(at: number, places: Places, policy: KeyPolicy): object {
    const { keys } = this;
    if (this.checkedIn !== batch) this.check();
    if (!this.canAssign) return buildObject(keys, valuesAt(at, keys.length, places), policy, false);
    const object: Record<Key, unknown> = {};
    for (let i = 0; i < keys.length; i++) object[keys[i]] = valueAt(at + i, places);
    return object;
  }

  private check(): void {
    const { keys } = this;
    this.checkedIn = batch;
    this.canAssign = false;
    if (!this.isOrdinary || this.hasIndexes) return;
    for (let i = 0; i < keys.length; i++) if (keys[i] in Object.prototype) return;
    if (keys.length > MOST_ASSIGNED_MEMBERS) this.example ??= Object.fromEntries(keys.map((key) => [key, null]));
    this.canAssign = true;
  }
}

interface LayoutNode {
  readonly parent: LayoutNode | undefined;
  readonly key: Key;
  readonly count: number;
  keys: readonly Key[] | undefined;
}

export class LayoutTable {
  builders: Builder[] = [];
  private nodes: LayoutNode[] = [];
  private keysHeld = 0;
  policy: KeyPolicy = { firstKeyWins: false, removesProtoKeys: false };
  shapes: readonly Shape[] = [];

  /** Stands in for the builder of each layout that has not been used yet. */
  private readonly firstUse: Builder = (at, places) =>
    this.builderOf((words[at - 2] & 0xffff) - Kind.FirstLayout)(at, places);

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
    this.builders = [buildEmpty];
    this.nodes = [{ parent: undefined, key: '', count: 0, keys: [] }];
    this.keysHeld = 0;
  }

  define(id: number, parentId: number, key: Key): void {
    if (id >= this.nodes.length) {
      const room = blankValues(2 * id + 64 - this.nodes.length);
      this.nodes = this.nodes.concat(room as LayoutNode[]);
      this.builders = this.builders.concat(room as Builder[]);
    }
    const parent = this.nodes[parentId];
    this.nodes[id] = { parent, key, count: parent.count + 1, keys: undefined };
    this.builders[id] = this.firstUse;
  }

  keysOf(id: number): readonly Key[] {
    const node = this.nodes[id];
    if (node.keys) return node.keys;
    this.keysHeld += node.count + KEYS_FOR_FUNCTION;
    if (this.keysHeld > MOST_KEYS) this.unload();
    const keys = blankValues(node.count) as Key[];
    for (let at = node; at.parent; at = at.parent) keys[at.count - 1] = at.key;
    node.keys = keys;
    return keys;
  }

  builderOf(id: number): Builder {
    if (this.builders[id] !== this.firstUse) return this.builders[id];
    const layout = new Layout(this.keysOf(id));
    const builder: Builder = (at, places) => {
      const generated = layout.use();
      if (generated) this.builders[id] = generated;
      return layout.build(at, places, this.policy);
    };
    this.builders[id] = builder;
    return builder;
  }

  /** Drops all that can be worked out again from the tree. */
  private unload(): void {
    this.keysHeld = 0;
    for (let id = 1; id < this.nodes.length; id++) {
      if (this.nodes[id] === undefined) continue;
      this.nodes[id].keys = undefined;
      this.builders[id] = this.firstUse;
    }
  }
}

const buildEmpty: Builder = () => ({});
