// JS values take the same way through the engine as text does, so there is one implementation of the options.
// What JSON cannot spell (a Date, a bigint, undefined, NaN) waits in a list, and a number stands in for it.
import { constants } from 'node:buffer';
import { JsonError, type Place } from '../errors/json-error.js';
import { shortened } from '../errors/printable.js';
import { wholeText } from '../input/text.js';
import { Mode, Switch } from '../native/reshaper.js';
import { build } from '../parse/build.js';
import { Settings } from '../parse/settings.js';
import { pointerOf } from './refusals.js';
import type { Job } from './settings.js';

export type Members = Record<string, unknown>;

/** A value as JSON. In `text`, `0E7` stands for `leaves[7]`: neither JS nor the engine writes a capital E. */
export interface Spelling {
  readonly text: string;
  readonly leaves: unknown[] | undefined;
}

/** Below this, recursion is safe, ours and that of JSON.stringify. */
export const SHALLOW = 256;

/** Each takes two characters at least. Objects that share their parts can have far more than fit in memory. */
const MOST_VALUES = constants.MAX_STRING_LENGTH / 2;

/** A value has no lines. */
export const placeAt = (pointer: string): Place => ({ offset: 0, line: 0, column: 0, pointer, excerpt: '' });

const tooLarge = (): JsonError =>
  new JsonError('SIZE_LIMIT', 'The value is too large: as JSON, it is longer than a JS string can be', placeAt(''));

/** Arrays, plain objects, and instances of classes that do not say how they are to be written. */
export function isContainer(value: unknown): value is Members {
  if (typeof value !== 'object' || value === null) return false;
  if (Array.isArray(value)) return true;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.prototype.toString.call(value) === '[object Object]' && typeof prototype.toJSON !== 'function';
}

/** The count of a container with this many values is kept, so that one that is shared is seldom walked again. */
const WORTH_KEEPING = 1 << 16;

/** Counts values, to refuse too many before any is written. */
class Census {
  /** Whether JSON.stringify would write them all faithfully. */
  isJson = true;
  private known: Map<object, { count: number; levels: number }> | undefined = undefined;

  /** Infinity if the value is deeper than `levels`, as one with a cycle is. */
  count(value: unknown, levels: number): number {
    if (typeof value === 'string' || typeof value === 'boolean' || value === null) return 1;
    if (!isContainer(value)) {
      this.isJson &&= Number.isFinite(value) && !Object.is(value, -0);
      return 1;
    }
    if (levels === 0) return Infinity;
    const known = this.known?.get(value);
    if (known && known.levels <= levels) return known.count;
    this.isJson &&= value.toJSON === undefined;
    let count = 1;
    if (Array.isArray(value)) {
      if (value.length > MOST_VALUES) throw tooLarge();
      for (let index = 0; index < value.length && count <= MOST_VALUES; index++)
        count += this.count(value[index], levels - 1);
    } else {
      for (const key in value) {
        count += this.count(value[key], levels - 1);
        if (count > MOST_VALUES) break;
      }
    }
    if (count < WORTH_KEEPING || count === Infinity) return count;
    if (count > MOST_VALUES) throw tooLarge();
    this.known ??= new Map();
    this.known.set(value, { count, levels });
    return count;
  }
}

interface Level {
  readonly container: Members;
  /** Undefined for an array. */
  readonly keys: string[] | undefined;
  readonly length: number;
  taken: number;
}

/** Parts are joined this many at a time, so that neither they nor a rope of them fill the heap. */
const PARTS_AT_ONCE = 4096;

