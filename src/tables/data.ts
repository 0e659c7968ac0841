// Whatever the user gives as data, as a source of JSON text.
import { LazyNode } from '../document/lazy-node.js';
import { kindOf, viewOf } from '../input/bytes.js';
import { Framing } from '../native/splitter.js';
import { type Chunks, chunksOf, ignore } from '../stream/chunks.js';
import { FileSource } from '../stream/file.js';
import { stringify } from '../text/stringify.js';
import { type ConvertedInput, convertInput } from './inputs/index.js';
import type { TableSettings } from './settings.js';

/** Objects that are at hand are written out this much at a time. */
const PIECE_LENGTH = 1 << 16;

const NAMED_AS_LINES = /\.(ndjson|jsonl)(\.(gz|zst))?$/i;
const HINTS: Record<string, string> = {
  'a Promise': '; await it',
  'a Response': '; pass its body',
  'a URL': '; pass file(url)',
};

type Step = IteratorResult<unknown, unknown>;

export interface JsonInput {
  readonly source: unknown;
  /** How to read it. */
  readonly settings: TableSettings;
  /** Set if the user's text is not JSON. */
  readonly converted: ConvertedInput | undefined;
}

const isText = (value: unknown): boolean => typeof value === 'string' || viewOf(value) !== undefined;

/** An iterable's items as chunks: as they are if the first is text, and otherwise as the JSON of each. */
class Items implements Iterator<unknown> {
  private areChunks: boolean | undefined;
  private count = 0;
  private isOver = false;
  private isWaiting = false;

  /** `asArray`: objects make one array, and not a line each. */
  constructor(
    private readonly items: Chunks,
    private readonly asArray: boolean,
  ) {}

  // A reader of chunks takes a step or a promise of one, and gains much if it need not wait.
  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Step {
    if (this.isOver) return { done: true, value: undefined };
    const step = this.items.next();
    if (!('then' in step)) return this.chunkOf(step, true);
    this.isWaiting = true;
    const settled = step.finally(() => {
      this.isWaiting = false;
    });
    return settled.then((result) => this.chunkOf(result, false)) as unknown as Step;
  }

  return(): Step {
    return this.items.close(this.isWaiting) as unknown as Step;
  }

  private chunkOf(step: Step, hasMoreAtHand: boolean): Step {
    this.areChunks ??= step.done || isText(step.value);
    if (this.areChunks) return step;
    let text = this.textOf(step);
    while (hasMoreAtHand && !this.isOver && text.length < PIECE_LENGTH) text += this.textOf(this.items.next() as Step);
    return { done: false, value: text };
  }

  private textOf({ done, value }: Step): string {
    this.isOver = done === true;
    if (done) return this.asArray ? ']' : '';
    // It would be written as {}.
    if (value instanceof Promise) throw new TypeError('An item of the data is a Promise; await it');
    const text = stringify(value) ?? 'null';
    return this.asArray ? (this.count++ === 0 ? '[' : ',') + text : `${text}\n`;
  }
}

function sourceOf(data: unknown, settings: TableSettings): unknown {
  if (isText(data) || data instanceof FileSource || data instanceof Blob) return data;
  const kind = kindOf(data);
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data) || kind in HINTS) {
    throw new TypeError(
      `The data must be JSON text, a file(), a stream, an object or an iterable of objects, but it is ${kind}${HINTS[kind] ?? ''}`,
    );
  }
  const items = data instanceof LazyNode ? undefined : chunksOf(data);
  if (items === undefined) return stringify(data) ?? 'null';
  return new Items(items, settings.framing === Framing.Auto && (Array.isArray(data) || !settings.hasPath));
}

/** A Node stream that fails while nobody listens ends the process. Its iterator reports the failure later. */
export function holdErrors(data: unknown): void {
  const stream = data as Partial<NodeJS.ReadableStream> | undefined;
  if (typeof stream?.pipe === 'function') stream.on?.('error', ignore);
}

/** Throws a TypeError for what is no data. Nothing is opened until the first read. */
export function jsonInput(data: unknown, given: TableSettings): JsonInput {
  const source = sourceOf(data, given);
  const converted = convertInput(source, given.inputOptions, given);
  const settings: TableSettings = Object.assign(Object.create(Object.getPrototypeOf(given)), given);
  if (converted) {
    const { onProgress } = given;
    settings.encoding = 'utf-8';
    settings.framing = Framing.Auto;
    settings.onProgress &&= ({ records }) =>
      onProgress?.({ bytes: converted.bytesRead, totalBytes: converted.totalBytes, records });
  }
  const isLines = !converted && data instanceof FileSource && (data.range || NAMED_AS_LINES.test(data.path));
  settings.spreadsArrays = !settings.hasPath && settings.framing === Framing.Auto && !isLines;
  if (settings.spreadsArrays) settings.path = [null];
  return { source: converted ?? source, settings, converted };
}
