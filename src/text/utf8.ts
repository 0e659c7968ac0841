import { type Bytes, kindOf, viewOf } from '../input/bytes.js';
import { addon } from '../native/addon.js';
import { selectKernel } from '../native/call.js';

/**
 * The offset of the first sequence that is not UTF-8, or -1 if there is none.
 *
 * @example
 * findInvalidUtf8(Buffer.from('caf\xe9', 'latin1')); // 3
 */
export function findInvalidUtf8(bytes: Bytes): number {
  const view = viewOf(bytes);
  if (view === undefined) throw new TypeError(`The input must be bytes, but it is ${kindOf(bytes)}`);
  selectKernel(-1);
  return addon.findInvalidUtf8(view);
}

/**
 * Whether the bytes are well-formed UTF-8.
 *
 * @example
 * validateUtf8(Buffer.from('café')); // true
 */
export function validateUtf8(bytes: Bytes): boolean {
  return findInvalidUtf8(bytes) < 0;
}
