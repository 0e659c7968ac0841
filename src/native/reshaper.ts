// The engine's reshaper. The enums mirror native/core/reshape/plan.h.
import { addon, type NativeReshaper, type NativeText } from './addon.js';
import { configure, type EngineSettings } from './call.js';

export enum Mode {
  Flatten,
  Unflatten,
  Clean,
}

export enum Collisions {
  Error,
  Collect,
  Last,
}

export enum Switch {
  EscapeKeys = 1 << 0,
  LowercaseKeys = 1 << 1,
  RemoveNulls = 1 << 2,
  RemoveEmptyStrings = 1 << 3,
  RemoveEmptyObjects = 1 << 4,
  RemoveEmptyArrays = 1 << 5,
  ConvertDates = 1 << 6,
  ConvertNulls = 1 << 7,
  ConvertBooleans = 1 << 8,
  ConvertNumbers = 1 << 9,
  DecimalPoint = 1 << 10,
  DecimalComma = 1 << 11,
  HostRenames = 1 << 12,
  HostReplaces = 1 << 13,
}

export enum Objection {
  None,
  Syntax,
  NeedsHost,
  Collision,
  ValueAndParent,
  FarIndex,
  ManyGaps,
  Depth,
  Growth,
}

/** Gives what a key or a string becomes, or undefined if it stays. It gets null for one too long for a JS string. */
export type Host = (text: string | null, isKey: boolean) => string | undefined;

export interface Plan {
  readonly mode: Mode;
  readonly collisions: Collisions;
  readonly switches: number;
  readonly maxArrayIndex: number;
  readonly separator: string;
  /** Those that the engine does itself: pattern, replacement, pattern… */
  readonly keyReplacements: readonly string[];
  readonly valueReplacements: readonly string[];
  readonly host: Host;
  /** Plans with the same identity do the same. */
  readonly identity: string;
}

/** `details` is JSON: the paths of the two members at fault, and the key that they share. */
export type Refusal = [objection: Objection, offset: number, details: Buffer];

/** The words of one record in a list of them. The engine sets the last. */
export enum Field {
  Start,
  End,
  IsTrusted,
  OutputEnd,
  Count,
}

/** A lane's memory fits the largest job it has had, so after one of this many bytes, in and out, it is not kept. */
const LARGE_JOB = 6 << 20;
const MOST_IDLE = 8;

const idle: Lane[] = [];

/** One reshaper with its output. It does one job at a time. */
export class Lane {
  private readonly handle: NativeReshaper = addon.openReshaper();
  private identity = '';
  private inputSize = 0;
  private isFitToKeep = true;

  static open(plan: Plan): Lane {
    const lane = idle.pop() ?? new Lane();
    if (lane.identity !== plan.identity) {
      const { mode, collisions, switches, maxArrayIndex, separator, keyReplacements: keys, valueReplacements } = plan;
      addon.planReshaper(lane.handle, mode, collisions, switches, maxArrayIndex, separator, keys, valueReplacements);
      lane.identity = plan.identity;
    }
    return lane;
  }

  /** Reshapes the text of this size that `prepare` set up, and gives the size of the output. */
  runText(text: NativeText, size: number, host: Host): number | Refusal {
    const wasFitToKeep = this.isFitToKeep;
    this.isFitToKeep = false;
    const outcome = addon.reshapeText(this.handle, text, host);
    this.isFitToKeep = wasFitToKeep && typeof outcome === 'number' && size + outcome < LARGE_JOB;
    return outcome;
  }

  /**
   * Reshapes records, a line each, until one is refused or the output is large. With a `done` to call, it runs on
   * another thread, which has no host. Until `reap`, the text and the records must not change.
   */
  runRecords(text: Uint8Array, records: Uint32Array, settings: EngineSettings, host: Host, done?: () => void): void {
    this.inputSize = records[records.length - Field.Count + Field.End] - records[Field.Start];
    configure(settings);
    addon.reshapeRecords(this.handle, text, records, host, done);
  }

  reap(): [count: number, size: number, objection: Objection] {
    const facts = addon.reapReshaper(this.handle);
    this.isFitToKeep &&= this.inputSize + facts[1] < LARGE_JOB && facts[2] !== Objection.Growth;
    return facts;
  }

  bytes(size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    addon.takeReshaped(this.handle, bytes);
    return bytes;
  }

  /** Undefined if it is too long for a string. */
  string(): string | undefined {
    return addon.takeReshaped(this.handle, undefined);
  }

  /** For a lane that is not running. */
  release(): void {
    if (this.isFitToKeep && idle.length < MOST_IDLE) idle.push(this);
    else this.close();
  }

  close(): void {
    addon.closeReshaper(this.handle);
  }
}
