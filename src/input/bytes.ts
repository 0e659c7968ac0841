import { types } from 'node:util';

/** Bytes, in any of the forms JS has for them. A Node `Buffer` is a `Uint8Array`. */
export type Bytes = Uint8Array | ArrayBuffer | SharedArrayBuffer | DataView;

/** JSON text, as a string or as bytes. A string is never a path. */
export type Input = string | Bytes;

const NOTHING = new Uint8Array(0);

/** A few words for a value in a `TypeError`, which never show what it holds. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  const name = Object.prototype.toString.call(value).slice(8, -1);
  return name === 'Object' ? 'an object' : `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}

/** A view of the same memory, or undefined if the value is not bytes. Detached memory is empty. */
export function viewOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array || types.isUint8Array(value)) return value;
  if (types.isAnyArrayBuffer(value)) return value.byteLength === 0 ? NOTHING : new Uint8Array(value);
  if (!types.isDataView(value)) return undefined;
  return value.buffer.byteLength === 0 ? NOTHING : new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}
