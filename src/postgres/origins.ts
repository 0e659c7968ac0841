// Remembers the record and the line of each row, in case an error has to name them.
import type { Witness } from '../tables/shredding.js';
import { type Piece, type Spill, sizeOf } from '../tables/spill.js';
import type { Origin } from './errors.js';

const ROW_BYTES = 16;
const PIECE_BYTES = 1 << 16;

export class Origins implements Witness {
  rows = 0;
  private readonly pieces: Piece[] = [];
  private readonly sources: { name: string | undefined; firstRow: number }[] = [];
  private waiting: number[] = [];

  /** `name` is for the rows that come with none. */
  constructor(
    private readonly spill: Spill,
    private readonly name: string | undefined,
  ) {}

  /** The rows from now on are of this source. */
  enter(name: string | undefined): void {
    this.sources.push({ name, firstRow: this.rows });
  }

  add(record: number, line: number): void {
    this.waiting.push(record, line);
    this.rows++;
  }

  async putAside(): Promise<void> {
    if (8 * this.waiting.length < PIECE_BYTES) return;
    const bytes = new Uint8Array(new Float64Array(this.waiting).buffer);
    this.waiting = [];
    this.pieces.push(await this.spill.put(bytes.length, (into) => into.set(bytes)));
  }

  async of(row: number): Promise<Origin> {
    const source = this.sources.findLast(({ firstRow }) => firstRow <= row)?.name ?? this.name;
    let numbers: ArrayLike<number> = this.waiting;
    let first = sizeOf(this.pieces) / ROW_BYTES;
    if (row < first) {
      let at = this.pieces.length;
      while (row < first) first -= this.pieces[--at].size / ROW_BYTES;
      const bytes = Buffer.allocUnsafeSlow(this.pieces[at].size);
      await this.spill.read([this.pieces[at]], bytes);
      numbers = new Float64Array(bytes.buffer);
    }
    return { source, record: numbers[2 * (row - first)], line: numbers[2 * (row - first) + 1] };
  }
}
