// commit.a and commit.b: how much of the log counts. Each is one line, overwritten in place.
//
// A commit goes to one file and is synced, and is then copied to the other. The next goes to that other one first. So
// the last commit is always safe in a file that is not being written, and either file can be lost without harm.
import { constants, readFileSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import { ignore } from '../stream/chunks.js';
import { damaged, digestOf, hex, isMissing, padded, writeFully } from './files.js';

export const COMMIT_FILES = ['commit.a', 'commit.b'] as const;

/** A place in the log, by what comes before it. */
export interface Position {
  readonly bytes: number;
  readonly records: number;
}

/** A place with the CRC-32 of all that comes before it. */
export interface Mark extends Position {
  readonly crc: number;
}

export const LOG_START: Mark = { bytes: 0, records: 0, crc: 0 };

export interface Commit {
  readonly end: Mark;
  /** The digest of the bytes just before `end`. */
  readonly seal: string;
  /** Whether no append can have begun since, so that bytes after `end` are not a writer's. */
  readonly isShut: boolean;
}

export interface StoredCommit extends Commit {
  readonly sequence: number;
  /** Which of the files it is in. */
  readonly file: number;
}

const LINE = /^((\d{16}) (\d{16}) (\d{16}) ([0-9a-f]{8}) ([0-9a-f]{16}) (open|shut)) ([0-9a-f]{16})\n/;

/** A read may meet a write. */
const READ_TRIES = 20;

export function commitIn(folder: string, file: number): StoredCommit | undefined {
  let text = '';
  try {
    text = readFileSync(join(folder, COMMIT_FILES[file]), 'latin1');
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
  const [, body, sequence, bytes, records, crc, seal, state, digest] = LINE.exec(text) ?? [];
  if (body === undefined || digestOf(body) !== digest) return undefined;
  const end = { bytes: Number(bytes), records: Number(records), crc: Number.parseInt(crc, 16) };
  return { sequence: Number(sequence), end, seal, isShut: state === 'shut', file };
}

export function readCommit(folder: string): StoredCommit {
  for (let tries = 0; tries < READ_TRIES; tries++) {
    const [a, b] = [commitIn(folder, 0), commitIn(folder, 1)];
    const newest = a && b && b.sequence > a.sequence ? b : (a ?? b);
    if (newest) return newest;
  }
  throw damaged(join(folder, COMMIT_FILES[0]), `and ${COMMIT_FILES[1]} are both missing or unreadable`);
}

export class CommitWriter {
  private sequence: number;
  private first: number;

  private constructor(
    private readonly files: FileHandle[],
    public last: Commit & Partial<StoredCommit>,
  ) {
    this.sequence = last.sequence ?? 0;
    this.first = 1 - (last.file ?? 1);
  }

  static async open(folder: string, last: Commit | StoredCommit): Promise<CommitWriter> {
    const writer = new CommitWriter([], last);
    try {
      for (const name of COMMIT_FILES) {
        writer.files.push(await open(join(folder, name), constants.O_RDWR | constants.O_CREAT));
      }
      // The writer before may have died before it synced this.
      await writer.files[1 - writer.first].datasync();
      return writer;
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  /** If it fails, the commit may count or not, until another is written. */
  async write(commit: Commit): Promise<void> {
    const numbers = [++this.sequence, commit.end.bytes, commit.end.records].map(padded);
    const body = [...numbers, hex(commit.end.crc), commit.seal, commit.isShut ? 'shut' : 'open'].join(' ');
    const line = Buffer.from(`${body} ${digestOf(body)}\n`);
    await writeFully(this.files[this.first], line, 0);
    await this.files[this.first].datasync();
    this.last = commit;
    this.first = 1 - this.first;
    await writeFully(this.files[this.first], line, 0).catch(ignore);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.files.map((file) => file.close()));
  }
}
