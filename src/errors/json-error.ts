import type { SchemaIssue } from '../schema/types.js';
import { shortened } from './printable.js';

/** What kind of fault a {@link JsonError} reports. The list may grow. */
export type JsonErrorCode =
  | 'EMPTY'
  | 'UNEXPECTED_END'
  | 'UNEXPECTED_TOKEN'
  | 'TRAILING_CONTENT'
  | 'INVALID_STRING'
  | 'INVALID_NUMBER'
  | 'INVALID_UTF8'
  | 'DEPTH_LIMIT'
  | 'SIZE_LIMIT'
  | 'DUPLICATE_KEY'
  | 'FORBIDDEN_KEY'
  | 'UNSAFE_INTEGER'
  | 'SCHEMA_MISMATCH'
  | 'INVALID_POINTER'
  | 'INVALID_PATH'
  | 'WRONG_TYPE';

/** Where a fault is. */
export interface Place {
  offset: number;
  line: number;
  column: number;
  pointer: string;
  excerpt: string;
}

/** @internal For a fault of the whole input. */
export const START: Place = { offset: 0, line: 1, column: 1, pointer: '', excerpt: '' };

/**
 * The first fault in a text: what it is, and where. The message may hold keys, but never values, so it is safe to log.
 *
 * @example
 * try {
 *   parse('{"a": [1, 2,]}');
 * } catch (error) {
 *   if (error instanceof JsonError) console.error(error.code, error.line, error.column, error.pointer);
 * }
 */
export class JsonError extends SyntaxError {
  readonly code: JsonErrorCode;
  /** In bytes, or in UTF-16 units if the input was a string. From 0. */
  readonly offset: number;
  /** From 1. LF, CRLF and CR each end a line. It is 0 for a fault in a JS value, which has no text. */
  readonly line: number;
  /** From 1, in code points. */
  readonly column: number;
  /** The RFC 6901 pointer to the value being read, or to the container if the fault is between values. */
  readonly pointer: string;
  /** The text around the fault, and a line with a caret under it. It holds values, so it is not enumerable. */
  declare readonly excerpt: string;
  /** In a stream or a batch, the index of the record, from 0. */
  declare readonly record?: number;
  /** The findings of a Standard Schema. They may hold values, so this is not enumerable either. */
  declare readonly issues?: readonly SchemaIssue[];
  /** @internal The message without the place. */
  declare readonly reason: string;

  /** Only jsonlane makes these. */
  constructor(code: JsonErrorCode, reason: string, place: Place, record?: number) {
    const { offset, line, column, pointer, excerpt } = place;
    const where = [
      record !== undefined && `record ${record}`,
      line > 0 && `line ${line}, column ${column}`,
      pointer !== '' && `at ${shortened(pointer)}`,
    ].filter(Boolean);
    super(where.length === 0 ? reason : `${reason} (${where.join(', ')})`);
    this.code = code;
    this.offset = offset;
    this.line = line;
    this.column = column;
    this.pointer = pointer;
    if (record !== undefined) Object.assign(this, { record });
    hide(this, 'excerpt', excerpt);
    hide(this, 'reason', reason);
  }
}

/** @internal Adds a property that is not enumerable, whatever `Object.prototype` holds. */
export function hide(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, {
    __proto__: null,
    value,
    writable: true,
    configurable: true,
  } as PropertyDescriptor);
}

hide(JsonError.prototype, 'name', 'JsonError');