/** For any value, at any depth. */
function spellWithCare(root: Members, { settings, plan }: Job): Spelling {
  const leaves: unknown[] = [];
  const levels: Level[] = [];
  const open = new Set<object>();
  const pointer = (): string => pointerOf(levels.map(({ keys, taken }) => keys?.[taken - 1] ?? String(taken - 1)));
  const parts: string[] = [];
  let text = '';
  for (let value: unknown = root; ; ) {
    if (isContainer(value)) {
      if (open.has(value))
        throw new TypeError(`The value has a cycle: ${shortened(pointer())} refers to what holds it`);
      if (levels.length === settings.maxDepth) {
        const reason = `The value nests deeper than the ${settings.maxDepth} levels that \`maxDepth\` allows`;
        throw new JsonError('DEPTH_LIMIT', reason, placeAt(pointer()));
      }
      const keys = Array.isArray(value) ? undefined : Object.keys(value);
      const length = (keys ?? value).length as number;
      if (length > MOST_VALUES) throw tooLarge();
      open.add(value);
      levels.push({ container: value, keys, length, taken: 0 });
      parts.push(keys ? '{' : '[');
    } else if (Object.is(value, -0)) {
      parts.push('-0');
    } else if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value)) {
      parts.push(JSON.stringify(value));
    } else if (value === undefined && plan.switches & Switch.RemoveNulls) {
      parts.push('null');
    } else {
      parts.push(`0E${leaves.push(value) - 1}`);
    }

    let level = levels.at(-1);
    for (; level && level.taken === level.length; level = levels.at(-1)) {
      parts.push(level.keys ? '}' : ']');
      open.delete(level.container);
      levels.pop();
    }
    if (!level || parts.length > PARTS_AT_ONCE) text += parts.splice(0).join('');
    if (!level) return { text, leaves: leaves.length > 0 ? leaves : undefined };
    if (level.taken > 0) parts.push(',');
    const key = level.keys?.[level.taken];
    if (key !== undefined) parts.push(JSON.stringify(key), ':');
    value = level.container[key ?? level.taken];
    level.taken++;
  }
}

export function spell(value: Members, job: Job): Spelling {
  try {
    const census = new Census();
    const isShallow = census.count(value, Math.min(SHALLOW, job.settings.maxDepth)) !== Infinity;
    if (!isShallow || !census.isJson) return spellWithCare(value, job);
    return { text: JSON.stringify(value), leaves: undefined };
  } catch (error) {
    throw error instanceof RangeError && error.message === 'Invalid string length' ? tooLarge() : error;
  }
}

/** The engine has checked the depth of its output, which an array of collected values may add to. */
const READING = Object.assign(new Settings(), { maxDepth: 2 ** 30 });

/** V8 hashes a longer string by its length alone, so an object with many such keys takes quadratic time to build. */
export const LONGEST_HASHED_KEY = 16_383;
const MOST_LONG_KEYS = 100;

const [QUOTE, BACKSLASH, COLON] = Buffer.from('"\\:');

/** One long key above a long array is enough to make them. */
function refuseLongKeys(json: Uint8Array): void {
  for (let at = 0, count = 0; at < json.length; at++) {
    if (json[at] !== QUOTE) continue;
    const start = ++at;
    while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
    if (at - start <= LONGEST_HASHED_KEY || json[at + 1] !== COLON || ++count <= MOST_LONG_KEYS) continue;
    const reason = `More than ${MOST_LONG_KEYS} flat keys would be longer than ${LONGEST_HASHED_KEY} bytes, which makes a JS object very slow; pass text to get text`;
    throw new JsonError('SIZE_LIMIT', reason, placeAt(''));
  }
}

/** The value of the engine's output. */
export function buildValue(output: Uint8Array, leaves: unknown[] | undefined, { plan, settings }: Job): unknown {
  if (plan.mode === Mode.Flatten && output.length > MOST_LONG_KEYS * LONGEST_HASHED_KEY) refuseLongKeys(output);
  const { kernel } = settings;
  if (!leaves && kernel < 0) return build(wholeText(output, 0), READING);
  const parseNumber = leaves && ((text: string) => (text[1] === 'E' ? leaves[Number(text.slice(2))] : Number(text)));
  const reading = Object.assign(new Settings(), READING, { kernel, parseNumber, callsUser: leaves !== undefined });
  return build(wholeText(output, 0), reading);
}
