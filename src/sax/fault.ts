// Makes the error that `validate` would, from the little text that a SaxParser holds.
import { badEncodingCause, causeOf } from '../errors/causes.js';
import { excerpt } from '../errors/excerpt.js';
import { JsonError } from '../errors/json-error.js';
import type { EventScanner } from '../native/events.js';
import { Problem } from '../native/fault.js';
import type { ChunkConverter } from '../stream/converter.js';
import { findInvalidUtf8 } from '../text/utf8.js';
import { CONTEXT, type HeldText } from './held-text.js';

/** Whether the code of a fault in bytes depends on text that is yet to come. */
export function needsMoreText(text: HeldText, at: number): boolean {
  const { bytes, size } = text;
  if (size - at < 4 && findInvalidUtf8(bytes.subarray(at, size)) === 0) return true;
  const mayBeForeign = size < 2 || bytes[0] === 0 || bytes[1] === 0 || bytes[0] === 0xfd;
  return text.dropped + at < 4 && mayBeForeign && size - at < CONTEXT;
}

/** The error for `problem` at `at` in the held text, which is of no more use afterwards. */
export function errorAt(
  problem: Problem,
  at: number,
  { text, scanner, converter }: { text: HeldText; scanner: EventScanner; converter: ChunkConverter },
  maxDepth: number,
): JsonError {
  const { bytes, size, origin, position } = text;
  position.advance(bytes.subarray(0, at));
  const fault = {
    problem,
    detail: 0,
    state: scanner.state,
    offset: at + (origin.isDirect ? origin.offset : text.dropped),
    line: position.line,
    column: position.column,
    pointer: scanner.pointer,
    before: bytes.subarray(Math.max(0, at - CONTEXT), at),
    after: bytes.subarray(at, Math.min(size, at + CONTEXT)),
  };
  const isBadEncoding = converter.badEncoding !== undefined && (at >= size - 1 || problem === Problem.EarlyEnd);
  const [code, reason] = isBadEncoding
    ? badEncodingCause(converter.badEncoding)
    : causeOf(fault, { isString: converter.isTrusted, maxDepth });
  origin.advance(bytes.subarray(0, isBadEncoding ? size - 1 : at));
  return new JsonError(code, reason, { ...fault, offset: origin.offset, excerpt: excerpt(fault.before, fault.after) });
}
