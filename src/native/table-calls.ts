/** A shredder's state, outside the JS heap. */
export type NativeShredder = { readonly shredder: unique symbol };

/** Whole rows of a cell tape with its slack, each column's place and type, and how many bytes of result are enough. */
type Reading = [cells: Uint8Array, places: Uint32Array, types: Uint8Array, enough: number];

/** The text is at the start of `room`: the one that was given, or a larger one. */
export type Rendered = [taken: number, room: Buffer, size: number, escaped: number];

/** The binary's calls for tables. See shredder.ts and cells.ts. */
export interface TableCalls {
  openShredder(
    arrays: number,
    ids: number,
    wideIntegers: number,
    depth: number,
    firstKeyWins: boolean,
    timestamp: string,
    seed: Uint8Array,
    fields: Uint8Array[][],
  ): NativeShredder;
  closeShredder(shredder: NativeShredder): void;
  shred(
    shredder: NativeShredder,
    text: Uint8Array,
    words: Uint32Array,
    isFromStrings: boolean,
    records: Float64Array,
    outcomes: Uint32Array,
  ): number;
  listChunks(shredder: NativeShredder, isLast: boolean): Float64Array;
  takeChunk(shredder: NativeShredder, into: Uint8Array): void;
  outline(shredder: NativeShredder): [facts: Float64Array, keys: Buffer, excess: number, culprit: number];
  renderCsv(
    ...args: [...Reading, room: Buffer, delimiter: number, quoting: number, escapes: boolean, hasReturns: boolean]
  ): Rendered;
  renderJson(
    ...args: [
      ...Reading,
      room: Buffer,
      keys: Uint8Array,
      keyEnds: Uint32Array,
      hasNulls: boolean,
      hasCommas: boolean,
      quotesLongFractions: boolean,
    ]
  ): Rendered;
  readVectors(
    ...args: [...Reading, timestamp: number]
  ): [taken: number, rows: number, block: ArrayBuffer, places: Float64Array];
}
