import { fileURLToPath } from 'node:url';
import { shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import { wholeNumber } from '../parse/settings.js';

/**
 * A part of a file of lines: those that start in `[start, end)`, in bytes.
 *
 * @example
 * const secondMegabyte: FileRange = { start: 2 ** 20, end: 2 ** 21 };
 */
export interface FileRange {
  /** By default 0. */
  start?: number | undefined;
  /** By default the end of the file. */
  end?: number | undefined;
}

/**
 * A file to read, as {@link file} describes it. It holds nothing open, and can be read any number of times.
 *
 * @example
 * const logs: FileSource = file('logs.ndjson.gz');
 */
export class FileSource {
  // Keeps an object that merely has a `path` from passing the type check.
  declare private readonly brand: never;

  /** @internal */
  constructor(
    readonly path: string,
    readonly range: { readonly start: number; readonly end: number } | undefined,
  ) {}
}

function boundsOf(range: unknown): FileSource['range'] {
  if (range === undefined || typeof range === 'number') return undefined; // so that `paths.map(file)` works
  if (typeof range !== 'object' || range === null || Array.isArray(range)) {
    throw new TypeError(`The range must be an object such as { start, end }, but it is ${kindOf(range)}`);
  }
  const unknown = Object.keys(range).find((name) => name !== 'start' && name !== 'end');
  if (unknown !== undefined) {
    throw new TypeError(`Unknown option \`${shortened(unknown, 40)}\`. The options of a range are: start, end`);
  }
  const { start = 0, end = Infinity } = range as FileRange;
  wholeNumber('start', start, Number.MAX_SAFE_INTEGER);
  if (end !== Infinity) wholeNumber('end', end, Number.MAX_SAFE_INTEGER);
  if (end < start) throw new TypeError(`The range's \`end\` (${end}) is before its \`start\` (${start})`);
  return { start, end };
}

/**
 * Names a file as a source. Gzip is recognised by its first bytes, and so is zstd where Node has it.
 *
 * With a range, the source is the lines that start in `[start, end)`, so ranges that tile a file give every line once.
 * That needs an uncompressed file in UTF-8.
 *
 * @example
 * const whole = file('logs.ndjson.gz');
 * const part = file(new URL('logs.ndjson', import.meta.url), { start: 0, end: 2 ** 26 });
 */
export function file(path: string | URL, range?: FileRange): FileSource;
export function file(path: string | URL, index: number): FileSource;
export function file(path: string | URL, range?: unknown): FileSource {
  if (typeof path !== 'string' && !(path instanceof URL)) {
    throw new TypeError(`The path must be a string or a file: URL, but it is ${kindOf(path)}`);
  }
  return new FileSource(typeof path === 'string' ? path : fileURLToPath(path), boundsOf(range));
}
