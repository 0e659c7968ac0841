// Generates a function for each layout that repeats. It returns an object literal, which V8 allocates in one step.
import { doubles, Tag, words } from './memory.js';
import type { Key } from './objects.js';
import { type Builder, valueAt } from './records.js';

const MOST_CACHED_CHARACTERS = 1 << 21;
const COST_OF_ENTRY = 512;

// A call is quicker until V8 has optimised the function, and as quick afterwards if V8 inlines it. It inlines only so many.
const MOST_INLINED_CALLS = 16;
const callAt = (index: number): string => `valueAt(at+${index},places)`;
const inlineAt = (index: number): string =>
  `(w=words[at+${index}])&${Tag.Place}?places[w>>2]:w&${Tag.Double}?doubles[w>>2]:w>>2`;

const cache = new Map<string, Builder>();
let cachedCharacters = 0;
let isAllowed = true;

/**
 * Returns undefined where code generation is forbidden. The keys are distinct, and none is `__proto__`, which in a
 * literal would set the prototype.
 */
export function compile(keys: readonly Key[]): Builder | undefined {
  if (!isAllowed) return undefined;
  // A JSON string is also a JS string literal, and holds nothing but its characters. So a key can only ever be a key.
  const literals = keys.map((key) => JSON.stringify(key));
  const signature = literals.join();
  let builder = cache.get(signature);
  if (builder) return builder;

  const read = keys.length <= MOST_INLINED_CALLS ? callAt : inlineAt;
  const members = literals.map((key, index) => `${key}:${read(index)}`);
  const source = `'use strict';const valueAt=a,words=b,doubles=c;return (function(at,places){let w;return {${members}}})`;
  try {
    builder = new Function('a', 'b', 'c', source)(valueAt, words, doubles) as Builder;
  } catch (error) {
    if (error instanceof RangeError) throw error; // the stack ran out
    isAllowed = false;
    return undefined;
  }

  cachedCharacters += signature.length + COST_OF_ENTRY;
  if (cachedCharacters > MOST_CACHED_CHARACTERS) {
    cache.clear();
    cachedCharacters = 0;
  }
  cache.set(signature, builder);
  return builder;
}
