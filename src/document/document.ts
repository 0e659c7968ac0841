import { errorOfLastCall, placeOf } from '../errors/from-fault.js';
import type { Place } from '../errors/json-error.js';
import type { Text } from '../input/text.js';
import { prepare, release, sizeOf } from '../native/call.js';
import { decodeText, readNodes } from '../native/nodes.js';
import type { Settings } from '../parse/settings.js';
import { pointerTo } from './location.js';
import { Tape } from './tape.js';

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
