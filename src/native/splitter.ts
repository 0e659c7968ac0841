// The engine's splitter of streams, and what one of its passes yields. The enums mirror native/core/stream/.
import { addon, type NativeSplitter } from './addon.js';
import { Assembler } from './assembler.js';
import { configure, type EngineSettings } from './call.js';
import type { Fault } from './fault.js';
import { type BuildSettings, LayoutTable } from './layouts.js';
import { InputKind, Register, registers } from './memory.js';
import { finishSlots } from './slots.js';

/** What becomes of the records. */
export enum Product {
  Values,
  Nodes,
  Bounds,
  Nothing,
  Printed,
}

export enum Framing {
  Auto,
  Lines,
  Single,
}

export enum OnFault {
  Stop,
  Skip,
  Report,
}

export enum PassEnd {
  Starved,
  Full,
  Over,
}

export enum EntryKind {
  Good,
  Refused,
  FirstFault,
}

enum Part {
  Entries,
  Nodes,
  Printed,
}

export interface SplitterSettings extends EngineSettings, BuildSettings {
  readonly product: Product;
  readonly framing: Framing;
  readonly onFault: OnFault;
  readonly maxBytes: number;
  /** Names as UTF-8, indexes, and null for a wildcard. */
  readonly path: (Uint8Array | number | null)[];
  /** The path is `$[*]`, and it holds only for as long as the documents are arrays. */
  readonly spreadsArrays: boolean;
  readonly indent: string;
}

/** From what size a record is weighed before it is built, and the most that its value may take. */
export type Weighing = [from: number, heapBytes: number];

const ENTRY_BYTES = 32;
const CONTEXT = 256;

/** A splitter that has read more than this at once may hold on to as much, so it is not kept for another stream. */
const LARGE_PASS = 4 << 20;

/** One splitter waits here between streams, with the layouts that it has learnt. */
let idle: Splitter | undefined;

export class Splitter {
  readonly handle: NativeSplitter = addon.openSplitter();
  readonly table = new LayoutTable();
  assembler = new Assembler(this.table);
  /** Batches that JS has not read. Their layouts are missing from the table. */
  unread = 0;
  private isFitToKeep = true;
  private isBusy = false;
  private rooms = [Buffer.allocUnsafeSlow(0), Buffer.allocUnsafeSlow(0)];

  /** `isTrusted`: the text was encoded from strings. */
  static open(settings: SplitterSettings, isTrusted: boolean): Splitter {
    const splitter = idle ?? new Splitter();
    idle = undefined;
    splitter.assembler = new Assembler(splitter.table);
    configure(settings);
    registers[Register.Input] = isTrusted ? InputKind.KeptString : InputKind.Bytes;
    const { product, framing, onFault, maxBytes, path, indent, spreadsArrays } = settings;
    addon.startSplitter(splitter.handle, product, framing, onFault, maxBytes, path, indent, spreadsArrays);
    return splitter;
  }

  /** Runs a pass: on another thread if there is a `done` to call. Until `reap`, the text must not change. */
  split(text: Buffer, isLast: boolean, [from, heapBytes]: Weighing, done?: () => void): void {
    this.isBusy = true;
    this.isFitToKeep &&= text.length < LARGE_PASS;
    addon.split(this.handle, text, isLast, from, heapBytes, done);
  }

  /** What the pass that has ended yielded. It can be read while the next one runs, but not after that one is reaped. */
  reap(text: Buffer): Harvest {
    const harvest = new Harvest(this, text);
    this.isBusy = false;
    this.unread += harvest.batchCount;
    return harvest;
  }

  /** Memory for a part of each harvest in turn. */
  room(part: Part.Entries | Part.Nodes, size: number): Buffer {
    const { length } = this.rooms[part];
    if (length < size || length > 2 * Math.max(size, LARGE_PASS))
      this.rooms[part] = Buffer.allocUnsafeSlow(size + (size >>> 3));
    return this.rooms[part].subarray(0, size);
  }

  close(): void {
    if (idle === undefined && this.isFitToKeep && !this.isBusy && this.unread === 0) {
      this.assembler = new Assembler(this.table);
      idle = this;
    } else {
      addon.closeSplitter(this.handle);
    }
  }
}

