import type { FileHandle } from 'node:fs/promises';

const LINE_FEED = 0x0a;
const PROBE = 1 << 16;

/** Reads the lines of a regular file that start before `end`, straight into the caller's buffers. */
export class LineRange {
  private isOver = false;

  constructor(
    private readonly handle: FileHandle,
    public position: number,
    private readonly end: number,
  ) {}

  /** Moves to the first line that starts at `start` or later. */
  async seekLine(start: number): Promise<void> {
    this.isOver = start >= this.end;
    if (start === 0) return;
    const probe = Buffer.allocUnsafe(PROBE);
    this.position = start - 1;
    for (let found = -1; found < 0 && !this.isOver; ) {
      const { bytesRead } = await this.handle.read(probe, 0, PROBE, this.position);
      found = probe.subarray(0, bytesRead).indexOf(LINE_FEED);
      this.position += found < 0 ? bytesRead : found + 1;
      this.isOver = bytesRead === 0 || this.position >= this.end;
    }
  }

  async read(into: Buffer, at: number): Promise<number> {
    if (this.isOver) return 0;
    // The last line is the one that holds the byte before `end`.
    const lastFrom = Math.max(0, this.end - 1 - this.position);
    const wanted = Math.min(into.length - at, lastFrom + PROBE, 2 ** 30);
    let { bytesRead: count } = await this.handle.read(into, at, wanted, this.position);
    const found = lastFrom < count ? into.subarray(at + lastFrom, at + count).indexOf(LINE_FEED) : -1;
    if (found >= 0) count = lastFrom + found + 1;
    this.isOver = found >= 0 || count === 0;
    this.position += count;
    return count;
  }
}
