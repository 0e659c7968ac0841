// The engine's shredder, which turns records into rows on cell tapes. The enums and limits mirror native/core/tables/.
import { encodeWtf8 } from '../input/wtf8.js';
import { addon } from './addon.js';
import { selectKernel } from './call.js';
import { decodeText } from './nodes.js';
import type { NativeShredder } from './table-calls.js';

export const ARRAY_MODES = ['smart', 'separate', 'inline', 'skip'] as const;
export const ID_KINDS = ['sequence', 'random', 'hash', 'fields'] as const;

export enum WideIntegers {
  Exact,
  Double,
  Text,
}

/** As bits. */
export enum CellKind {
  Null = 1 << 0,
  Boolean = 1 << 1,
  Integer = 1 << 2,
  WideInteger = 1 << 3,
  LongInteger = 1 << 4,
  Fraction = 1 << 5,
  LongFraction = 1 << 6,
  PlainText = 1 << 7,
  Text = 1 << 8,
  BrokenText = 1 << 9,
  Json = 1 << 10,
  EmptyObject = 1 << 11,
  EmptyArray = 1 << 12,
}

export enum OwnColumn {
  Id,
  Parent,
  Index,
  Timestamp,
  Count,
}

export enum Excess {
  None,
  Columns,
  Tables,
  Paths,
}

export const DEEPEST = 256;

/** For each record: its node, its end, and its offset in the whole input. */
export const RECORD_FACTS = 3;

/** For each record: its id, and then 0, or 1 plus the place of the field that it lacks. */
export const OUTCOME_WORDS = 5;

export interface ShredderSettings {
  readonly kernel: number;
  readonly arrays: (typeof ARRAY_MODES)[number];
  readonly ids: (typeof ID_KINDS)[number];
  /** For each field of an id, the keys that lead to it. */
  readonly idFields: readonly (readonly string[])[];
  readonly wideIntegers: WideIntegers;
  readonly flattenDepth: number;
  readonly firstKeyWins: boolean;
}

/** Valid JSON with its node tape. */
export interface IndexedText {
  readonly bytes: Buffer;
  readonly words: Uint32Array;
  readonly isFromStrings: boolean;
}

/** A place at which records have had a value: a key of an object, or else the rows of a table. */
export interface Path {
  /** Only the records have none. */
  readonly parent: Path | undefined;
  readonly children: Path[];
  readonly key: string;
  readonly isRows: boolean;
  readonly table: number;
  readonly tableRows: number;
  readonly depth: number;
  /** On the cell tape, or 0 if it has none. */
  readonly column: number;
  readonly kinds: number;
  readonly values: number;
  readonly longest: number;
  /** Of the strings that have escapes, as JSON. */
  readonly longestEscaped: number;
  /** The strings with lone surrogates. */
  readonly brokenValues: number;
}

export interface Outline {
  /** In the order in which they were first seen. */
  readonly paths: readonly Path[];
  readonly excess: Excess;
  readonly culprit: Path;
}

export class Shredder {
  private readonly handle: NativeShredder;

  /** Each row gets the `timestamp`, unless it is empty. Random ids come from the `seed`. */
  constructor(settings: ShredderSettings, timestamp: string, seed: Uint8Array) {
    selectKernel(settings.kernel);
    this.handle = addon.openShredder(
      ARRAY_MODES.indexOf(settings.arrays),
      ID_KINDS.indexOf(settings.ids),
      settings.wideIntegers,
      settings.flattenDepth,
      settings.firstKeyWins,
      timestamp,
      seed,
      settings.idFields.map((keys) => keys.map((key) => encodeWtf8(key))),
    );
  }

  /** Returns how many records it took: not all, if one passed a limit. `outcomes` may be empty. */
  add({ bytes, words, isFromStrings }: IndexedText, records: Float64Array, outcomes: Uint32Array): number {
    return addon.shred(this.handle, bytes, words, isFromStrings, records, outcomes);
  }

  /** The runs of rows that are ready to be put aside. `takeChunk` copies and frees them, in this order. */
  chunks(isLast: boolean): { table: number; size: number }[] {
    const list = addon.listChunks(this.handle, isLast);
    return Array.from({ length: list.length / 2 }, (_, at) => ({ table: list[2 * at], size: list[2 * at + 1] }));
  }

  takeChunk(into: Uint8Array): void {
    addon.takeChunk(this.handle, into);
  }

  outline(): Outline {
    const [facts, keys, excess, culprit] = addon.outline(this.handle);
    const paths: Path[] = [];
    for (let at = 0, keyStart = 0; at < facts.length; ) {
      const parent = paths.at(facts[at++]);
      const keyEnd = facts[at++];
      const table = facts[at++];
      const path: Path = {
        parent,
        children: [],
        key: decodeText(keys, keyStart, keyEnd, false),
        isRows: table !== parent?.table,
        table,
        tableRows: facts[at++],
        depth: facts[at++],
        column: facts[at++],
        kinds: facts[at++],
        values: facts[at++],
        longest: facts[at++],
        longestEscaped: facts[at++],
        brokenValues: facts[at++],
      };
      parent?.children.push(path);
      paths.push(path);
      keyStart = keyEnd;
    }
    return { paths, excess, culprit: paths[culprit] };
  }

  close(): void {
    addon.closeShredder(this.handle);
  }
}
