// Flattens and unflattens JS values without turning them into text, when no option changes keys or values.
// These take only the common cases, and give undefined for the rest: every fault, limit and gap is the engine's.
import { define, MOST_FAST_MEMBERS } from '../native/objects.js';
import { Mode, type Plan, Switch } from '../native/reshaper.js';
import type { Job } from './settings.js';
import { isContainer, LONGEST_HASHED_KEY, type Members, SHALLOW } from './values.js';

/** Larger results are left to the engine, which knows the limits. */
const MOST_KEYS = 2 ** 21;
const MOST_KEY_UNITS = 2 ** 26;

const INDEX = /^(?:0|[1-9]\d*)$/;
const NEEDS_ENGINE = ~Switch.EscapeKeys;

const isIndex = (key: string): boolean => key.charCodeAt(0) <= 0x39 && INDEX.test(key);

/** Unlike assignment, this runs no setter of `Object.prototype`, such as that of `__proto__`. */
function put(object: Members, key: string, value: unknown): void {
  if (key in Object.prototype) define(object, key, value);
  else object[key] = value;
}

let special = { separator: '', pattern: /\\/gu };

/** Matches a backslash, and each character of the separator. */
function specialFor(separator: string): RegExp {
  if (special.separator !== separator) {
    const escapes = Array.from(separator, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
    special = { separator, pattern: new RegExp(`[\\\\${escapes.join('')}]`, 'gu') };
  }
  return special.pattern;
}

class Flattening {
  private readonly result: Members = {};
  private readonly separator: string;
  private readonly escapes: boolean;
  /** No name in `Object.prototype` has any, and looking one up there costs as much as adding it here. */
  private readonly isPunctuation: boolean;
  private mayCollide: boolean;
  private count = 0;
  private units = 0;

  constructor(
    { separator, switches }: Plan,
    private readonly levels: number,
  ) {
    this.isPunctuation = separator === '.' || /\W/.test(separator);
    this.separator = separator;
    this.escapes = switches === Switch.EscapeKeys;
    this.mayCollide = !this.escapes && (separator.length > 1 || isIndex(separator));
  }

  run(root: Members): Members | undefined {
    if (!this.walk(root, undefined, this.levels)) return undefined;
    // A large result is a hash table anyway, so it is filled with no prototype in the way.
    return this.count < MOST_FAST_MEMBERS ? this.result : Object.setPrototypeOf(this.result, Object.prototype);
  }

  /** False if the engine has to do it. An empty container is a leaf under the key `path`. */
  private walk(container: Members, path: string | undefined, levels: number): boolean {
    if (levels === 0) return false;
    const prefix = path === undefined ? '' : path + this.separator;
    if (Array.isArray(container)) {
      for (let index = 0; index < container.length; index++) {
        if (!this.visit(container[index], prefix + index, levels)) return false;
      }
      return container.length > 0 || (path !== undefined && this.add(path, []));
    }
    let isEmpty = true;
    for (const key in container) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 drops this form of the test, and reads members by place
      if (!Object.prototype.hasOwnProperty.call(container, key)) continue;
      isEmpty = false;
      const segment = this.segmentOf(key);
      if (!this.visit(container[key], path === undefined ? segment : prefix + segment, levels)) return false;
    }
    return !isEmpty || path === undefined || this.add(path, {});
  }

  private visit(value: unknown, path: string, levels: number): boolean {
    return isContainer(value) ? this.walk(value, path, levels - 1) : this.add(path, value, levels < this.levels);
  }

  private segmentOf(key: string): string {
    const { separator } = this;
    if (!this.escapes) {
      this.mayCollide ||= key.includes(separator);
      return key;
    }
    if (key === '') return '\\e';
    if (isIndex(key)) return `\\${key}`;
    const isPlain = separator.length === 1 && !key.includes(separator) && !key.includes('\\');
    return isPlain ? key : key.replace(specialFor(separator), '\\$&');
  }

  private add(key: string, value: unknown, isJoined = false): boolean {
    this.units += key.length;
    if (++this.count > MOST_KEYS || this.units > MOST_KEY_UNITS || key.length > LONGEST_HASHED_KEY) return false;
    if (this.mayCollide && Object.hasOwn(this.result, key)) return false;
    if (this.count === MOST_FAST_MEMBERS) Object.setPrototypeOf(this.result, null);
    if (this.count >= MOST_FAST_MEMBERS || (isJoined && this.isPunctuation)) this.result[key] = value;
    else put(this.result, key, value);
    return true;
  }
}

/** Takes keys with no escapes, arrays whose items come in order, and values that hold no keys of their own. */
function unflattened(flat: Members, { separator, switches }: Plan, levels: number): object | undefined {
  if (Array.isArray(flat)) return undefined;
  const keys = Object.keys(flat);
  if (keys.length > MOST_KEYS) return undefined;
  // The root is item 0 of this, so that it is made like any other branch.
  const holder: object[] = [];
  let leaves: Set<unknown> | undefined;
  let segments = 0;
  for (const key of keys) {
    let value = flat[key];
    if (typeof value === 'object' && value !== null) {
      if (isContainer(value)) {
        if ((Array.isArray(value) ? value : Object.keys(value)).length > 0) return undefined;
        value = Array.isArray(value) ? [] : {};
      }
      leaves ??= new Set();
      leaves.add(value);
    }
    if (switches === Switch.EscapeKeys && key.includes('\\')) return undefined;
    let parent: Members | unknown[] = holder;
    let name = '0';
    for (let from = 0, depth = 2; ; depth++) {
      if (depth > levels + 1 || ++segments > 8 * MOST_KEYS) return undefined;
      const isLeaf = from < 0;
      const to: number = isLeaf ? -1 : key.indexOf(separator, from);
      const next = isLeaf ? '' : to < 0 ? key.slice(from) : key.slice(from, to);
      const index: number = Array.isArray(parent) && isIndex(name) ? Number(name) : -1;
      if (Array.isArray(parent) && (index < 0 || index > parent.length)) return undefined;
      let child: unknown;
      if (Array.isArray(parent) ? index < parent.length : Object.hasOwn(parent, name)) {
        child = Array.isArray(parent) ? parent[index] : parent[name];
        if (isLeaf || typeof child !== 'object' || child === null || leaves?.has(child)) return undefined;
      } else {
        child = isLeaf ? value : isIndex(next) ? [] : {};
        if (Array.isArray(parent)) parent.push(child);
        else put(parent, name, child);
      }
      if (isLeaf) break;
      parent = child as Members;
      name = next;
      from = to < 0 ? -1 : to + separator.length;
    }
  }
  return holder[0] ?? {};
}

export function byShortcut(value: Members, { plan, settings }: Job): object | undefined {
  const { mode, switches, keyReplacements, valueReplacements } = plan;
  if (switches & NEEDS_ENGINE || keyReplacements.length + valueReplacements.length > 0 || settings.strict)
    return undefined;
  const levels = Math.min(SHALLOW, settings.maxDepth);
  if (mode !== Mode.Flatten)
    return mode === Mode.Unflatten && levels > 0 ? unflattened(value, plan, levels) : undefined;
  return new Flattening(plan, levels).run(value);
}
