import { errorOfLastCall, placeOf } from '../errors/from-fault.js';
import type { Place } from '../errors/json-error.js';
import type { Text } from '../input/text.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { decodeText, readNodes } from '../native/nodes.js';
import { ALWAYS_FITS, LONGEST_LIST, needRoom } from '../native/room.js';
import type { Settings } from '../parse/settings.js';
import { pointerTo } from './location.js';
import { Kind, Tape } from './tape.js';

/** A string's header and its place in a growing list, or all of an index as a string. */
const BYTES_PER_KEY = 48;

/** A valid text with its node tape, in memory that nothing else can change. */
export class Document extends Tape {
  /** The proxies that have been made, so that a value's view is always the same object. */
  views: Map<number, object> | undefined = undefined;

  constructor(
    bytes: Buffer,
    words: Uint32Array,
    readonly settings: Readonly<Settings>,
    private readonly source: Pick<Text, 'mark' | 'isString' | 'origin'>,
  ) {
    super(bytes, words, settings);
  }

  /** A node as a text of its own, whose errors still say where they are in the whole. */
  textOf(node: number): Text {
    const { mark, isString, origin } = this.source;
    const pointer = (): string => pointerTo(this, node);
    return { data: this.bytes, mark, isString, start: this.start(node), end: this.end(node), origin, pointer };
  }

  raw(node: number): string {
    return decodeText(this.bytes, this.start(node), this.end(node), false);
  }

  /** An object's keys, or an array's indexes as strings. `besides` is how many more bytes the caller needs for each. */
  keysOf(node: number, besides = 0): string[] {
    const children = this.children(node);
    const isArray = this.kind(node) === Kind.Array;
    if (children.length > 0 && this.end(node) - this.start(node) >= ALWAYS_FITS) {
      let bytes = children.length <= LONGEST_LIST ? children.length * (BYTES_PER_KEY + besides) : Infinity;
      if (!isArray) for (const child of children) bytes += 2 * (this.start(child) - this.start(child - 1));
      if (bytes >= ALWAYS_FITS) needRoom(bytes, `A list of ${children.length} keys`, 'iterate over entries()');
    }
    return Array.from(children, (child, index) => (isArray ? String(index) : this.keyOf(child)));
  }

  placeOf(node: number): Place {
    return placeOf(this.textOf(node), this.start(node));
  }
}

/** Validates and indexes a text. Throws a JsonError for its first fault. */
export function openDocument(text: Text, settings: Readonly<Settings>): Document {
  // Another thread could change shared memory between our checking it and our copying it.
  const { data, mark, isString } = text;
  const steady =
    typeof data !== 'string' && data.buffer instanceof SharedArrayBuffer
      ? { ...text, data: new Uint8Array(data) }
      : text;
  try {
    const argument = prepare(steady, settings);
    const nodes = readNodes(argument);
    if (!nodes) throw errorOfLastCall(steady, argument, settings);
    return new Document(nodes.bytes, nodes.words, settings, { mark, isString, origin: text.origin?.detached() });
  } finally {
    release(sizeOf(text));
  }
}
