// Reshapes one document, on this thread.
import { JsonError, START } from '../errors/json-error.js';
import { kindOf, viewOf } from '../input/bytes.js';
import { type Text, textOf, wholeText } from '../input/text.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { Lane } from '../native/reshaper.js';
import { longestOutput } from '../text/format.js';
import { errorOfRefusal } from './refusals.js';
import type { Job } from './settings.js';
import { byShortcut } from './shortcuts.js';
import { buildValue, isContainer, placeAt, spell } from './values.js';

function tooLong(): JsonError {
  return new JsonError('SIZE_LIMIT', 'The result would be too long for a JS string; pass bytes to get bytes', START);
}

/** A string if `longest` says how long one may be, and else bytes. */
function run(text: Text, job: Job, longest?: number): Buffer | string {
  const size = sizeOf(text);
  const lane = Lane.open(job.plan);
  try {
    const outcome = lane.runText(prepare(text, job.settings), size, job.plan.host);
    if (typeof outcome !== 'number') throw errorOfRefusal(outcome, text, job);
    if (outcome >= 2 ** 32) throw new JsonError('SIZE_LIMIT', 'The result would be larger than 4 GiB', START);
    if (longest === undefined) return lane.bytes(outcome);
    const string = outcome <= 3 * longest ? lane.string() : undefined;
    if (string === undefined || string.length > longest) throw tooLong();
    return string;
  } finally {
    lane.release();
    release(size);
  }
}

export function reshapeToBytes(text: Text, job: Job): Buffer {
  return run(text, job) as Buffer;
}

function isScalar(data: unknown): boolean {
  return data === null || typeof data === 'number' || typeof data === 'boolean' || typeof data === 'bigint';
}

export function reshapeDocument(data: unknown, job: Job): unknown {
  if (typeof data === 'string') return run(textOf(data, job.settings), job, longestOutput(data));
  if (isContainer(data)) {
    const result = byShortcut(data, job);
    if (result) return result;
    const { text, leaves } = spell(data, job);
    try {
      return buildValue(reshapeToBytes(wholeText(text, 0), job), leaves, job);
    } catch (error) {
      throw error instanceof JsonError ? new JsonError(error.code, error.reason, placeAt(error.pointer)) : error;
    }
  }
  if (viewOf(data)) return reshapeToBytes(textOf(data, job.settings), job);
  if (isScalar(data)) return data;
  throw new TypeError(`The data must be JSON text, bytes, a plain object or an array, but it is ${kindOf(data)}`);
}
