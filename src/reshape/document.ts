// Reshapes one document, on this thread.
import { JsonError, START } from '../errors/json-error.js';
import { kindOf, viewOf } from '../input/bytes.js';
import { type Text, textOf, wholeText } from '../input/text.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { Lane } from '../native/reshaper.js';
import { ALWAYS_FITS, needRoom } from '../native/room.js';
import { FileSource } from '../stream/file.js';
import { errorOfRefusal } from './refusals.js';
import type { Job } from './settings.js';
import { byShortcut } from './shortcuts.js';
import { buildValue, isContainer, placeAt, spell } from './values.js';

const ADVICE = 'pass bytes to get bytes';

function run(text: Text, job: Job, givesString: boolean): Buffer | string {
  const size = sizeOf(text);
  const lane = Lane.open(job.plan);
  try {
    const outcome = lane.runText(prepare(text, job.settings), size, job.plan.host);
    if (typeof outcome !== 'number') throw errorOfRefusal(outcome, text, job);
    if (outcome >= 2 ** 32) throw new JsonError('SIZE_LIMIT', 'The result would be larger than 4 GiB', START);
    if (!givesString) return lane.bytes(outcome);
    if (outcome >= ALWAYS_FITS) needRoom(2 * outcome, 'The result', ADVICE);
    const string = lane.string();
    if (string !== undefined) return string;
    throw new JsonError('SIZE_LIMIT', `The result would be too long for a JS string; ${ADVICE}`, START);
  } finally {
    lane.release();
    release(size);
  }
}

export function reshapeToBytes(text: Text, job: Job): Buffer {
  return run(text, job, false) as Buffer;
}

function isScalar(data: unknown): boolean {
  return data === null || typeof data === 'number' || typeof data === 'boolean' || typeof data === 'bigint';
}

/** These would pass for instances of a class, and have their own fields reshaped. */
export function isSource(data: object): boolean {
  return data instanceof FileSource || (data as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator] !== undefined;
}

export function reshapeDocument(data: unknown, job: Job): unknown {
  if (typeof data === 'string') return run(textOf(data, job.settings), job, true);
  if (isContainer(data)) {
    if (isSource(data)) throw new TypeError('The data is a file or a stream, which only reshapeStream reads');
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
