// A fault as the engine reports it. The enums mirror native/core/fault.h.
import { addon, type NativeText } from './addon.js';

/** What the grammar expected next. */
export enum State {
  Document,
  FirstItem,
  Item,
  AfterItem,
  FirstKey,
  Key,
  RestOfKey,
  Colon,
  Member,
  AfterMember,
  RestOfString,
  End,
}

export enum Problem {
  None,
  EarlyEnd,
  Token,
  Number,
  Control,
  Escape,
  Utf8,
  LoneSurrogate,
  Depth,
  DuplicateKey,
  ForbiddenKey,
  UnsafeInteger,
  LongString,
  LongArray,
  LargeObject,
  LongInteger,
  Heap,
  LongTape,
  Mismatch,
  MissingField,
  LongRecord,
}

export interface Fault {
  problem: Problem;
  state: State;
  offset: number;
  line: number;
  column: number;
  pointer: string;
  /** Up to 256 bytes of UTF-8 before the fault, and from it on. */
  before: Buffer;
  after: Buffer;
  /** What a mismatched type accepts, or the place of a missing field in the schema's program. */
  detail: number;
}

/** The fault that made the last call on this text fail. Given an offset in the UTF-8, only its place. */
export function lastFault(text: NativeText, utf8Offset?: number): Fault {
  const [problem, state, offset, line, column, pointer, context, at, detail] = addon.explain(text, utf8Offset);
  return {
    problem,
    state,
    offset,
    line,
    column,
    pointer,
    detail,
    before: context.subarray(0, at),
    after: context.subarray(at),
  };
}
