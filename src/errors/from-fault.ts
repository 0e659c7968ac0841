import type { Text } from '../input/text.js';
import type { NativeText } from '../native/addon.js';
import { type EngineSettings, prepare, release, sizeOf } from '../native/call.js';
import { type Fault, lastFault, Problem } from '../native/fault.js';
import { badEncodingCause, causeOf } from './causes.js';
import { excerpt } from './excerpt.js';
import { JsonError, type Place } from './json-error.js';
import { escapeToken } from './printable.js';

const PATH =
  /^(?:\.{0,2}\/|~\/|[a-z]:[\\/]|\.{1,2}\\|file:)[^\n"*/{][^\n"{]*$|^[^\n"{[]+\.(?:json[5cl]?|ndjson|geojson|gz|txt)$/i;

const PLAIN = { kernel: -1, flags: 0, maxDepth: 0, program: undefined };

/** What to say of a string that is not JSON, if it looks like a path. */
export function pathHint(text: string): string | undefined {
  if (text.length >= 4096 || !PATH.test(text)) return undefined;
  return 'This looks like a path, but a string is always JSON text. To read a file, give file(path) to parseAsync or parseStream';
}

function placeIn({ origin, pointer }: Text, fault: Fault): Place {
  const { line, column, before, after } = fault;
  const offset = origin ? origin.offsetOf(fault.offset) : fault.offset;
  return { offset, line, column, pointer: (pointer?.() ?? '') + fault.pointer, excerpt: excerpt(before, after) };
}

/** The place of an offset in a text's UTF-8, with the pointer of the text itself. */
export function placeOf(text: Text, offset: number): Place {
  try {
    return placeIn(text, lastFault(prepare(text, PLAIN), offset));
  } finally {
    release(sizeOf(text));
  }
}

/** The error for the call that just failed on `text`, to which `argument` was passed. */
export function errorOfLastCall(text: Text, argument: NativeText, { maxDepth, program }: EngineSettings): JsonError {
  const fault = lastFault(argument);
  const { data, isString, origin } = text;
  let [code, reason] = causeOf(fault, { isString, maxDepth });
  if (fault.problem === Problem.MissingField) {
    fault.pointer += `/${escapeToken(program?.fieldNames.get(fault.detail) ?? '')}`;
  } else if (origin?.isCutShort && (fault.offset >= data.length - 1 || fault.problem === Problem.EarlyEnd)) {
    [code, reason] = badEncodingCause(origin.encoding);
    fault.offset = data.length - 1;
  } else if (typeof data === 'string') {
    reason = pathHint(data) ?? reason;
  }
  return new JsonError(code, reason, placeIn(text, fault));
}
