import { Position } from '../native/events.js';
import type { Origin } from '../stream/origin.js';

/** How much text on each side of a fault goes into its error. */
export const CONTEXT = 256;

const SMALLEST = 1 << 10;
const LARGEST_KEPT = 1 << 20;

/** The part of a document that is still needed, and where in the document that is. */
export class HeldText {
  bytes = Buffer.allocUnsafe(SMALLEST);
  size = 0;
  /** How many bytes of UTF-8 came before `bytes`. The position and the origin are at that point too. */
  dropped = 0;
  readonly position = new Position();

  constructor(readonly origin: Origin) {}

  get isLarge(): boolean {
    return this.bytes.length > LARGEST_KEPT;
  }

  /** Adds to the text. To make room, it may drop bytes before `neededFrom`, and returns how many. */
  append(utf8: Uint8Array, neededFrom: number): number {
    const spent = Math.max(0, neededFrom - CONTEXT);
    const needed = this.size - spent + utf8.length;
    const isOversized = this.isLarge && needed < this.bytes.length / 8;
    const moves = this.size + utf8.length > this.bytes.length || isOversized;
    if (moves) {
      // At least half is left free, so that a long token is moved only a few times.
      const fits = 2 * needed <= this.bytes.length && !isOversized;
      const bytes = fits ? this.bytes : Buffer.allocUnsafe(Math.max(SMALLEST, 2 * needed));
      this.pass(spent);
      this.size = this.bytes.copy(bytes, 0, spent, this.size);
      this.bytes = bytes;
      this.dropped += spent;
    }
    this.bytes.set(utf8, this.size);
    this.size += utf8.length;
    return moves ? spent : 0;
  }

  /** Moves the position and the origin past the first `count` bytes. */
  private pass(count: number): void {
    const passed = this.bytes.subarray(0, count);
    this.position.advance(passed);
    this.origin.advance(passed);
  }
}
