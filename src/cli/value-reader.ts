// Cuts values out of JSON that arrives in pieces. The engine has checked and minified it, so brackets and quotes suffice.

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
const LINE_FEED = 0x0a;
/** With this bit set, a square bracket reads as a curly one. */
const CURLY = 0x20;
const OPEN = 0x7b;
const CLOSE = 0x7d;

export class ValueReader {
  /** Pieces that were read and put back, the next one last. */
  private readonly returned: Buffer[] = [];
  private piece: Buffer = Buffer.alloc(0);
  private at = 0;
  private depth = 0;

  /** No piece may end inside a string, and a line feed must follow the document. */
  constructor(private readonly pieces: AsyncIterator<Buffer>) {}

  /** The next character, which must be ASCII. */
  async peek(): Promise<string> {
    while (this.at === this.piece.length) await this.advance();
    return String.fromCharCode(this.piece[this.at]);
  }

  /** Moves past the character that `peek` gave. */
  drop(): void {
    this.at++;
  }

  /** The next value or key. If it is longer than `limit`, gives nothing and stays before it. */
  async take(limit: number): Promise<Buffer | undefined> {
    const parts: Buffer[] = [];
    this.depth = 0;
    for (let size = 0; ; await this.advance()) {
      const part = this.scan();
      parts.push(part);
      size += part.length;
      if (size > limit) break;
      if (this.at < this.piece.length) return parts.length === 1 ? part : Buffer.concat(parts, size);
    }
    this.returned.push(this.piece.subarray(this.at));
    for (const part of parts.reverse()) this.returned.push(part);
    this.at = this.piece.length;
    return undefined;
  }

  /** Moves past the next value, holding none of it. */
  async pass(onPart?: (part: Buffer) => Promise<void>): Promise<void> {
    for (this.depth = 0; ; await this.advance()) {
      const part = this.scan();
      await onPart?.(part);
      if (this.at < this.piece.length) return;
    }
  }

  private async advance(): Promise<void> {
    const piece: Buffer | undefined = this.returned.pop() ?? (await this.pieces.next()).value;
    if (piece === undefined) throw new Error('The checked text ended inside a value');
    this.piece = piece;
    this.at = 0;
  }

  /** Moves to what follows the value, or else to the end of the piece, and gives what it passed. */
  private scan(): Buffer {
    const { piece, at: start } = this;
    const { length } = piece;
    let { at, depth } = this;
    for (; at < length; at++) {
      const byte = piece[at];
      if (byte === QUOTE) {
        for (at++; at < length && piece[at] !== QUOTE; at++) if (piece[at] === BACKSLASH) at++;
      } else if ((byte | CURLY) === OPEN) depth++;
      else if ((byte | CURLY) === CLOSE) {
        if (depth === 0) break;
        depth--;
      } else if (depth === 0 && (byte === COMMA || byte === COLON || byte === LINE_FEED)) break;
    }
    this.at = at;
    this.depth = depth;
    return piece.subarray(start, at);
  }
}
