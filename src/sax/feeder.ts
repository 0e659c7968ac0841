import { constants } from 'node:buffer';
import { tooLarge } from '../input/text.js';
import { addon } from '../native/addon.js';
import { EventScanner, type Listeners, Status } from '../native/events.js';
import { Problem } from '../native/fault.js';
import { ALWAYS_FITS, needRoom } from '../native/room.js';
import type { Settings } from '../parse/settings.js';
import { type Chunk, ChunkConverter, sliceOf } from '../stream/converter.js';
import { errorAt, needsMoreText } from './fault.js';
import { HeldText } from './held-text.js';

/** A large chunk is taken in slices, so that memory does not depend on it. */
const SLICE = 1 << 16;

/** Unread text of this length, outside a string, can only be the start of a number. */
const LONG_NUMBER = 64;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

/** Takes one document from chunks to the scanner. Once it has thrown, it is of no more use. */
export class Feeder {
  readonly converter: ChunkConverter;
  readonly text: HeldText;
  readonly scanner: EventScanner;
  private hasFault = false;

  constructor(
    listeners: Listeners,
    private readonly settings: Settings,
  ) {
    this.converter = new ChunkConverter(settings);
    this.text = new HeldText(this.converter.origin);
    this.scanner = new EventScanner(listeners, settings);
  }

  write(chunk: Chunk): void {
    const { converter, settings } = this;
    for (let at = 0; at < chunk.length; at += SLICE) {
      const utf8 = converter.push(sliceOf(chunk, at, at + SLICE));
      this.checkSize(utf8, settings.maxBytes);
      this.feed(utf8, converter.badEncoding !== undefined);
    }
  }

  end(): void {
    const utf8 = this.converter.end();
    this.checkSize(utf8, this.settings.maxBytes);
    this.feed(utf8, true);
  }

  /** A fault within the limit comes first, as it would in smaller chunks. */
  private checkSize(utf8: Uint8Array, maxBytes: number): void {
    const excess = this.converter.bytesTaken - maxBytes;
    if (excess <= 0) return;
    this.feed(utf8.subarray(0, Math.max(0, utf8.length - excess)), false);
    throw tooLarge(maxBytes);
  }

  private feed(utf8: Uint8Array, isLast: boolean): void {
    const { text, scanner, converter } = this;
    const unread = text.size - scanner.neededFrom;
    if (unread + utf8.length > constants.MAX_STRING_LENGTH) throw this.error(Problem.LongString, scanner.neededFrom);
    // Only a key or a number is held for this long, and it becomes one string.
    if (unread >= ALWAYS_FITS) needRoom(2 * (unread + utf8.length), 'A key or a number', 'set maxBytes');
    const wasLarge = text.isLarge;
    scanner.shift(text.append(utf8, scanner.neededFrom));
    if (!this.hasFault) {
      // The grammar reads a number anew each time, which more digits are no reason for.
      if (!isLast && unread > LONG_NUMBER && !scanner.isInString && utf8.every(isDigit)) return;
      this.hasFault = scanner.scan(text.bytes, text.size, isLast, converter.isTrusted) === Status.Failed;
      if (wasLarge) addon.trim();
    }
    if (this.hasFault && (isLast || converter.isTrusted || !needsMoreText(text, scanner.faultOffset))) {
      throw this.error(scanner.problem, scanner.faultOffset);
    }
  }

  private error(problem: Problem, at: number): Error {
    return errorAt(problem, at, this, this.settings.maxDepth);
  }
}
