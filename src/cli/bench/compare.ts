import { constants } from 'node:buffer';
import { getHeapStatistics } from 'node:v8';
import { type ImplementationName, isValid, minify, parse, validate } from '../../index.js';
import { badData, wrongCall } from '../failure.js';
import { type Job, measure } from './measure.js';
import { sameValue } from './same-value.js';
import { formatBytes } from './units.js';

/** A text and two parsed values are alive at once, and V8 aborts the process when its heap is full. */
const HEAP_BYTES_PER_INPUT_BYTE = 16;

const UTF8_MARK = Buffer.from('\ufeff');

/** Times are the median milliseconds for one call. */
export interface FileResult {
  name: string;
  size: number;
  builtIn: { parseBuffer: number; parseString: number; minify: number };
  kernels: KernelResult[];
}

export interface KernelResult {
  kernel: ImplementationName;
  parse: number;
  isValid: number;
  minify: number;
}

/** Checks that each kernel agrees with `JSON.parse` on a file, then times them all for `time` ms a figure. */
export function compareKernels(name: string, file: Buffer, kernels: ImplementationName[], time: number): FileResult {
  validate(file);
  checkSize(name, file.length);
  // JSON.parse refuses a byte-order mark.
  const bytes = file.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? file.subarray(UTF8_MARK.length) : file;
  const text = bytes.toString();
  checkAgreement(name, bytes, text, kernels);

  const builtIn = {
    parseBuffer: () => JSON.parse(bytes.toString()),
    parseString: () => JSON.parse(text),
    minify: () => JSON.stringify(JSON.parse(bytes.toString())),
  };
  const ours = kernels.map((implementation) => {
    const options = { implementation };
    return {
      parse: () => parse(bytes, options),
      isValid: () => isValid(bytes, options),
      minify: () => minify(bytes, options),
    };
  });

  const times = measure([builtIn, ...ours].flatMap(Object.values), time);
  const timesOf = <K extends string>(jobs: Record<K, Job>): Record<K, number> =>
    Object.fromEntries(Object.entries<Job>(jobs).map(([key, job]) => [key, times.get(job)])) as Record<K, number>;
  return {
    name,
    size: bytes.length,
    builtIn: timesOf(builtIn),
    kernels: kernels.map((kernel, index) => ({ kernel, ...timesOf(ours[index]) })),
  };
}

function checkSize(name: string, size: number): void {
  if (size > constants.MAX_STRING_LENGTH) {
    throw badData(name, 'too large for a string, so JSON.parse cannot read it and there is nothing to compare');
  }
  const limit = getHeapStatistics().heap_size_limit / HEAP_BYTES_PER_INPUT_BYTE;
  if (size > limit) {
    const advice = 'raise it with NODE_OPTIONS=--max-old-space-size=MEGABYTES';
    throw badData(name, `too large to compare: this heap has room for a file of ${formatBytes(limit)}; ${advice}`);
  }
}

function checkAgreement(name: string, bytes: Buffer, text: string, kernels: ImplementationName[]): void {
  let expected: unknown;
  try {
    expected = JSON.parse(text);
  } catch {
    throw badData(name, 'JSON, but not in UTF-8, so JSON.parse cannot read it and there is nothing to compare');
  }
  for (const implementation of kernels) {
    const agrees =
      isValid(bytes, { implementation }) &&
      sameValue(parse(bytes, { implementation }), expected) &&
      sameValue(JSON.parse(minify(bytes, { implementation }).toString()), expected);
    if (!agrees)
      throw wrongCall(`the ${implementation} kernel and JSON.parse disagree on ${name}; please report this bug`);
  }
}
