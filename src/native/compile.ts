// Generates a function for each layout that repeats. It returns an object literal, which V8 allocates in one step.
import { doubles, words } from './memory.js';
import { type Builder, valueOf } from './records.js';

const MOST_CACHED_CHARACTERS = 1 << 21;
const COST_OF_ENTRY = 512;

const cache = new Map<string, Builder>();
let cachedCharacters = 0;
let isAllowed = true;

// A JSON string is also a JS string literal, and holds nothing but its characters. So a key can only ever be a key.
const signatureOf = (keys: readonly string[]): string => JSON.stringify(keys);

/** The generated function for these keys, if there is one already. */
export function compiledFor(keys: readonly string[]): Builder | undefined {
  return cache.get(signatureOf(keys));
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

  const members = keys.map((key, index) => `${JSON.stringify(key)}:valueOf(words[at+${index}],slots,builders)`);
  const source = `'use strict';const words=w,doubles=d,valueOf=v;return (function(at,slots,builders){return {${members}}})`;
  try {
    builder = new Function('w', 'd', 'v', source)(words, doubles, valueOf) as Builder;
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
