import { excerpt } from '../errors/excerpt.js';
import { JsonError } from '../errors/json-error.js';

/** More UTF-16 units than an excerpt shows on either side. */
const CONTEXT = 200;

/** The error for a fault at `offset` of a path or filter. Its literals may be private, so `reason` quotes none. */
export function pathFault(text: string, offset: number, reason: string): JsonError {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  const before = Buffer.from(text.slice(Math.max(offset - CONTEXT, 0), offset));
  return new JsonError('INVALID_PATH', `Invalid JSONPath: ${reason}`, {
    offset,
    line: lines.length,
    column: [...lines[lines.length - 1]].length + 1,
    pointer: '',
    excerpt: excerpt(before, Buffer.from(text.slice(offset, offset + CONTEXT))),
  });
}
