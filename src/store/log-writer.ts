// Adds lines to the log, and commits them or takes them back. One call at a time.
import { statSync } from 'node:fs';
import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { failure } from '../errors/failure.js';
import { ignore } from '../stream/chunks.js';
import { CommitWriter, type Mark, readCommit, type StoredCommit } from './commits.js';
import { crcOf, damaged, syncFolder, writeFully } from './files.js';
import { Log } from './log.js';
import { LOG_FOLDER, listSegments, type Segment, segmentPath } from './segments.js';

/** A long append syncs as it goes, so that the disk works while the engine does. */
const SYNCED_EVERY = 16 << 20;
const LARGEST_KEPT_ROOM = 4 << 20;

/** Before the log's end is cut or added to, it must be as the last append left it. */
async function checkSeal(log: Log, seal: string): Promise<void> {
  if ((await log.seal()) !== seal) throw log.damagedAt(log.end.bytes, 'The last append no longer ends here');
}

/** Whether there is anything past the commit. Throws unless that can be an unfinished append. */
async function hasExcess(log: Log, last: Segment | undefined, commit: StoredCommit): Promise<boolean> {
  const { folder, end } = log;
  if (last === undefined) return false;
  const path = segmentPath(folder, last);
  if (last.start < end.bytes && last.start + statSync(path).size === end.bytes) return false;
  if (commit.isShut) {
    throw damaged(path, `has bytes that no append wrote, past the first ${Math.max(0, end.bytes - last.start)}`);
  }
  await checkSeal(log, commit.seal);
  return true;
}

export class LogWriter {
  /** Of all that has been written. */
  end: Mark;
  /** The last segment, once it is needed. */
  private file: FileHandle | undefined;
  private rooms = [Buffer.alloc(0), Buffer.alloc(0)];
  private writing: Promise<void> = Promise.resolve();
  private syncing: Promise<void> = Promise.resolve();
  private syncedTo: number;
  private isSealChecked = false;
  /** The system tells of a failed sync once, and it spoils everything since the last commit. */
  private lostSync: unknown;
  /** Set when what is on disk is not known. Opening the store again finds out. */
  private breakdown: Error | undefined;

  private constructor(
    public committed: Log,
    private readonly segments: Segment[],
    private readonly commits: CommitWriter,
    private readonly segmentBytes: number,
  ) {
    this.end = committed.end;
    this.syncedTo = this.end.bytes;
  }

  /** Needs the lock. Removes what a writer that died has left of an append. */
  static async open(folder: string, segmentBytes: number): Promise<LogWriter> {
    const commit = readCommit(folder);
    const log = Log.open(folder, commit.end);
    const segments = listSegments(folder);
    const isUnfinished = await hasExcess(log, segments.at(-1), commit);
    const writer = new LogWriter(log, segments, await CommitWriter.open(folder, commit), segmentBytes);
    if (isUnfinished) await writer.takeBack(log.end);
    if (!writer.breakdown) return writer;
    await writer.close();
    throw writer.breakdown.cause;
  }

  /** Memory for the next `write`. The one before may still be using the other. */
  room(size: number): Buffer {
    if (this.rooms.reverse()[0].length < size) this.rooms[0] = Buffer.allocUnsafeSlow(size + (size >>> 3));
    return this.rooms[0];
  }

  /** Resolves once the write has begun. A failure shows in the next `write` or in `flush`. */
  async write(lines: Buffer, count: number): Promise<void> {
    if (this.breakdown) throw this.breakdown;
    await this.writing;
    if (!this.isSealChecked) await checkSeal(this.committed, this.commits.last.seal);
    this.isSealChecked = true;
    if (this.commits.last.isShut) await this.commits.write({ ...this.commits.last, isShut: false });
    const file = await this.segment();
    const { bytes, records, crc } = this.end;
    if (bytes - this.syncedTo >= SYNCED_EVERY) this.sync(file);
    this.writing = writeFully(file, lines, bytes - this.last.start);
    this.writing.catch(ignore);
    this.end = { bytes: bytes + lines.length, records: records + count, crc: crcOf(lines, crc) };
  }

