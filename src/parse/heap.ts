// V8 aborts the process when its heap is full, so a large document is weighed before its value is built.
import { addon, type NativeText } from '../native/addon.js';
import type { Weighing } from '../native/splitter.js';
import type { Settings } from './settings.js';

const MEGABYTE = 2 ** 20;

/** No text is more than this many times smaller than its value. */
const GREATEST_GROWTH = 64;

/** Below this, no heap that Node runs in is at risk. Above the other, a value can pass one of V8's own limits. */
const ALWAYS_FITS = MEGABYTE / 4;
const MAY_PASS_LIMITS = 32 * MEGABYTE;

/** With a reviver there are two trees, the values and their sources. Each is charged half of what pairs them up. */
const REVIVED_VALUE_BYTES = 48;

/** For `parseNumber`: a place in the list of texts and in that of results, and the least result that is not an integer. */
const GIVEN_NUMBER_BYTES = 40;

/** Node reports one limit for both generations, and a large value must fit in the old one. */
function oldGenerationBytes(): number {
  const total: number = require('node:v8').getHeapStatistics().heap_size_limit;
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const megabytes: number | undefined =
    Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1]) ||
    require('node:worker_threads').resourceLimits?.maxOldGenerationSizeMb;
  if (megabytes && megabytes * MEGABYTE <= total) return megabytes * MEGABYTE;
  return total - Math.min(192 * MEGABYTE, total / 8);
}

let budget = 0;

/** The most bytes that one result may take. */
export function heapBudget(): number {
  // V8 also gives up a little short of its limit, when collections stop freeing memory.
  budget ||= Math.floor(0.85 * oldGenerationBytes()) - 4 * MEGABYTE;
  return budget;
}

/** For records in a text of this size: from what size they are to be weighed, and the most their value may take. */
export function weighing(size: number): Weighing {
  if (size < ALWAYS_FITS) return [ALWAYS_FITS, 0];
  return [Math.max(ALWAYS_FITS, Math.min(MAY_PASS_LIMITS, heapBudget() / GREATEST_GROWTH)), heapBudget()];
}

/** False if the text that `prepare` set up has a fault, or a value too large to build. Small texts are not read. */
export function mayFit(text: NativeText, size: number, { reviver, parseNumber }: Readonly<Settings>): boolean {
  if (size < ALWAYS_FITS) return true;
  const room = reviver ? heapBudget() / 2 : heapBudget();
  if (size < MAY_PASS_LIMITS && size * GREATEST_GROWTH < room) return true;
  return addon.weigh(text, room, reviver ? REVIVED_VALUE_BYTES : 0, parseNumber ? GIVEN_NUMBER_BYTES : 0);
}
