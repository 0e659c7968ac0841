// V8 aborts the process when its heap is full, so a large document is weighed before its value is built.
import { addon, type NativeText } from '../native/addon.js';
import { ALWAYS_FITS, freeBytes, freeBytesAtBest, freeInAnyHeap, heapBudget } from '../native/room.js';
import type { Weighing } from '../native/splitter.js';
import type { Settings } from './settings.js';

/** No text is more than this many times smaller than its value. */
const GREATEST_GROWTH = 64;

/** From this size, a value can pass one of V8's own limits. */
const MAY_PASS_LIMITS = 32 * 2 ** 20;

/** With a reviver there are two trees, the values and their sources. Each is charged half of what pairs them up. */
const REVIVED_VALUE_BYTES = 48;

/** For `parseNumber`: a place in the list of texts and in that of results, and the least result that is not an integer. */
const GIVEN_NUMBER_BYTES = 40;

/** Asking for the heap's limit loads a module, which takes as long as weighing this much text. */
let weighsRatherThanAsks = 4 * 2 ** 20;

/** For records in a text of this size: from what size they are to be weighed, and the most their value may take. */
export function weighing(size: number): Weighing {
  if (size < ALWAYS_FITS) return [ALWAYS_FITS, 0];
  return [Math.max(ALWAYS_FITS, Math.min(MAY_PASS_LIMITS, freeBytes() / GREATEST_GROWTH)), heapBudget()];
}

/** False if the text that `prepare` set up has a fault, or a value too large to build. Small texts are not read. */
export function mayFit(text: NativeText, size: number, settings: Readonly<Settings>): boolean {
  return size < ALWAYS_FITS || largeMayFit(text, size, settings);
}

function largeMayFit(text: NativeText, size: number, { reviver, parseNumber }: Readonly<Settings>): boolean {
  const trees = reviver ? 2 : 1;
  const weigh = (most: number): number =>
    addon.weigh(text, Math.max(0, most), reviver ? REVIVED_VALUE_BYTES : 0, parseNumber ? GIVEN_NUMBER_BYTES : 0);
  if (size <= weighsRatherThanAsks) {
    weighsRatherThanAsks -= size;
    if (weigh(freeInAnyHeap() / trees) >= 0) return true;
  }
  const free = freeBytes() / trees;
  if (size < MAY_PASS_LIMITS && size * GREATEST_GROWTH < free) return true;
  const weight = weigh(heapBudget() / trees);
  if (weight < 0) return false;
  if (weight <= free) return true;
  // Weighing it again finds the place at which it stops fitting.
  const atBest = freeBytesAtBest() / trees;
  return weight <= atBest || weigh(atBest) >= 0;
}
