// Keeps a stream from filling the JS heap. Each record may fit and yet not all that the program keeps of them, nor
// the values of several streams that are built by turns.
import { ALWAYS_FITS, claim, needAnyRoom, needRoom } from '../native/room.js';
import type { Pass } from './places.js';

export class HeapWatch {
  private isLong = false;
  private claimed = 0;

  /** `isOneValue`: for `parseAsync`, which is sure to call `release`. */
  constructor(private readonly isOneValue: boolean) {}

  /** Before anything of a pass is built. `record` is the index of the next one. */
  begin({ harvest, start }: Pass, record: number): void {
    this.isLong = start + harvest.text.length >= ALWAYS_FITS;
    if (harvest.heaviest === 0) return;
    needRoom(harvest.heaviest, ...this.words(record));
    if (!this.isOneValue) return;
    this.claimed += harvest.heaviest;
    claim(harvest.heaviest);
  }

  /** Before each batch. A value with a claim has its room already. */
  check(record: number): void {
    if (this.isLong && this.claimed === 0) needAnyRoom(...this.words(record));
  }

  release(): void {
    claim(-this.claimed);
    this.claimed = 0;
  }

  private words(record: number): [what: string, advice: string, record?: number] {
    return this.isOneValue ? ['The value', 'use parseStream or parseLazy'] : ['More records', 'keep fewer', record];
  }
}
