// Version 1 of ORC's run-length encodings. A header byte starts each run (its length less 3) and each stretch of
// literals (its length, negated).
import { ByteBuffer } from '../byte-buffer.js';

const SHORTEST_RUN = 3;
const LONGEST_RUN = 130;
const MOST_LITERALS = 128;

/** How one kind of value is encoded. */
interface Items {
  /** Where the run that starts at `start` ends, at `limit` at the latest. */
  runEnd(start: number, limit: number): number;
  writeRun(start: number): void;
  writeLiteral(at: number): void;
}

function writeRuns(out: ByteBuffer, count: number, items: Items): void {
  let written = 0;
  const writeLiterals = (end: number): void => {
    if (end > written) out.byte(written - end);
    while (written < end) items.writeLiteral(written++);
  };
  for (let at = 0; at < count; ) {
    const end = items.runEnd(at, Math.min(at + LONGEST_RUN, count));
    if (end - at >= SHORTEST_RUN) {
      writeLiterals(at);
      out.byte(end - at - SHORTEST_RUN);
      items.writeRun(at);
      written = at = end;
    } else if (++at - written === MOST_LITERALS) writeLiterals(at);
  }
  writeLiterals(count);
}

/** Appends 64-bit integers, given as their halves. A run has a constant step that fits a signed byte. */
export function writeIntegers(out: ByteBuffer, halves: Int32Array, isSigned: boolean): void {
  const stepAt = (at: number): number =>
    halves[2 * at + 1] === halves[2 * at + 3] ? (halves[2 * at + 2] >>> 0) - (halves[2 * at] >>> 0) : Infinity;
  const writeLiteral = (at: number): void => {
    if (isSigned) out.zigzag(halves[2 * at], halves[2 * at + 1]);
    else out.varint64(halves[2 * at], halves[2 * at + 1]);
  };
  writeRuns(out, halves.length / 2, {
    runEnd(start, limit) {
      let end = start + 1;
      const step = end < limit ? stepAt(start) : Infinity;
      if (step >= -128 && step <= 127) while (end < limit && stepAt(end - 1) === step) end++;
      return end;
    },
    writeRun(start) {
      out.byte(stepAt(start));
      writeLiteral(start);
    },
    writeLiteral,
  });
}

/** Booleans, eight to a byte with the first in the highest bit. */
export class Bits {
  private readonly packed = new ByteBuffer();
  private count = 0;

  get heldBytes(): number {
    return this.packed.length;
  }

  add(bit: number): void {
    const { packed } = this;
    if ((this.count & 7) === 0) packed.byte(0);
    packed.bytes[packed.length - 1] |= bit << (7 - (this.count++ & 7));
  }

  /** The bytes, in runs of equal ones. */
  encoded(): Buffer {
    const bytes = this.packed.content();
    const out = new ByteBuffer();
    const writeLiteral = (at: number): void => out.byte(bytes[at]);
    writeRuns(out, bytes.length, {
      runEnd(start, limit) {
        let end = start + 1;
        while (end < limit && bytes[end] === bytes[start]) end++;
        return end;
      },
      writeRun: writeLiteral,
      writeLiteral,
    });
    return out.content();
  }
}
