// Builds values from the tape. This is the hottest JS there is: each function is small and sees one kind of array.
import * as arrays from './arrays.js';
import * as memory from './memory.js';
import { Tag } from './memory.js';

// As constants of this module, the optimiser can fold their addresses into its code.
const { words, doubles } = memory;
const { blankIntegers, blankNumbers, blankValues } = arrays;

/** Builds the container whose record continues at `at`. */
export type Builder = (at: number, slots: unknown[], builders: Builder[]) => unknown;

export function wordValue(word: number, slots: unknown[], builders: Builder[]): unknown {
  const tag = word & 3;
  const payload = word >> 2;
  if (tag === Tag.Slot) return slots[payload];
  if (tag === Tag.Integer) return payload;
  if (tag === Tag.Double) return doubles[payload];
  return builders[words[payload]](payload + 1, slots, builders);
}

export function valueAt(at: number, slots: unknown[], builders: Builder[]): unknown {
  return wordValue(words[at], slots, builders);
}

function numberOf(word: number): number {
  return word & Tag.Double ? doubles[word >> 2] : word >> 2;
}

// A literal is allocated in line, which a slice is not, and short arrays are the common ones.

export function buildIntegers(at: number): number[] {
  const length = words[at];
  if (length === 0) return [];
  if (length === 1) return [words[at + 1] >> 2];
  if (length === 2) return [words[at + 1] >> 2, words[at + 2] >> 2];
  if (length === 3) return [words[at + 1] >> 2, words[at + 2] >> 2, words[at + 3] >> 2];
  if (length === 4) return [words[at + 1] >> 2, words[at + 2] >> 2, words[at + 3] >> 2, words[at + 4] >> 2];
  const items = blankIntegers(length);
  for (let i = 0; i < length; i++) items[i] = words[at + 1 + i] >> 2;
  return items;
}

export function buildNumbers(at: number): number[] {
  const length = words[at];
  if (length === 2) return [numberOf(words[at + 1]), numberOf(words[at + 2])];
  if (length === 3) return [numberOf(words[at + 1]), numberOf(words[at + 2]), numberOf(words[at + 3])];
  if (length === 4) {
    return [numberOf(words[at + 1]), numberOf(words[at + 2]), numberOf(words[at + 3]), numberOf(words[at + 4])];
  }
  const items = blankNumbers(length);
  for (let i = 0; i < length; i++) items[i] = numberOf(words[at + 1 + i]);
  return items;
}

export function buildValues(at: number, slots: unknown[], builders: Builder[]): unknown[] {
  const length = words[at];
  if (length === 1) return [wordValue(words[at + 1], slots, builders)];
  if (length === 2) return [wordValue(words[at + 1], slots, builders), wordValue(words[at + 2], slots, builders)];
  return valuesAt(at + 1, length, slots, builders);
}

export function valuesAt(at: number, length: number, slots: unknown[], builders: Builder[]): unknown[] {
  const items = blankValues(length);
  for (let i = 0; i < length; i++) items[i] = wordValue(words[at + i], slots, builders);
  return items;
}