export class Harvest {
  readonly end: PassEnd;
  /** The next pass needs the text from here on. */
  readonly keepFrom: number;
  /** No later entry starts before this offset, which is at this line and column. */
  readonly settled: number;
  readonly line: number;
  readonly column: number;
  readonly entryCount: number;
  /** How many entries are not good records. */
  readonly badCount: number;
  readonly batchCount: number;
  readonly nodeCount: number;
  /** The bytes of the largest value among the records that were weighed. */
  readonly heaviest: number;
  private readonly printedSize: number;
  private batchesRead = 0;

  constructor(
    private readonly splitter: Splitter,
    readonly text: Buffer,
  ) {
    const facts = addon.reap(splitter.handle);
    [this.end, this.keepFrom, this.settled, this.line, this.column] = facts;
    [this.entryCount, this.badCount, this.batchCount, this.nodeCount, this.printedSize, this.heaviest] = facts.slice(5);
  }

  get hasBatch(): boolean {
    return this.batchesRead < this.batchCount;
  }

  /** Builds the next batch, and returns the values of the good records that end in it. */
  nextValues(settings: BuildSettings): unknown[] {
    const { splitter } = this;
    const slots = finishSlots(addon.thawBatch(splitter.handle, this.batchesRead++, this.text), undefined);
    splitter.table.begin(settings);
    splitter.assembler.run(slots);
    splitter.unread--;
    return splitter.assembler.documents();
  }

  entries(): Entries {
    return new Entries(this.copied(Part.Entries, this.splitter.room(Part.Entries, this.entryCount * ENTRY_BYTES)));
  }

  /** The node tape of all the good records. */
  nodes(): Uint32Array {
    const { buffer } = this.copied(Part.Nodes, this.splitter.room(Part.Nodes, this.nodeCount * 4));
    return new Uint32Array(buffer, 0, this.nodeCount);
  }

  /** Copies the tape's words from `first` on, as many as fit. */
  copyNodes(first: number, into: Uint32Array): void {
    this.copied(Part.Nodes, Buffer.from(into.buffer, into.byteOffset, into.byteLength), first * 4);
  }

  printed(): Buffer {
    return this.copied(Part.Printed, Buffer.allocUnsafe(this.printedSize));
  }

  /** The fault of an entry of this kind. Its offset is in the pass's text; its line and column are the stream's. */
  syntaxFault(kind: number): Fault & { isSkipped: boolean } {
    const [problem, state, offset, line, column, pointer, contextEnd, isSkipped] = addon.syntaxFault(
      this.splitter.handle,
      kind - EntryKind.FirstFault,
    );
    const before = this.text.subarray(Math.max(0, offset - CONTEXT), offset);
    return {
      problem,
      state,
      offset,
      line,
      column,
      pointer,
      before,
      after: this.text.subarray(offset, contextEnd),
      detail: 0,
      isSkipped,
    };
  }

  private copied(part: Part, into: Buffer, from = 0): Buffer {
    addon.copyHarvest(this.splitter.handle, part, from, into);
    return into;
  }
}

/** A harvest's records and faults, in order. */
export class Entries {
  private readonly words: Uint32Array;
  private readonly doubles: Float64Array;

  constructor({ buffer, length }: Buffer) {
    this.words = new Uint32Array(buffer, 0, length / 4);
    this.doubles = new Float64Array(buffer, 0, length / 8);
  }

  /** One that outlasts the next harvest. */
  copy(): Entries {
    return new Entries(Buffer.from(this.words.slice().buffer));
  }

  start(entry: number): number {
    return this.words[8 * entry];
  }

  end(entry: number): number {
    return this.words[8 * entry + 1];
  }

  kind(entry: number): number {
    return this.words[8 * entry + 2];
  }

  node(entry: number): number {
    return this.words[8 * entry + 3];
  }

  line(entry: number): number {
    return this.doubles[4 * entry + 2];
  }

  column(entry: number): number {
    return this.doubles[4 * entry + 3];
  }
}
