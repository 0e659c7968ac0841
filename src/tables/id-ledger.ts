// Finds a repeated id among any number. Ids are hashes, so their first byte deals them evenly into piles, which are
// put aside as they fill and then searched one at a time.
import { type Piece, type Spill, sizeOf } from './spill.js';

const PILES = 256;
const ID_WORDS = 4;
/** An entry is an id, and then the record's index and line as doubles. */
const ENTRY_WORDS = 8;
const PAGE_WORDS = 1024 * ENTRY_WORDS;

export interface Sighting {
  readonly record: number;
  readonly line: number;
}

class Page {
  readonly doubles: Float64Array;
  used = 0;

  constructor(readonly words: Uint32Array) {
    this.doubles = new Float64Array(words.buffer);
  }

  bytes(): Buffer {
    return Buffer.from(this.words.buffer, 0, 4 * this.used);
  }

  sighting(at: number): Sighting {
    return { record: this.doubles[(at + ID_WORDS) / 2], line: this.doubles[(at + ID_WORDS) / 2 + 1] };
  }

  /** The first entry whose id an earlier one has, and that one. */
  firstRepeat(): [first: Sighting, second: Sighting] | undefined {
    const { words, used } = this;
    const slots = new Int32Array(2 ** Math.ceil(Math.log2((2 * used) / ENTRY_WORDS + 1))).fill(-1);
    const mask = slots.length - 1;
    const isSame = (a: number, b: number): boolean =>
      words[a] === words[b] &&
      words[a + 1] === words[b + 1] &&
      words[a + 2] === words[b + 2] &&
      words[a + 3] === words[b + 3];
    for (let at = 0; at < used; at += ENTRY_WORDS) {
      let slot = words[at + 1] & mask;
      for (; slots[slot] >= 0; slot = (slot + 1) & mask) {
        if (isSame(slots[slot], at)) return [this.sighting(slots[slot]), this.sighting(at)];
      }
      slots[slot] = at;
    }
    return undefined;
  }
}

export class IdLedger {
  private readonly open: (Page | undefined)[] = new Array(PILES).fill(undefined);
  private readonly piles: Piece[][] = Array.from({ length: PILES }, () => []);
  private readonly full: Page[] = [];
  /** Set by a repeat within one page. The search then need not wait for the end, and no pile grows out of bounds. */
  hasRepeat = false;

  constructor(private readonly spill: Spill) {}

  /** The id is at `from` in `ids`. */
  add(ids: Uint32Array, from: number, record: number, line: number): void {
    const pile = ids[from] % PILES;
    this.open[pile] ??= new Page(new Uint32Array(PAGE_WORDS));
    const page = this.open[pile];
    const { words, doubles, used } = page;
    for (let word = 0; word < ID_WORDS; word++) words[used + word] = ids[from + word];
    doubles[(used + ID_WORDS) / 2] = record;
    doubles[(used + ID_WORDS) / 2 + 1] = line;
    page.used += ENTRY_WORDS;
    if (page.used < PAGE_WORDS) return;
    this.full.push(page);
    this.open[pile] = undefined;
  }

  async putAside(): Promise<void> {
    for (const page of this.full.splice(0)) {
      this.hasRepeat ||= page.firstRepeat() !== undefined;
      const piece = await this.spill.put(4 * page.used, (into) => into.set(page.bytes()));
      this.piles[page.words[0] % PILES].push(piece);
    }
  }

  /** After `putAside`: the earliest record whose id another had before it, and that other. */
  async firstRepeat(): Promise<[first: Sighting, second: Sighting] | undefined> {
    let earliest: [Sighting, Sighting] | undefined;
    for (const [pile, aside] of this.piles.entries()) {
      const last = this.open[pile]?.bytes();
      const pieces = last ? [...aside, { size: last.length, place: last }] : aside;
      const all = new Page(new Uint32Array(sizeOf(pieces) / 4));
      all.used = all.words.length;
      await this.spill.read(pieces, all.bytes());
      const repeat = all.firstRepeat();
      if (repeat && repeat[1].record < (earliest?.[1].record ?? Infinity)) earliest = repeat;
    }
    return earliest;
  }
}
