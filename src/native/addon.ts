import { constants } from 'node:buffer';
import { join } from 'node:path';
import { failure } from '../errors/failure.js';
import type { StoreCalls } from './store.js';
import type { TableCalls } from './table-calls.js';

/** What a call reads: bytes, a short string, or nothing when the engine holds the string already. */
export type NativeText = Uint8Array | string | undefined;

/** The strings that the engine made for a batch. See native/binding/slots.h. */
export type NativeSlots = string[] | string | undefined;

export type NativeFault = [
  problem: number,
  state: number,
  offset: number,
  line: number,
  column: number,
  pointer: string,
  context: Buffer,
  faultInContext: number,
  detail: number,
];

/** A splitter's state, outside the JS heap. */
export type NativeSplitter = { readonly splitter: unique symbol };

/** A reshaper's state, outside the JS heap. */
export type NativeReshaper = { readonly reshaper: unique symbol };

type NativeHost = (text: string | null, isKey: boolean) => string | undefined;

/** The binary. Calls take their options from the registers (memory.ts), and none of them runs user code. */
interface Addon extends StoreCalls, TableCalls {
  readonly memory: ArrayBuffer;
  readonly doublesAt: number;
  readonly wordsAt: number;
  readonly notesAt: number;
  listKernels(): [name: string, description: string, supported: boolean][];
  /** Hands over a long string, in pieces of at most 32,768 units. */
  encode(piece: string, isFirst: boolean): void;
  /** Frees the scratch memory of a large job, and the string it was given. */
  trim(): void;
  forgetLayouts(): void;
  firstBatch(text: NativeText): NativeSlots;
  nextBatch(text: NativeText): NativeSlots;
  /** The bytes that the value would take, or -1 for a fault or past a limit: see `Limits` in native/core/sinks/scale.h. */
  weigh(text: NativeText, heapBytes: number, sourceBytes: number, numberBytes: number): number;
  setSchema(program: Uint32Array): void;
  setRanges(bounds: Uint32Array): void;
  /** The number of words in the text's node tape, or -1 for a fault. `copyNodes` then hands over text and tape. */
  indexNodes(text: NativeText): number;
  copyNodes(text: NativeText, bytes: Uint8Array, words: Uint32Array): void;
  /** See nodes.ts for these two. */
  decode(bytes: Uint8Array): string | undefined;
  gatherNumbers(bytes: Uint8Array, words: Uint32Array): Buffer | number;
  /** See splitter.ts for these eight. */
  openSplitter(): NativeSplitter;
  closeSplitter(splitter: NativeSplitter): void;
  startSplitter(
    splitter: NativeSplitter,
    product: number,
    framing: number,
    onFault: number,
    maxBytes: number,
    path: (Uint8Array | number | null)[],
    indent: string,
    spreadsArrays: boolean,
  ): void;
  split(
    splitter: NativeSplitter,
    text: Uint8Array,
    isLast: boolean,
    weighsFrom: number,
    heapBytes: number,
    done?: () => void,
  ): void;
  reap(splitter: NativeSplitter): number[];
  copyHarvest(splitter: NativeSplitter, part: number, from: number, into: Uint8Array): void;
  thawBatch(splitter: NativeSplitter, batch: number, text: Uint8Array): NativeSlots;
  syntaxFault(
    splitter: NativeSplitter,
    fault: number,
  ): [
    problem: number,
    state: number,
    offset: number,
    line: number,
    column: number,
    pointer: string,
    contextEnd: number,
    isSkipped: boolean,
  ];
  /** See reshaper.ts for these seven. */
  openReshaper(): NativeReshaper;
  closeReshaper(reshaper: NativeReshaper): void;
  planReshaper(
    reshaper: NativeReshaper,
    mode: number,
    collisions: number,
    switches: number,
    maxArrayIndex: number,
    separator: string,
    keyReplacements: readonly string[],
    valueReplacements: readonly string[],
  ): void;
  reshapeText(reshaper: NativeReshaper, text: NativeText, host: NativeHost): number | [number, number, Buffer];
  reshapeRecords(
    reshaper: NativeReshaper,
    text: Uint8Array,
    records: Uint32Array,
    host: NativeHost,
    done?: () => void,
  ): void;
  reapReshaper(reshaper: NativeReshaper): [number, number, number];
  takeReshaped(reshaper: NativeReshaper, into: Uint8Array | undefined): string | undefined;
  validate(text: NativeText): boolean;
  /** These two give undefined for a fault, and null for an output longer than `longest`. */
  minify(text: NativeText, validate: boolean, longest: number): Buffer | string | null | undefined;
  prettify(text: NativeText, indent: string, longest: number): Buffer | string | null | undefined;
  /** Reads one window into `events`, from where `progress` and `scopes` say. See events.ts. */
  scanEvents(text: Uint8Array, progress: Int32Array, scopes: Uint8Array, events: Int32Array): NativeSlots;
  /** Moves `[line, column, isAfterReturn]` past some UTF-8. */
  advancePosition(text: Uint8Array, position: Float64Array): void;
  findInvalidUtf8(bytes: Uint8Array): number;
  /** The fault of the call before, on the same text; or just the place of an offset in its UTF-8. */
  explain(text: NativeText, offset?: number): NativeFault;
}

function load(): Addon {
  const root = join(__dirname, '..', '..');
  try {
    return require('node-gyp-build')(root).createEngine((...values: unknown[]) => values, constants.MAX_STRING_LENGTH);
  } catch (cause) {
    const why = cause instanceof Error ? cause.message.trim().split('\n')[0] : String(cause);
    throw failure(
      'JSONLANE_NO_BINARY',
      `jsonlane could not load its binary for ${process.platform}-${process.arch} from ${root}: ${why}\n` +
        'To compile it (this needs a C++20 compiler and Python), run `npm rebuild jsonlane --ignore-scripts=false`, ' +
        'or `npm run build` in a clone. If a bundler moved this code, mark jsonlane as external.',
      cause,
    );
  }
}

export const addon: Addon = load();
