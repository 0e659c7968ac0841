// Keeps bytes until the input has ended: the first few megabytes in memory, and the rest in a temporary file.
import { randomBytes } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { failure } from '../errors/failure.js';
import { ignore } from '../stream/chunks.js';

const MOST_IN_MEMORY = 32 << 20;

/** One system call moves less than 2 GiB. */
const MOST_AT_ONCE = 1 << 30;

/** The bytes themselves, or where they are in the file. */
export interface Piece {
  readonly size: number;
  readonly place: Buffer | number;
}

/** The file has no name once it is open, so nothing is left behind, however the process ends. */
async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `jsonlane-${randomBytes(8).toString('hex')}.tmp`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path).catch((error) => file.close().then(() => Promise.reject(error)));
  return file;
}

function cannotSpill(cause: Error): never {
  const advice = 'Set TMPDIR (on Windows, TEMP) to a folder with about as much room as the uncompressed input takes';
  throw failure('JSONLANE_TEMPORARY_FILE', `Cannot keep rows in ${tmpdir()}: ${cause.message}. ${advice}`, cause);
}

export class Spill {
  private inMemory = 0;
  private fileSize = 0;
  private isClosed = false;
  private file: Promise<FileHandle> | undefined;
  private writing: Promise<void> = Promise.resolve();
  /** One is filled while the other is written. */
  private readonly rooms = [Buffer.alloc(0), Buffer.alloc(0)];

  /** Keeps what `fill` writes. One call at a time. */
  async put(size: number, fill: (into: Buffer) => void): Promise<Piece> {
    if (this.inMemory + size <= MOST_IN_MEMORY) {
      const place = Buffer.allocUnsafe(size);
      fill(place);
      this.inMemory += size;
      return { size, place };
    }
    const { rooms } = this;
    rooms.reverse();
    if (rooms[0].length < size) rooms[0] = Buffer.allocUnsafeSlow(size + (1 << 16));
    const bytes = rooms[0].subarray(0, size);
    fill(bytes);
    const place = this.fileSize;
    this.fileSize += size;
    await this.writing;
    this.writing = this.transfer('write', bytes, place).catch(cannotSpill);
    this.writing.catch(ignore); // whoever comes next awaits it
    return { size, place };
  }

  /** Copies the pieces, end to end, to the start of `into`. */
  async read(pieces: readonly Piece[], into: Buffer): Promise<void> {
    await this.writing;
    const reads: Promise<void>[] = [];
    let at = 0;
    for (const { size, place } of pieces) {
      if (typeof place !== 'number') into.set(place, at);
      else reads.push(this.transfer('read', into.subarray(at, at + size), place));
      at += size;
    }
    await Promise.all(reads).catch(cannotSpill);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.writing.catch(ignore);
    await this.file?.then((file) => file.close()).catch(ignore);
  }

  private async transfer(way: 'read' | 'write', bytes: Buffer, position: number): Promise<void> {
    if (this.isClosed) throw new Error('the work has ended');
    this.file ??= openNameless();
    const file = await this.file;
    for (let at = 0; at < bytes.length; ) {
      const part = [bytes, at, Math.min(bytes.length - at, MOST_AT_ONCE), position + at] as const;
      const count = way === 'read' ? (await file.read(...part)).bytesRead : (await file.write(...part)).bytesWritten;
      if (count === 0) throw new Error('the file ends too soon');
      at += count;
    }
  }
}

export const sizeOf = (pieces: readonly Piece[]): number => pieces.reduce((sum, { size }) => sum + size, 0);
