import assert from 'node:assert/strict';
import { JsonError, parse } from 'jsonlane';
import { kernels } from './kernels.mjs';
import { show } from './same.mjs';

/** What `action` throws. Fails if it returns. */
export function thrownBy(action, label = () => 'the call') {
  try {
    action();
  } catch (error) {
    return error;
  }
  assert.fail(`${label()} did not throw`);
}

/** Everything a user can read from a `JsonError`, as a plain object. */
export function fieldsOf(error) {
  if (!(error instanceof JsonError)) throw error;
  const { code, offset, line, column, pointer, message, excerpt } = error;
  return { code, offset, line, column, pointer, message, excerpt };
}

/** The fields of the `JsonError` that `call` throws, after checking that they are the same on every kernel. */
export function faultOf(input, options, call = parse) {
  const [first, ...others] = kernels.map((implementation) =>
    fieldsOf(
      thrownBy(
        () => call(input, { ...options, implementation }),
        () => `${call.name}(${show(input)}) on ${implementation}`,
      ),
    ),
  );
  for (const other of others) assert.deepEqual(other, first);
  return first;
}
