// The whole log, or the lines of a look-up, as the text of a stream.
import { SourceCursor } from '../stream/origin.js';
import type { ByteReader } from '../stream/source.js';
import { crcOf } from './files.js';
import type { Log } from './log.js';
import type { Lines, Spot } from './search.js';

export abstract class LogSource implements ByteReader {
  bytesRead = 0;
  readonly totalBytes: number | undefined = undefined;
  readonly bytesDecoded = 0;
  readonly isRange = false;
  readonly isTrusted = false;
  readonly badEncoding = undefined;
  readonly origin = new SourceCursor();
  /** What is wrong with text that it has given. This waits for the end, as a fault of syntax says more. */
  damage: Error | undefined = undefined;

  constructor(readonly log: Log) {}

  abstract read(into: Buffer, at: number): Promise<number>;

  /** A place in this text, as one in the log. */
  place(offset: number, line: number): { offset: number; line: number } {
    return { offset, line };
  }

  /** The stream has delivered a part of the first `bytes`. */
  advance(_bytes: number): void {}

  async close(): Promise<void> {}
}

export class WholeLog extends LogSource {
  override readonly totalBytes = this.log.end.bytes;
  private crc = 0;

  async read(room: Buffer, at: number): Promise<number> {
    const into = room.subarray(at, at + this.totalBytes - this.bytesRead);
    await this.log.read({ offset: this.bytesRead, into });
    for (let rest = into; rest.length > 0; ) {
      const bound = this.log.boundAfter(this.bytesRead);
      const part = rest.subarray(0, bound.start - this.bytesRead);
      rest = rest.subarray(part.length);
      this.crc = crcOf(part, this.crc);
      this.bytesRead += part.length;
      if (this.bytesRead === bound.start && this.crc !== bound.crc) this.damage ??= this.log.altered(bound.start - 1);
    }
    return into.length;
  }
}

/** Lines that the stream has read, and may yet ask about. */
interface Part {
  readonly spots: readonly Spot[];
  readonly firstLine: number;
  /** Of each line in the stream's text, and of the end. */
  readonly starts: readonly number[];
}

export class FoundLines extends LogSource {
  private rest: Buffer = Buffer.alloc(0);
  private parts: Part[] = [];
  private nextLine = 1;
  private delivering = 0;
  private isClosed = false;

  constructor(
    log: Log,
    private readonly found: AsyncGenerator<Lines>,
  ) {
    super(log);
  }

  async read(into: Buffer, at: number): Promise<number> {
    while (this.rest.length === 0) {
      const step = await this.found.next();
      if (step.done || this.isClosed) return 0;
      const { text, spots } = step.value;
      const starts = [this.bytesRead];
      for (const { size } of spots) starts.push(starts[starts.length - 1] + size + 1);
      if (spots.length > 0) this.parts.push({ spots, firstLine: this.nextLine, starts });
      this.nextLine += spots.length;
      this.rest = text;
    }
    const count = this.rest.copy(into, at);
    this.rest = this.rest.subarray(count);
    this.bytesRead += count;
    return count;
  }

  override place(offset: number, line: number): { offset: number; line: number } {
    const { spots, firstLine, starts } = this.parts.findLast((part) => part.firstLine <= line) as Part;
    const spot = spots[line - firstLine];
    return { offset: spot.offset + offset - starts[line - firstLine], line: spot.index + 1 };
  }

  /** When it has moved on, it is done with every line that was whole before. */
  override advance(bytes: number): void {
    if (bytes === this.delivering) return;
    this.parts = this.parts.filter(({ starts }) => starts[starts.length - 1] > this.delivering);
    this.delivering = bytes;
  }

  override async close(): Promise<void> {
    this.isClosed = true;
    await this.found.return(undefined);
  }
}
