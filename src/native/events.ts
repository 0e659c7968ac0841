// Runs the grammar a window at a time, and calls a handler for each event. See native/core/sinks/events.h.
import { escapeToken } from '../errors/printable.js';
import { addon } from './addon.js';
import { type EngineSettings, prepare } from './call.js';
import { type Problem, State } from './fault.js';
import { finishSlots } from './slots.js';

/** Every handler, with `skip` for those that the user left out. */
export interface Listeners {
  onObjectStart(): void;
  onKey(key: string): void;
  onObjectEnd(): void;
  onArrayStart(): void;
  onArrayEnd(): void;
  onString(piece: string, last: boolean): void;
  onNumber(text: string): void;
  onBoolean(value: boolean): void;
  onNull(): void;
}

export function skip(): void {}

export enum Status {
  Running,
  Starved,
  Done,
  Failed,
}

// Progress in native/binding/events.cpp.
enum Field {
  Size,
  IsLast,
  WantsStrings,
  WantsNumbers,
  Depth,
  Cursor,
  StringStart,
  State,
  InString,
  InBareRun,
  Status,
  EventCount,
  Problem,
  FaultOffset,
  Count,
}

enum Event {
  ObjectStart,
  ObjectEnd,
  ArrayStart,
  ArrayEnd,
  Key,
  String,
  Piece,
  Number,
  Null,
  False,
  True,
}

enum Scope {
  Document,
  Array,
  Object,
}

const MAX_EVENTS = 16_384 + 128;
const IN_VALUE = [State.FirstItem, State.Item, State.Colon, State.Member, State.RestOfString];

/** The memory for events. A parser that runs inside another's handler finds it taken, and makes its own. */
const spareEvents: Int32Array[] = [];
const MOST_SPARES = 4;

/** The grammar's place in one document. The caller holds the text. */
export class EventScanner {
  private readonly progress = new Int32Array(Field.Count);
  private scopes = new Uint8Array(32);
  /** For each open container, the index or key of the value being read. [0] is the document's. */
  private readonly indexes = [0];
  private readonly keys = [''];

  constructor(
    private readonly listeners: Listeners,
    private readonly settings: EngineSettings,
  ) {
    this.progress[Field.WantsStrings] = Number(listeners.onString !== skip);
    this.progress[Field.WantsNumbers] = Number(listeners.onNumber !== skip);
  }

  get state(): State {
    return this.progress[Field.State];
  }

  get problem(): Problem {
    return this.progress[Field.Problem];
  }

  get faultOffset(): number {
    return this.progress[Field.FaultOffset];
  }

  get isInString(): boolean {
    return this.state === State.RestOfKey || this.state === State.RestOfString;
  }

  /** The offset of the first byte that is still needed. */
  get neededFrom(): number {
    return this.progress[this.isInString ? Field.StringStart : Field.Cursor];
  }

  /** The pointer to the value being read, or else to the container around this place. */
  get pointer(): string {
    const depth = this.progress[Field.Depth] - (IN_VALUE.includes(this.state) ? 0 : 1);
    let pointer = '';
    for (let level = 1; level <= depth; level++) {
      const isArray = this.scopes[level] === Scope.Array;
      pointer += `/${isArray ? this.indexes[level] : escapeToken(this.keys[level])}`;
    }
    return pointer;
  }

  /** Notes that the text has lost `count` bytes at its start. */
  shift(count: number): void {
    this.progress[Field.Cursor] -= count;
    this.progress[Field.StringStart] = Math.max(0, this.progress[Field.StringStart] - count);
    this.progress[Field.FaultOffset] -= count;
  }

  /** Reads on to the end of the first `size` bytes, or to a fault. After a handler has thrown, it is of no more use. */
  scan(text: Uint8Array, size: number, isLast: boolean, isString: boolean): Status {
    const { progress } = this;
    const events = spareEvents.pop() ?? new Int32Array(MAX_EVENTS);
    progress[Field.Size] = size;
    progress[Field.IsLast] = Number(isLast);
    try {
      do {
        prepare({ data: text, mark: 0, isString, start: 0, end: size }, this.settings);
        const slots = addon.scanEvents(text, progress, this.scopes, events);
        const count = progress[Field.EventCount];
        if (count > 0) this.dispatch(events, count, finishSlots(slots, undefined) as string[]);
      } while (progress[Field.Status] === Status.Running);
    } finally {
      if (spareEvents.length < MOST_SPARES) spareEvents.push(events);
    }
    return progress[Field.Status];
  }

  private dispatch(events: Int32Array, count: number, texts: string[]): void {
    const { listeners, indexes, keys } = this;
    let depth = this.progress[Field.Depth];
    let index = indexes[depth];
    let key = keys[depth];
    for (let at = 0; at < count; at++) {
      const word = events[at];
      // The cases are literals, which V8 can make a jump table of.
      switch (word & 15) {
        case 0 satisfies Event.ObjectStart:
          indexes[depth] = index;
          keys[depth] = key;
          this.open(++depth, Scope.Object);
          listeners.onObjectStart();
          continue;
        case 1 satisfies Event.ObjectEnd:
          index = indexes[--depth];
          key = keys[depth];
          listeners.onObjectEnd();
          break;
        case 2 satisfies Event.ArrayStart:
          indexes[depth] = index;
          keys[depth] = key;
          index = 0;
          this.open(++depth, Scope.Array);
          listeners.onArrayStart();
          continue;
        case 3 satisfies Event.ArrayEnd:
          index = indexes[--depth];
          key = keys[depth];
          listeners.onArrayEnd();
          break;
        case 4 satisfies Event.Key:
          key = texts[word >> 4];
          listeners.onKey(key);
          continue;
        case 5 satisfies Event.String:
          listeners.onString(texts[word >> 4], true);
          break;
        case 6 satisfies Event.Piece:
          listeners.onString(texts[word >> 4], false);
          continue;
        case 7 satisfies Event.Number:
          listeners.onNumber(texts[word >> 4]);
          break;
        case 8 satisfies Event.Null:
          listeners.onNull();
          break;
        default:
          listeners.onBoolean(word === Event.True);
      }
      index++;
    }
    this.progress[Field.Depth] = depth;
    indexes[depth] = index;
    keys[depth] = key;
  }

  private open(depth: number, scope: Scope): void {
    if (depth === this.scopes.length) {
      const scopes = new Uint8Array(2 * depth);
      scopes.set(this.scopes);
      this.scopes = scopes;
    }
    this.scopes[depth] = scope;
  }
}

/** A line and a column that move forward over UTF-8. */
export class Position {
  private readonly fields = Float64Array.of(1, 1, 0);

  get line(): number {
    return this.fields[0];
  }

  get column(): number {
    return this.fields[1];
  }

  advance(utf8: Uint8Array): void {
    addon.advancePosition(utf8, this.fields);
  }
}
