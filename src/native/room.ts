// How much room the JS heap has. V8 aborts the process when there is none, so whatever a text can make large asks here.
import { JsonError, START } from '../errors/json-error.js';

const MEGABYTE = 2 ** 20;

/** No heap that Node runs in is put at risk by a text or a list smaller than this, so nobody need ask. */
export const ALWAYS_FITS: number = MEGABYTE / 4;

const LEAST_HEAP = 16 * MEGABYTE;

/** V8 gives up a little short of its limit, when collections stop freeing memory. */
const USABLE = 0.85;

/** Garbage may fill the heap this far before we collect it. The gap keeps a nearly full heap from doing so at every call. */
const USABLE_WITH_GARBAGE = 0.9;

/** V8 cannot grow an array much past this, whatever the heap. */
export const LONGEST_LIST: number = 2 ** 26;

// Loading it takes milliseconds, which a program that parses only small texts never spends.
let v8Module: typeof import('node:v8') | undefined;
const v8 = (): typeof import('node:v8') => (v8Module ??= require('node:v8'));

let oldGeneration = 0;
let claimed = 0;

/** What `--max-old-space-size` says, or NaN. */
function flaggedMegabytes(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  return Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1]);
}

/** Node reports one limit for both generations, and a large value must fit in the old one. */
function oldGenerationBytes(): number {
  const total = v8().getHeapStatistics().heap_size_limit;
  const megabytes: number | undefined =
    flaggedMegabytes() || require('node:worker_threads').resourceLimits?.maxOldGenerationSizeMb;
  if (megabytes && megabytes * MEGABYTE <= total) return megabytes * MEGABYTE;
  return total - Math.min(192 * MEGABYTE, total / 8);
}

function share(part: number): number {
  oldGeneration ||= oldGenerationBytes();
  return Math.floor(part * oldGeneration);
}

const taken = (): number => v8().getHeapStatistics().used_heap_size;

/** The most bytes that one result may take, in a program that holds nothing else. */
export function heapBudget(): number {
  return share(USABLE) - 4 * MEGABYTE;
}

/** How many bytes are surely free. There may be more, under garbage; it is negative if the heap is all but full. */
export function freeBytes(): number {
  return Math.min(heapBudget(), share(USABLE_WITH_GARBAGE) - taken() - claimed);
}

/** The same for the least heap that Node runs in. This one loads no module. */
export function freeInAnyHeap(): number {
  if (flaggedMegabytes() * MEGABYTE < LEAST_HEAP) return 0;
  try {
    return USABLE * LEAST_HEAP - process.memoryUsage().heapUsed - claimed;
  } catch {
    return 0; // it also reads a file of the system's, which a sandbox may lack
  }
}

let collector: (() => void) | null | undefined;

/** V8 offers its collector only to a context that is made while a flag is set. Null on a host that does not. */
function findCollector(): (() => void) | null {
  const exposed = (): (() => void) | null => require('node:vm').runInNewContext('globalThis.gc') ?? null;
  try {
    const given = exposed();
    if (given) return given;
    v8().setFlagsFromString('--expose-gc');
    try {
      return exposed();
    } finally {
      v8().setFlagsFromString('--no-expose-gc');
    }
  } catch {
    return null;
  }
}

/** How many bytes are free once the garbage is gone. It takes a full collection, so ask only rather than refuse. */
export function freeBytesAtBest(): number {
  if (collector === undefined) collector = findCollector();
  // Garbage cannot be told from what is held then, and is no reason to refuse.
  if (collector === null) return heapBudget() - claimed;
  collector();
  return Math.min(heapBudget(), share(USABLE) - taken() - claimed);
}

/** Throws `SIZE_LIMIT`, which says that `what` would not fit and gives the `advice`, unless `bytes` are free. */
export function needRoom(bytes: number, what: string, advice: string, record?: number): void {
  if (bytes <= freeBytes() || (bytes <= heapBudget() && bytes <= freeBytesAtBest())) return;
  const reason = `${what} would not fit in the JS heap; ${advice}, or raise --max-old-space-size`;
  throw new JsonError('SIZE_LIMIT', reason, START, record);
}

/** The same for a heap that is full already, whatever has been claimed. */
export function needAnyRoom(what: string, advice: string, record?: number): void {
  needRoom(-claimed, what, advice, record);
}

/** Sets bytes aside for a value that is built a part at a time, while other calls run. A negative count frees them. */
export function claim(bytes: number): void {
  claimed += bytes;
}