  async flush(): Promise<void> {
    this.rooms = this.rooms.map((room) => (room.length > LARGEST_KEPT_ROOM ? Buffer.alloc(0) : room));
    await this.writing;
  }

  /** After `flush`: makes all that was written durable and visible, or else takes it back. */
  async commit(): Promise<void> {
    if (this.breakdown) throw this.breakdown;
    const { commits, committed, end } = this;
    if (end.bytes === committed.end.bytes) return;
    const before = commits.last;
    try {
      const log = new Log(committed.folder, [...this.segments], end);
      if (this.file) this.sync(this.file);
      const seal = await log.seal();
      await this.syncing;
      if (this.lostSync) throw this.lostSync;
      if (log.segments.length > committed.segments.length) await syncFolder(join(log.folder, LOG_FOLDER));
      await commits.write({ end, seal, isShut: false }).catch(async (error) => {
        await commits.write(before).catch((cause) => this.breakDown(cause));
        throw this.breakdown ?? error;
      });
      this.committed = log;
    } catch (error) {
      await this.takeBack(committed.end);
      throw error;
    }
  }

  /** Removes what is past `end`, which is not before the commit. It never rejects. */
  async takeBack(end: Mark): Promise<void> {
    const { segments, committed } = this;
    const isPastEnd = (): boolean => segments.length > 0 && this.last.start >= end.bytes;
    await this.flush().catch(ignore);
    this.writing = Promise.resolve();
    await this.syncing;
    if (this.breakdown) return;
    try {
      if (isPastEnd()) {
        await this.file?.close();
        this.file = undefined;
        while (isPastEnd()) await rm(segmentPath(committed.folder, segments.pop() as Segment), { force: true });
        await syncFolder(join(committed.folder, LOG_FOLDER));
      }
      if (segments.length > 0) {
        const file = await this.lastSegment();
        await file.truncate(end.bytes - this.last.start);
        await file.datasync();
      }
      if (end.bytes === committed.end.bytes) this.lostSync = undefined;
      this.end = end;
      this.syncedTo = end.bytes;
    } catch (cause) {
      this.breakDown(cause);
    }
  }

  /** It never rejects: all that matters is on disk already. */
  async close(): Promise<void> {
    const { commits } = this;
    if (!this.breakdown && !commits.last.isShut) await commits.write({ ...commits.last, isShut: true }).catch(ignore);
    await this.file?.close().catch(ignore);
    await commits.close();
  }

  private get last(): Segment {
    return this.segments[this.segments.length - 1];
  }

  private breakDown(cause: unknown): void {
    const message = `A failed append to ${this.committed.folder} could not be taken back. Close it and open it again`;
    this.breakdown = failure('JSONLANE_STORE_FAILED', message, cause);
  }

  private sync(file: FileHandle): void {
    this.syncedTo = this.end.bytes;
    this.syncing = this.syncing
      .then(() => file.datasync())
      .catch((error) => {
        this.lostSync = error;
      });
  }

  private async lastSegment(): Promise<FileHandle> {
    this.file ??= await open(segmentPath(this.committed.folder, this.last), 'r+');
    return this.file;
  }

  /** The last segment, or a new one if that is full. */
  private async segment(): Promise<FileHandle> {
    const { file, segments, end } = this;
    if (segments.length > 0 && end.bytes - this.last.start < this.segmentBytes) return this.lastSegment();
    if (file) {
      this.sync(file);
      this.syncing = this.syncing.then(() => file.close()).catch(ignore);
      this.file = undefined;
    }
    const { folder } = this.committed;
    // Archives and git leave an empty folder out.
    if (segments.length === 0 && (await mkdir(join(folder, LOG_FOLDER), { recursive: true }))) await syncFolder(folder);
    const segment = { start: end.bytes, crc: end.crc };
    this.file = await open(segmentPath(folder, segment), 'wx');
    segments.push(segment);
    return this.file;
  }
}
