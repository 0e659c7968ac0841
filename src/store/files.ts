// What the parts of a store need of the file system.
import { createHash } from 'node:crypto';
import { read, readdirSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { failure } from '../errors/failure.js';
import { fastCrc32 } from '../native/store.js';

/** One system call moves less than 2 GiB. */
const MOST_AT_ONCE = 2 ** 30;

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

export const isMissing = (error: unknown): boolean => codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';

export const damaged = (path: string, how: string): Error =>
  failure('JSONLANE_STORE_DAMAGED', `The store is damaged: ${path} ${how}`);

/** The first 16 hex digits of the SHA-256. */
export const digestOf = (data: string | Uint8Array): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 16);

/** Takes any whole number that a double holds exactly, and sorts as text. */
export const padded = (number: number): string => String(number).padStart(16, '0');

export const hex = (word: number): string => word.toString(16).padStart(8, '0');

/** Goes on from `crc`, which is 0 at the start. */
export function crcOf(bytes: Uint8Array, crc: number): number {
  let sum = crc;
  for (let at = 0; at < bytes.length; at += MOST_AT_ONCE) {
    const part = bytes.subarray(at, at + MOST_AT_ONCE);
    sum = fastCrc32(part, sum) ?? crc32(part, sum);
  }
  return sum;
}

/** None, if the folder is missing. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

/** Fills `into`, or gives false if the file ends too soon. */
export async function readFully(file: number, into: Uint8Array, position: number): Promise<boolean> {
  for (let at = 0; at < into.length; ) {
    const count = await new Promise<number>((resolve, reject) => {
      const size = Math.min(into.length - at, MOST_AT_ONCE);
      read(file, into, at, size, position + at, (error, bytes) => (error ? reject(error) : resolve(bytes)));
    });
    if (count === 0) return false;
    at += count;
  }
  return true;
}

export async function writeFully(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let at = 0; at < bytes.length; ) {
    at += (await file.write(bytes, at, Math.min(bytes.length - at, MOST_AT_ONCE), position + at)).bytesWritten;
  }
}

export async function withFile<T>(path: string, flags: string | number, use: (file: FileHandle) => Promise<T>) {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Makes the names in a folder durable. Windows has no way to ask for that, nor have some file systems. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  await withFile(folder, 'r', (file) => file.sync()).catch((error) => {
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
  });
}
