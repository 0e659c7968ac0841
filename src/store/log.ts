// Reads the log: NDJSON files, each named by the offset at which it starts in the whole.
import { closeSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Position } from './commits.js';
import { damaged, digestOf, isMissing, namesIn, padded, readFully } from './files.js';

export const LOG_FOLDER = 'log';

const SEALED_BYTES = 256;

export const segmentPath = (folder: string, start: number): string =>
  join(folder, LOG_FOLDER, `${padded(start)}.ndjson`);

/** Where they start, in order. Those of an append that is under way or was cut short are among them. */
export function listSegments(folder: string): number[] {
  const names = namesIn(join(folder, LOG_FOLDER)).filter((name) => /^\d{16}\.ndjson$/.test(name));
  return names.sort().map((name) => Number.parseInt(name, 10));
}

/** Memory to fill from an offset in the log. */
export interface Span {
  readonly offset: number;
  readonly into: Uint8Array;
}

/** The log up to one commit. That part never changes, so this holds nothing open. */
export class Log {
  constructor(
    readonly folder: string,
    readonly starts: readonly number[],
    readonly end: Position,
  ) {}

  /** Checks that the segments fit together, by their sizes alone. */
  static open(folder: string, end: Position): Log {
    const starts = listSegments(folder).filter((start) => start < end.bytes);
    if (end.bytes > 0 && starts[0] !== 0) throw damaged(segmentPath(folder, 0), 'is missing');
    for (const [at, start] of starts.entries()) {
      const path = segmentPath(folder, start);
      const { size } = statSync(path);
      const expected = (starts[at + 1] ?? end.bytes) - start;
      if (size === expected || (size > expected && at === starts.length - 1)) continue;
      const doubt = size > 0 && size < expected ? `, or else ${padded(start + size)}.ndjson is missing` : '';
      throw damaged(path, `has ${size} bytes and should have ${expected}${doubt}`);
    }
    return new Log(folder, starts, end);
  }

  /** Fills the spans, all at once. They may cross segments. */
  async read(...spans: Span[]): Promise<void> {
    const files = new Map<number, number>();
    const outcomes = await Promise.allSettled(spans.map((span) => this.fill(span, files)));
    for (const file of files.values()) closeSync(file);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Tells whether the log still ends where it did: the digest of its last segment's last bytes. */
  async seal(): Promise<string> {
    const into = Buffer.alloc(Math.min(SEALED_BYTES, this.end.bytes - (this.starts.at(-1) ?? 0)));
    await this.read({ offset: this.end.bytes - into.length, into });
    return digestOf(into);
  }

  damagedAt(offset: number, how: string): Error {
    const start = this.starts[this.segmentAt(offset)];
    return damaged(segmentPath(this.folder, start), `at byte ${offset - start}: ${how}`);
  }

  miscounted(found: number, expected: number): Error {
    return damaged(join(this.folder, LOG_FOLDER), `has ${found} records where it should have ${expected}`);
  }

  private segmentAt(offset: number): number {
    return this.starts.findLastIndex((start) => start <= offset);
  }

  private async fill({ offset, into }: Span, files: Map<number, number>): Promise<void> {
    for (let at = 0, segment = this.segmentAt(offset); at < into.length; segment++) {
      const start = this.starts[segment];
      const part = into.subarray(at, (this.starts[segment + 1] ?? Infinity) - offset);
      const file = files.get(start) ?? this.openSegment(start);
      files.set(start, file);
      const isWhole = await readFully(file, part, offset + at - start);
      if (!isWhole) throw damaged(segmentPath(this.folder, start), 'is cut short');
      at += part.length;
    }
  }

  private openSegment(start: number): number {
    const path = segmentPath(this.folder, start);
    try {
      return openSync(path, 'r');
    } catch (error) {
      throw isMissing(error) ? damaged(path, 'is missing') : error;
    }
  }
}
