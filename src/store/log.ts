// Reads the log, as one text over all its segments.
import { closeSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Mark } from './commits.js';
import { codeOf, damaged, digestOf, isMissing, padded, readFully } from './files.js';
import { FIRST_SEGMENT, LOG_FOLDER, listSegments, type Segment, segmentPath } from './segments.js';

const SEALED_BYTES = 256;

/** Memory to fill from an offset in the log. */
export interface Span {
  readonly offset: number;
  readonly into: Uint8Array;
}

/** The log up to one commit. That part never changes, so this holds nothing open. */
export class Log {
  constructor(
    readonly folder: string,
    readonly segments: readonly Segment[],
    readonly end: Mark,
  ) {}

  /** Checks that the segments fit together, by their sizes alone. */
  static open(folder: string, end: Mark): Log {
    const segments = listSegments(folder).filter(({ start }) => start < end.bytes);
    if (end.bytes > 0 && segments[0]?.start !== 0) throw damaged(segmentPath(folder, FIRST_SEGMENT), 'is missing');
    for (const [at, segment] of segments.entries()) {
      const { start } = segment;
      const path = segmentPath(folder, segment);
      const { size } = statSync(path);
      const expected = (segments[at + 1]?.start ?? end.bytes) - start;
      if (size === expected || (size > expected && at === segments.length - 1)) continue;
      const doubt = size > 0 && size < expected ? `, or else ${padded(start + size)}-*.ndjson is missing` : '';
      throw damaged(path, `has ${size} bytes and should have ${expected}${doubt}`);
    }
    return new Log(folder, segments, end);
  }

  /** Fills the spans, all at once. They may cross segments. */
  async read(...spans: Span[]): Promise<void> {
    const files = new Map<Segment, number>();
    const outcomes = await Promise.allSettled(spans.map((span) => this.fill(span, files)));
    for (const file of files.values()) closeSync(file);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Tells whether a place is still what it was: the digest of the last bytes of its segment before it. */
  async seal(end = this.end.bytes): Promise<string> {
    const into = Buffer.alloc(Math.min(SEALED_BYTES, end - (this.segments[this.segmentAt(end - 1)]?.start ?? 0)));
    await this.read({ offset: end - into.length, into });
    return digestOf(into);
  }

  /** The place may be past this commit, as the log may have grown since. */
  async hasSeal(end: number, seal: string): Promise<boolean> {
    const log = end > this.end.bytes ? new Log(this.folder, listSegments(this.folder), this.end) : this;
    try {
      return log.segmentAt(end - 1) >= 0 && (await log.seal(end)) === seal;
    } catch (error) {
      if (codeOf(error) === 'JSONLANE_STORE_DAMAGED') return false;
      throw error;
    }
  }

  damagedAt(offset: number, how: string): Error {
    const segment = this.segments[this.segmentAt(offset)];
    return damaged(segmentPath(this.folder, segment), `at byte ${offset - segment.start}: ${how}`);
  }

  /** Where the segment that has this offset ends, and the CRC-32 of the log up to there. */
  boundAfter(offset: number): Segment {
    return this.segments[this.segmentAt(offset) + 1] ?? { start: this.end.bytes, crc: this.end.crc };
  }

  altered(offset: number): Error {
    const path = segmentPath(this.folder, this.segments[this.segmentAt(offset)]);
    return damaged(path, 'fails its checksum, so it has changed since it was written');
  }

  miscounted(found: number, expected: number): Error {
    return damaged(join(this.folder, LOG_FOLDER), `has ${found} records where it should have ${expected}`);
  }

  private segmentAt(offset: number): number {
    return this.segments.findLastIndex(({ start }) => start <= offset);
  }

  private async fill({ offset, into }: Span, files: Map<Segment, number>): Promise<void> {
    for (let at = 0, place = this.segmentAt(offset); at < into.length; place++) {
      const segment = this.segments[place];
      const part = into.subarray(at, (this.segments[place + 1]?.start ?? Infinity) - offset);
      const file = files.get(segment) ?? this.openSegment(segment);
      files.set(segment, file);
      const isWhole = await readFully(file, part, offset + at - segment.start);
      if (!isWhole) throw damaged(segmentPath(this.folder, segment), 'is cut short');
      at += part.length;
    }
  }

  private openSegment(segment: Segment): number {
    const path = segmentPath(this.folder, segment);
    try {
      return openSync(path, 'r');
    } catch (error) {
      throw isMissing(error) ? damaged(path, 'is missing') : error;
    }
  }
}
