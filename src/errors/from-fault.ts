import type { Text } from '../input/text.js';
import type { NativeText } from '../native/addon.js';
import { lastFault, Problem } from '../native/fault.js';
import { causeOf } from './causes.js';
import { excerpt } from './excerpt.js';
import { JsonError } from './json-error.js';

const PATH =
  /^(?:\.{0,2}\/|~\/|[a-z]:[\\/]|\.{1,2}\\|file:)[^\n"*/{][^\n"{]*$|^[^\n"{[]+\.(?:json[5cl]?|ndjson|geojson|gz|txt)$/i;

/** The error for the call that just failed on `text`, to which `argument` was passed. */
export function errorOfLastCall(text: Text, argument: NativeText, maxDepth: number): JsonError {
  const fault = lastFault(argument);
  const { data, origin } = text;
  const isString = typeof data === 'string';
  let [code, reason] = causeOf(fault, { isString, maxDepth });
  if (origin?.isCutShort && (fault.offset >= data.length - 1 || fault.problem === Problem.EarlyEnd)) {
    code = 'INVALID_UTF8';
    reason = `The input is not valid ${origin.encoding}; check the \`encoding\` option`;
    fault.offset = data.length - 1;
  } else if (isString && data.length < 4096 && PATH.test(data)) {
    reason = 'This looks like a path, but a string is always JSON text. To read a file, use parseAsync(file(path))';
  }
  const offset = origin ? origin.offsetOf(fault.offset) : fault.offset;
  return new JsonError(code, reason, { ...fault, offset, excerpt: excerpt(fault.before, fault.after) });
}
