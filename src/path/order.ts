// Compares scalars where they stand in valid JSON text.
import { bareEnd, numberAt, stringAt } from '../document/scalars.js';

/** Bits, so that an operator is the set of outcomes that satisfy it. */
export enum Order {
  Less = 1,
  Equal = 2,
  Greater = 4,
  /** Not equal, and in no order. */
  Apart = 8,
}

const QUOTE = 0x22;
const MINUS = 0x2d;
const ZERO = 0x30;

export function orderOf<T extends number | string>(a: T, b: T): Order {
  return a < b ? Order.Less : a > b ? Order.Greater : Order.Equal;
}

export function reversed(order: Order): Order {
  return order === Order.Less ? Order.Greater : order === Order.Greater ? Order.Less : order;
}

/** Whether a string must be decoded to know the code point here: an escape, or what may be half of a pair. */
export function needsDecoding(byte: number): boolean {
  return byte === 0x5c || byte === 0xed;
}

/** By code point, which is the order of UTF-8. Takes the offsets of the opening quotes. */
export function compareStrings(a: Buffer, aStart: number, b: Buffer, bStart: number): Order {
  for (let at = 1; ; at++) {
    const left = a[aStart + at];
    const right = b[bStart + at];
    if (left === QUOTE) return right === QUOTE ? Order.Equal : Order.Less;
    if (right === QUOTE) return Order.Greater;
    if (needsDecoding(left) || needsDecoding(right)) return compareDecoded(stringAt(a, aStart), stringAt(b, bStart));
    if (left !== right) return orderOf(left, right);
  }
}

function compareDecoded(a: string, b: string): Order {
  for (let at = 0; ; at++) {
    const left = a.codePointAt(at) ?? -1;
    const right = b.codePointAt(at) ?? -1;
    if (left !== right || left < 0) return orderOf(left, right);
  }
}

/** As doubles within ±(2^53 - 1), and digit by digit beyond. */
export function compareNumbers(a: Buffer, aStart: number, b: Buffer, bStart: number): Order {
  const isNegative = a[aStart] === MINUS;
  if (isNegative === (b[bStart] === MINUS)) {
    const sign = isNegative ? 1 : 0;
    const order = compareNaturals(a, aStart + sign, b, bStart + sign);
    if (order !== Order.Apart) return isNegative ? reversed(order) : order;
  }
  const left = numberAt(a, aStart);
  const right = numberAt(b, bStart);
  if (left !== right || Math.abs(left) <= Number.MAX_SAFE_INTEGER) return orderOf(left, right);
  const [aScale, aDigits] = scientific(a, aStart);
  const [bScale, bDigits] = scientific(b, bStart);
  const order = aScale === bScale ? orderOf(aDigits, bDigits) : orderOf(aScale, bScale);
  return isNegative ? reversed(order) : order;
}

/** `Apart` unless both are nothing but digits. */
function compareNaturals(a: Buffer, aStart: number, b: Buffer, bStart: number): Order {
  const aLength = naturalLength(a, aStart);
  const bLength = naturalLength(b, bStart);
  if (aLength === 0 || bLength === 0) return Order.Apart;
  if (aLength !== bLength) return orderOf(aLength, bLength);
  let at = 0;
  while (at < aLength - 1 && a[aStart + at] === b[bStart + at]) at++;
  return orderOf(a[aStart + at], b[bStart + at]);
}

/** 0 if a fraction or an exponent follows the digits. */
function naturalLength(bytes: Buffer, start: number): number {
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte < ZERO || byte > ZERO + 9) return byte === 0x2e || (byte | 0x20) === 0x65 ? 0 : at - start;
  }
  return bytes.length - start;
}

/** The magnitude of a number other than zero, as 0.digits × 10^scale with no zero at either end of the digits. */
function scientific(bytes: Buffer, start: number): [scale: number, digits: string] {
  const text = bytes.subarray(bytes[start] === MINUS ? start + 1 : start, bareEnd(bytes, start)).toString('latin1');
  const [mantissa, exponent = '0'] = text.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return [Number(exponent) + whole.length - first, digits.slice(first, end)];
}
