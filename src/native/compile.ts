// Generates a function for each layout that repeats. It returns an object literal, which V8 allocates in one step.
import { type Builder, valueAt } from './records.js';

const MOST_CACHED_CHARACTERS = 1 << 21;
const COST_OF_ENTRY = 512;

/** Of a layout: `LayoutTree::kMaxKeySize`. */
const LONGEST_KEY = 255;

const cache = new Map<string, Builder>();
let cachedCharacters = 0;
let isAllowed = true;

// A JSON string is also a JS string literal, and holds nothing but its characters. So a key can only ever be a key.
const signatureOf = (keys: readonly string[]): string => keys.map((key) => JSON.stringify(key)).join();

/** The generated function for these keys, if there is one already. */
export function compiledFor(keys: readonly string[]): Builder | undefined {
  return keys.some((key) => key.length > LONGEST_KEY) ? undefined : cache.get(signatureOf(keys));
}

/**
 * Returns undefined where code generation is forbidden. The keys are distinct, and none is `__proto__`, which in a
 * literal would set the prototype.
 */
export function compile(keys: readonly string[]): Builder | undefined {
  if (!isAllowed) return undefined;
  const signature = signatureOf(keys);
  let builder = cache.get(signature);
  if (builder) return builder;

  // Writing `valueAt` out for each member is a little quicker once hot, but slower until then, and most layouts are rare.
  const members = keys.map((key, index) => `${JSON.stringify(key)}:valueAt(at+${index},slots,builders)`);
  const source = `'use strict';const valueAt=given;return (function(at,slots,builders){return {${members}}})`;
  try {
    builder = new Function('given', source)(valueAt) as Builder;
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
