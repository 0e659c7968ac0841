// Builds any object, whatever its keys and the options. Objects with an ordinary layout take quicker ways.

/** The options that decide which members an object gets. */
export interface KeyPolicy {
  readonly firstKeyWins: boolean;
  readonly removesProtoKeys: boolean;
}

/** A key that is an array index is a number. */
export type Key = string | number;

type Members = Record<Key, unknown>;

/** JSON.parse gives an object with more named members than this a hash table. */
export const MOST_FAST_MEMBERS = 127;

/** Assignment by a computed key gives it one soon after this many, unless V8 has seen those keys in that order. */
export const MOST_ASSIGNED_MEMBERS = 12;

const FAR_INDEX = 2 ** 30;
const descriptor = {
  __proto__: null,
  value: undefined as unknown,
  writable: true,
  enumerable: true,
  configurable: true,
};

/** Unlike assignment, this runs no setter, and works when `Object.prototype` is frozen. */
export function define(object: object, key: string | number, value: unknown): boolean {
  descriptor.value = value;
  const isDefined = Reflect.defineProperty(object, key, descriptor);
  descriptor.value = undefined;
  return isDefined;
}

function holdsPrototype(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, 'prototype');
}

/** An object with more index keys than this is worth taking off its prototype while it is filled. */
const MOST_CHECKED_INDEXES = 16;

/**
 * The object whose first members are `keys` with the first `items`. The other items are key, value, key, value…
 * `isDictionary`: its keys are unlikely to be seen again.
 */
export function buildObject(
  keys: readonly Key[],
  items: readonly unknown[],
  policy: KeyPolicy,
  isDictionary: boolean,
): object {
  let named = 0;
  let indexed = 0;
  let firstIndex = 0;
  let greatestIndex = 0;
  for (let at = 0; at < items.length; at++) {
    const key = at < keys.length ? keys[at] : items[at++];
    if (typeof key === 'number') {
      if (indexed++ === 0) firstIndex = key;
      if (key > greatestIndex) greatestIndex = key;
    } else {
      named++;
    }
  }

  // With no prototype, an object is a hash table from the start, and nothing can intercept an assignment.
  const isTable = named > (isDictionary ? 0 : MOST_FAST_MEMBERS);
  const isBare = isTable || indexed > MOST_CHECKED_INDEXES;
  const object: Members = isTable ? Object.create(null) : isBare ? Object.setPrototypeOf({}, null) : {};
  if (firstIndex < 1024 && greatestIndex > 16 * indexed) {
    // V8 makes room for every index up to 1,024 past the last, unless it has seen a far one.
    object[FAR_INDEX] = 0;
    delete object[FAR_INDEX];
  }

  const { firstKeyWins, removesProtoKeys } = policy;
  for (let at = 0, count = 0; at < items.length; at++) {
    const key = at < keys.length ? keys[at] : (items[at++] as Key);
    if (firstKeyWins && Object.hasOwn(object, key)) continue;
    if (typeof key === 'number') {
      if (isBare || !(key in Object.prototype)) object[key] = items[at];
      else define(object, key, items[at]);
    } else if (!removesProtoKeys || key !== '__proto__') {
      if (isTable || (++count <= MOST_ASSIGNED_MEMBERS && !(key in Object.prototype))) object[key] = items[at];
      else define(object, key, items[at]);
    }
  }
  if (removesProtoKeys && Object.hasOwn(object, 'constructor') && holdsPrototype(object.constructor)) {
    Reflect.deleteProperty(object, 'constructor');
  }
  return isBare ? Object.setPrototypeOf(object, Object.prototype) : object;
}
