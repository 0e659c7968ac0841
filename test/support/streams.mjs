import { setImmediate as turn } from 'node:timers/promises';
import { parseMany, parseStream } from 'jsonlane';
import { cut } from './chunks.mjs';
import { fieldsOf } from './faults.mjs';

/** Chunks that arrive far enough apart for each to be read by itself. */
export async function* trickle(input, size) {
  for (const chunk of cut(input, size)) {
    yield chunk;
    await turn();
    await turn();
  }
}

/** A source that sends these chunks, and then neither more nor an end. */
export async function* silentAfter(...chunks) {
  yield* chunks;
  await new Promise(() => {});
}

/** What a promise rejects with. Fails if it is fulfilled. */
export function rejectionOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('the call did not fail')),
    (error) => error,
  );
}

const faultOf = (error) => ({ ...fieldsOf(error), record: error.record });

async function log(read, source, options) {
  const events = [];
  const report = (error, text) => events.push({ skipped: faultOf(error), text });
  try {
    const records = read(source, { ...options, onError: options?.onError === 'report' ? report : options?.onError });
    if (records.batches) for await (const batch of records.batches()) for (const value of batch) events.push({ value });
    else for (const value of records) events.push({ value });
  } catch (error) {
    events.push({ thrown: faultOf(error) });
  }
  return events;
}

/** All that a stream does, in order: `{ value }`, `{ thrown }`, and under `onError: 'report'`, `{ skipped, text }`. */
export const eventsOf = (source, options) => log(parseStream, source, options);

/** The same for `parseMany`. */
export const eventsOfMany = (input, options) => log(parseMany, input, options);

/** Events with each error cut down to its code. */
export function brief(events) {
  return events.map(({ value, thrown, skipped }) =>
    thrown ? `thrown ${thrown.code}` : skipped ? `skipped ${skipped.code}` : value,
  );
}

/** The line and column that follow a text, as docs/errors.md defines them. */
export function placeAfter(text) {
  const lines = text.split(/\r\n|\r|\n/);
  return { line: lines.length, column: [...lines.at(-1)].length + 1 };
}
