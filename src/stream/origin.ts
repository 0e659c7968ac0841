// Maps places in the UTF-8 that a source delivers back to offsets in the source.
import { isAscii } from 'node:buffer';
import { type Decoder, decoderFor } from '../input/decoders.js';
import type { TextOrigin } from '../input/transcode.js';

/** A cursor that only moves forward. It means nothing until the source has delivered something, or has ended. */
export interface Origin {
  /** Moves past the next piece of the delivered UTF-8. Unless `isDirect`, memory is bounded only if this keeps up. */
  advance(utf8: Uint8Array): void;
  /** The offset that `advance` would reach. Only for a cursor that has not moved yet. */
  offsetAfter(utf8: Uint8Array): number;
  /** The source's offset at the point reached: in bytes, or in UTF-16 units for strings. */
  readonly offset: number;
  /** Whether an offset is just the first one plus the count of UTF-8 bytes. */
  readonly isDirect: boolean;
}

/** How much of the source a piece of UTF-8 stands for. */
type Measure = (utf8: Uint8Array) => number;

/** Counts characters, with `astral` for each one outside the Basic Multilingual Plane. */
function countUnits(utf8: Uint8Array, astral: 1 | 2): number {
  if (isAscii(utf8)) return utf8.length;
  let count = 0;
  for (let at = 0; at < utf8.length; at++) {
    const byte = utf8[at];
    if ((byte & 0xc0) !== 0x80) count += byte >= 0xf0 ? astral : 1;
  }
  return count;
}

/** A legacy encoding's lengths cannot be told from its characters, so the bytes are kept and decoded once more. */
class Replay {
  private readonly decoder: Decoder;
  private owed = 0;

  constructor(
    private readonly encoding: string,
    private readonly kept: Uint8Array[] = [],
  ) {
    this.decoder = decoderFor(encoding);
  }

  /** A copy of one that has measured nothing. */
  again(): Replay {
    return new Replay(this.encoding, this.kept.slice());
  }

  keep(bytes: Uint8Array): void {
    if (bytes.length > 0) this.kept.push(new Uint8Array(bytes));
  }

  measure(utf8: Uint8Array): number {
    const { kept, decoder } = this;
    let length = 0;
    let used = 0;
    for (this.owed += utf8.length; this.owed > 0 && used < kept.length && !decoder.hasFailed; ) {
      // A byte gives at most three, besides a character that it completes. So this step cannot go too far.
      const step = kept[used].subarray(0, Math.max(1, Math.floor((this.owed - 8) / 3)));
      this.owed -= Buffer.byteLength(decoder.decode(step, false));
      length += step.length;
      kept[used] = kept[used].subarray(step.length);
      if (kept[used].length === 0) used++;
    }
    kept.splice(0, used);
    return length;
  }
}

/** An Origin, as the side that reads the source sets it up. */
export class SourceCursor implements Origin {
  offset = 0;
  private measure: Measure | undefined;
  private replay: Replay | undefined;

  get isDirect(): boolean {
    return this.measure === undefined;
  }

  advance(utf8: Uint8Array): void {
    this.offset += this.measure ? this.measure(utf8) : utf8.length;
  }

  offsetAfter(utf8: Uint8Array): number {
    return this.offset + (this.replay?.again().measure(utf8) ?? this.measure?.(utf8) ?? utf8.length);
  }

  countStringUnits(): void {
    this.measure = (utf8) => countUnits(utf8, 2);
  }

  /** For an encoding other than UTF-8. Every byte that is decoded must then be passed to `decoded`. */
  countBytesOf(encoding: string): void {
    if (encoding.startsWith('utf-16')) this.measure = (utf8) => 2 * countUnits(utf8, 2);
    else if (encoding.startsWith('utf-32')) this.measure = (utf8) => 4 * countUnits(utf8, 1);
    else if (/^(windows-|iso-8859-)/.test(encoding)) this.measure = (utf8) => countUnits(utf8, 1);
    else {
      const replay = new Replay(encoding);
      this.replay = replay;
      this.measure = (utf8) => replay.measure(utf8);
    }
  }

  decoded(bytes: Uint8Array): void {
    this.replay?.keep(bytes);
  }
}

/** For a lazy document of a source's whole, valid text. The engine counts a string's units itself. */
export function wholeOrigin(origin: Origin, text: Uint8Array, isString: boolean): TextOrigin {
  const whole: TextOrigin = {
    encoding: 'utf-8',
    isCutShort: false,
    detached: () => whole,
    offsetOf: (target) => (isString ? origin.offset + target : origin.offsetAfter(text.subarray(0, target))),
  };
  return whole;
}
