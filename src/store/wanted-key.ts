import { type Document, openDocument } from '../document/document.js';
import { LazyNode } from '../document/lazy-node.js';
import { Kind, type Tape } from '../document/tape.js';
import { hashKeys } from '../native/store.js';
import { badOption } from '../parse/settings.js';
import { Order } from '../path/order.js';
import { compareNodes, compareScalars } from '../path/values.js';
import { textOf } from '../stream/candidates.js';
import { stringify } from '../text/stringify.js';
import { LogSettings } from './log-batches.js';

const SETTINGS = new LogSettings();
const [OPEN, COMMA, CLOSE] = [...'[,]'].map((mark) => Buffer.from(mark));

const documentOf = (json: Buffer): Document => openDocument(textOf(json, false), SETTINGS);

const EXPECTED = 'a JSON value or a bigint';

/** Refuses a part of a key whose JSON would stand for another value, and so find nothing or another's records. */
function exact(_name: string, value: unknown): unknown {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) <= 2 ** 64) {
    // In the range of ids, it has most likely been rounded.
    throw new TypeError("The `key` is too large to be exact as a number. Pass a bigint, as `bigInts: 'bigint'` gives");
  }
  const isLost = [Promise, Map, Set, RegExp].some((type) => value instanceof type);
  if (isLost || (typeof value === 'number' && !Number.isFinite(value))) throw badOption('key', EXPECTED, value);
  return value;
}

/** The key of a look-up. */
export class WantedKey {
  private readonly document: Document;

  constructor(key: unknown) {
    const json = key instanceof LazyNode ? stringify(key) : stringify(key, exact);
    if (json === undefined) throw badOption('key', EXPECTED, key);
    this.document = documentOf(Buffer.from(json));
  }

  hash(seed: bigint): number {
    return hashKeys(this.document, Uint32Array.of(0, 0), [], seed)[0];
  }

  equals(tape: Tape, node: number): boolean {
    const { document } = this;
    const kind = tape.kind(node);
    if (kind !== document.kind(0)) return false;
    if (kind < Kind.Array) return compareScalars(kind, tape.bytes, tape.start(node), document.bytes, 0) === Order.Equal;
    // Containers are compared on one tape.
    const value = tape.bytes.subarray(tape.start(node), tape.end(node));
    const pair = documentOf(Buffer.concat([OPEN, document.bytes, COMMA, value, CLOSE]));
    return compareNodes(pair, 2, pair.next(2)) === Order.Equal;
  }
}
