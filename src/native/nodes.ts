// The engine's part in lazy documents.
import { constants, isAscii } from 'node:buffer';
import { JsonError, START } from '../errors/json-error.js';
import { addon, type NativeText } from './addon.js';
import { selectKernel } from './call.js';
import { Register, registers } from './memory.js';
import { ALWAYS_FITS, freeBytes, needRoom } from './room.js';

/** Validates the text that `prepare` set up, and returns a copy of it with its node tape, or undefined for a fault. */
export function readNodes(text: NativeText): { bytes: Buffer; words: Uint32Array } | undefined {
  const count = addon.indexNodes(text);
  if (count < 0) return undefined;
  const size = registers[Register.TextSize] >>> 0;
  const [bytes, words] = allocateNodes(size, count);
  addon.copyNodes(text, bytes, words);
  return { bytes, words };
}

/** Memory of its own for a text and its tape: one block if they fit in one, and never Buffer's shared pool. */
function allocateNodes(size: number, count: number): [bytes: Buffer, words: Uint32Array] {
  const isHuge = size + 4 * count >= 2 ** 32;
  const { buffer } = Buffer.allocUnsafeSlow(isHuge ? 4 * count : size + 4 * count);
  return [
    isHuge ? Buffer.allocUnsafeSlow(size) : Buffer.from(buffer, 4 * count, size),
    new Uint32Array(buffer, 0, count),
  ];
}

/** A byte becomes at most one unit, which takes two bytes if any character of the string is beyond Latin-1. */
function needRoomForText(text: Uint8Array, unescapes: boolean): void {
  const units = Math.min(text.length, constants.MAX_STRING_LENGTH);
  if (2 * units <= freeBytes()) return;
  const isNarrow = isAscii(text) && !(unescapes && Buffer.from(text.buffer, text.byteOffset, units).includes('\\u'));
  needRoom(isNarrow ? units : 2 * units, 'The text', 'read it in pieces with SaxParser');
}

/** Part of a valid text as a string that keeps nothing else alive. With `unescapes`, the part is between quotes. */
export function decodeText(bytes: Uint8Array, start: number, end: number, unescapes: boolean): string {
  if (end - start >= ALWAYS_FITS) needRoomForText(bytes.subarray(start, end), unescapes);
  selectKernel(-1);
  registers[Register.Start] = start;
  registers[Register.End] = end;
  registers[Register.Flags] = unescapes ? 1 : 0;
  const text = addon.decode(bytes);
  if (text !== undefined) return text;
  const reason = `The text is longer than the ${constants.MAX_STRING_LENGTH} units of a JS string`;
  throw new JsonError('SIZE_LIMIT', reason, { ...START, offset: start });
}

/** The numbers among these words of a tape, or the index of the first word that is neither number nor array. */
export function gatherNumbers(bytes: Uint8Array, words: Uint32Array): Float64Array<ArrayBuffer> | number {
  selectKernel(-1);
  const result = addon.gatherNumbers(bytes, words);
  return typeof result === 'number' ? result : new Float64Array(result.buffer as ArrayBuffer, 0, result.length / 8);
}
