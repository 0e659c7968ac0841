// A short path can select far more nodes than a document has, and V8 aborts the process when its heap is full.
import { JsonError, START } from '../errors/json-error.js';

export const RESULTS_BETWEEN_CHECKS: number = 2 ** 16;

/** For its place in a growing list, and for the node or the small value that it becomes. */
const BYTES_PER_RESULT = 128;

/** V8 cannot grow an array much past this, whatever the heap. */
const MAX_RESULTS = 2 ** 26;

/** The heap's limit includes the young generation, which is at most this large and cannot hold the results. */
const YOUNG_BYTES = 192 * 2 ** 20;

export function checkRoom(results: number): void {
  const heap: number = require('node:v8').getHeapStatistics().heap_size_limit;
  if (results < MAX_RESULTS && results * BYTES_PER_RESULT < Math.max(heap - YOUNG_BYTES, heap / 8)) return;
  const reason = `The path selects more nodes than this heap has room for (${results} or more); narrow it, or use parseStream`;
  throw new JsonError('SIZE_LIMIT', reason, START);
}
