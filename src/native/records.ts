// Reads values and arrays from the tape. This is the hottest JS there is: each function is small and sees one kind of
// array.
import { blankIntegers, blankNumbers, blankValues } from './arrays.js';
import { doubles, Kind, Tag, words } from './memory.js';
import type { Places } from './slots.js';

/** Builds the object whose values are the words from `at` on. */
export type Builder = (at: number, places: Places) => object;

export function wordValue(word: number, places: Places): unknown {
  return word & Tag.Place ? places[word >> 2] : word & Tag.Double ? doubles[word >> 2] : word >> 2;
}

export function valueAt(at: number, places: Places): unknown {
  const word = words[at];
  return word & Tag.Place ? places[word >> 2] : word & Tag.Double ? doubles[word >> 2] : word >> 2;
}

// A literal is allocated in line, which a slice is not, and short arrays are the common ones.

function buildIntegers(at: number, length: number): number[] {
  if (length === 0) return [];
  const a = words[at] >> 2;
  const b = words[at + 1] >> 2;
  if (length <= 2) return length === 1 ? [a] : [a, b];
  const c = words[at + 2] >> 2;
  const d = words[at + 3] >> 2;
  if (length <= 4) return length === 3 ? [a, b, c] : [a, b, c, d];
  if (length === 5) return [a, b, c, d, words[at + 4] >> 2];
  if (length === 6) return [a, b, c, d, words[at + 4] >> 2, words[at + 5] >> 2];
  const items = blankIntegers(length);
  for (let i = 0; i < length; i++) items[i] = words[at + i] >> 2;
  return items;
}

function buildNumbers(at: number, length: number): number[] {
  if (length === 2) return [doubles[at], doubles[at + 1]];
  if (length === 3) return [doubles[at], doubles[at + 1], doubles[at + 2]];
  if (length === 4) return [doubles[at], doubles[at + 1], doubles[at + 2], doubles[at + 3]];
  const items = blankNumbers(length);
  for (let i = 0; i < length; i++) items[i] = doubles[at + i];
  return items;
}

function buildValues(at: number, length: number, places: Places): unknown[] {
  if (length === 1) return [valueAt(at, places)];
  if (length === 2) return [valueAt(at, places), valueAt(at + 1, places)];
  if (length === 3) return [valueAt(at, places), valueAt(at + 1, places), valueAt(at + 2, places)];
  return valuesAt(at, length, places);
}

export function valuesAt(at: number, length: number, places: Places): unknown[] {
  const items = blankValues(length);
  for (let i = 0; i < length; i++) items[i] = valueAt(at + i, places);
  return items;
}

/** The array of a record of one of the first three kinds. */
export function buildArray(kind: Kind, at: number, length: number, places: Places): unknown[] {
  if (kind === Kind.Values) return buildValues(at, length, places);
  return kind === Kind.Integers ? buildIntegers(at, length) : buildNumbers(words[at], words[at + 1]);
}

/** The end of the tape, which no batch reaches. It has room for the values of any layout. */
const SPARE_WORDS = words.length - 1024;

/** Runs a builder on values that came in parts, so that the object is like those that came whole. */
export function buildFrom(builder: Builder, values: readonly unknown[]): object {
  const places = blankValues(values.length);
  for (let i = 0; i < values.length; i++) {
    places[i] = values[i];
    words[SPARE_WORDS + i] = (i << 2) | Tag.Place;
  }
  return builder(SPARE_WORDS, places);
}
