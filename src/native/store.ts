// The engine's part in stores. See native/core/store/.
import { addon } from './addon.js';
import { selectKernel } from './call.js';

/** The system's lock on a file. */
export type NativeLock = { readonly lock: unique symbol };

/** Names as UTF-8, indexes, and null for a wildcard. */
export type NativePath = (Uint8Array | number | null)[];

export interface StoreCalls {
  writeLines(text: Uint8Array, bounds: Uint32Array, isFromStrings: boolean, out: Uint8Array, ends: Uint32Array): void;
  hashKeys(text: Uint8Array, words: Uint32Array, starts: Uint32Array, path: NativePath, seed: bigint): Uint32Array;
  checksum(words: Uint32Array, seed: bigint): number;
  crc32(bytes: Uint8Array, crc: number): number | undefined;
  lockFile(path: string): NativeLock | number;
  unlockFile(lock: NativeLock): void;
}

/** Valid records with their node tape. */
export interface Batch {
  readonly bytes: Buffer;
  readonly words: Uint32Array;
  /** One for each record. */
  readonly nodes: Uint32Array;
  /** Two for each: its start and its end in `bytes`. */
  readonly bounds: Uint32Array;
}

const OUTPUT_SLACK = 64;

/** Copies records as lines of UTF-8, into memory that `room` gives. The bounds that it returns leave out the LFs. */
export function writeLines(
  { bytes, bounds }: Batch,
  isFromStrings: boolean,
  room: (size: number) => Buffer,
): { text: Buffer; bounds: Uint32Array } {
  const ends = new Uint32Array(bounds.length / 2);
  const span = bounds[bounds.length - 1] - bounds[0];
  const out = room((isFromStrings ? 2 * span : span) + ends.length + OUTPUT_SLACK);
  selectKernel(-1);
  addon.writeLines(bytes, bounds, isFromStrings, out, ends);
  const written = new Uint32Array(bounds.length);
  for (let record = 0, start = 0; record < ends.length; start = ends[record++]) {
    written[2 * record] = start;
    written[2 * record + 1] = ends[record] - 1;
  }
  return { text: out.subarray(0, ends[ends.length - 1]), bounds: written };
}

/**
 * Takes pairs of a node and the number of its record, in the order of records, and follows `path` from each. Returns
 * pairs of a hash and a record, no two alike.
 */
export function hashKeys(
  { bytes, words }: Pick<Batch, 'bytes' | 'words'>,
  starts: Uint32Array,
  path: NativePath,
  seed: bigint,
): Uint32Array {
  return addon.hashKeys(bytes, words, starts, path, seed);
}

/** 32 bits. */
export function checksum(words: Uint32Array, seed: bigint): number {
  return addon.checksum(words, seed);
}

/** As zlib's, or undefined if the active kernel has no faster way. */
export function fastCrc32(bytes: Uint8Array, crc: number): number | undefined {
  selectKernel(-1);
  return addon.crc32(bytes, crc);
}

/** What `lockFile` gives when another has the lock. Any other number is the system's error. */
export const TAKEN = -1;

/** Does not wait. The lock lasts until `unlockFile`, or until it is collected or its thread or process ends. */
export function lockFile(path: string): NativeLock | number {
  return addon.lockFile(path);
}

export function unlockFile(lock: NativeLock): void {
  addon.unlockFile(lock);
}
