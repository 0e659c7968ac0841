import { JsonError } from '../errors/json-error.js';
import { kindOf } from '../input/bytes.js';
import { gatherNumbers } from '../native/nodes.js';
import type { Document } from './document.js';
import { Kind } from './tape.js';

/** The constructor of any kind of typed array. */
export interface TypedArrayConstructor<A> {
  new (length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

// By Kind.
const FOUND = ['a number', 'a string', 'null', 'a boolean', 'a boolean', 'an array', 'an object'];

const TypedArray = Object.getPrototypeOf(Uint8Array);

function wrongType(document: Document, node: number, reason: string): JsonError {
  return new JsonError('WRONG_TYPE', reason, document.placeOf(node));
}

/** Calls `visit` with each number in nested arrays up to the node `end`, and its place among them. */
function forEachNumber(
  document: Document,
  array: number,
  end: number,
  visit: (node: number, index: number) => void,
): void {
  for (let node = array, index = 0; node < end; node++) {
    const first = document.bytes[document.start(node)];
    if (first === 0x5b) node++;
    else if (first !== 0x5d) visit(node, index++);
  }
}

/** The integer that a number's text is exactly, if it is one and has at most 20 digits. */
function exactInteger(text: string): bigint | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(
    text,
  ) as RegExpExecArray;
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return 0n;
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  const zeros = whole.length - end + Number(exponent);
  return zeros < 0 || end - first + zeros > 20
    ? undefined
    : BigInt(sign + digits.slice(first, end) + '0'.repeat(zeros));
}

/** The numbers from the start of `array` to the node `end`. `name` is the kind's. */
function convert<A>(document: Document, array: number, end: number, kind: TypedArrayConstructor<A>, name: string): A {
  const doubles = gatherNumbers(document.bytes, document.words.subarray(array, end));
  if (typeof doubles === 'number') {
    const other = array + doubles;
    // A number before it that does not fit is the earlier fault.
    convert(document, array, other, kind, name);
    throw wrongType(document, other, `Expected a number, but found ${FOUND[document.kind(other)]}`);
  }
  if ((kind as unknown) === Float64Array) return doubles as A;

  const result = new kind(doubles.length);
  const isBig = name.startsWith('Big');
  if (!isBig) (result as Float64Array).set(doubles);
  if (name.startsWith('Float')) return result;

  const items = result as (number | bigint)[];
  forEachNumber(document, array, end, (node, index) => {
    // A double says all there is to say of a short number. A long one may have been rounded, to an integer or from one.
    const double = doubles[index];
    const isShort = document.start(node + 1) - document.start(node) <= 16 && Number.isSafeInteger(double);
    const isZeroAsWritten = double !== 0 || document.end(node) - document.start(node) <= 4;
    const exact = isShort && isZeroAsWritten ? double : exactInteger(document.raw(node));
    if (isBig && exact !== undefined) items[index] = BigInt(exact);
    // biome-ignore lint/suspicious/noDoubleEquals: this compares bigints with numbers by value
    if (exact === undefined || items[index] != exact) {
      throw wrongType(document, node, `This number does not fit exactly in ${/^I/.test(name) ? 'an' : 'a'} ${name}`);
    }
  });
  return result;
}

export function toTypedArray<A>(document: Document, array: number, kind: TypedArrayConstructor<A>): A {
  const name: string | undefined =
    typeof kind === 'function' && 'BYTES_PER_ELEMENT' in kind
      ? Reflect.get(TypedArray.prototype, Symbol.toStringTag, new kind(0))
      : undefined;
  if (!name) throw new TypeError(`toTypedArray takes a constructor such as Float64Array, but got ${kindOf(kind)}`);
  if (document.kind(array) !== Kind.Array) {
    throw wrongType(document, array, `Expected an array of numbers, but found ${FOUND[document.kind(array)]}`);
  }
  return convert(document, array, document.next(array), kind, name);
}
