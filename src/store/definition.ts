// An index's definition, ready to run on the node tape.
import { Tape } from '../document/tape.js';
import { JsonError, START } from '../errors/json-error.js';
import { encodeWtf8 } from '../input/wtf8.js';
import { type Batch, hashKeys, type NativePath } from '../native/store.js';
import { DEFAULTS } from '../parse/settings.js';
import { compileFilter, compileQuery, type Filter, type Query, streamSteps } from '../path/query.js';
import { digestOf } from './files.js';
import type { StoredIndex } from './manifest.js';
import type { WantedKey } from './wanted-key.js';

/** The engine follows names, indexes and wildcards by itself. */
function nativePath(key: string): NativePath | undefined {
  try {
    return streamSteps(key).map((step) => (typeof step === 'string' ? encodeWtf8(step) : step));
  } catch (error) {
    if (error instanceof JsonError) return undefined;
    throw error;
  }
}

/** Each node, and then its place in the list. */
function numbered(nodes: Uint32Array): Uint32Array {
  const pairs = new Uint32Array(2 * nodes.length);
  for (let at = 0; at < nodes.length; at++) {
    pairs[2 * at] = nodes[at];
    pairs[2 * at + 1] = at;
  }
  return pairs;
}

export const tapeOf = ({ bytes, words }: Batch): Tape => new Tape(bytes, words, DEFAULTS);

/** Places a fault that a definition has met at its record in the log. */
export const faultAt = (error: JsonError, offset: number, record: number): JsonError =>
  new JsonError(error.code, error.reason, { ...START, offset, line: record + 1 }, record);

export class Definition {
  /** Depends on all that its entries do, and no input can know it. */
  readonly seed: bigint;
  private readonly filter: Filter | undefined;
  private readonly query: Query | undefined;
  private readonly path: NativePath | undefined;

  /** Throws `INVALID_PATH`. */
  constructor(readonly stored: StoredIndex) {
    const { id, key, where } = stored;
    this.seed = BigInt(`0x${digestOf(JSON.stringify([id, key, where]))}`);
    this.filter = where === undefined ? undefined : compileFilter(where);
    this.query = key === undefined ? undefined : compileQuery(key);
    this.path = key === undefined ? undefined : nativePath(key);
  }

  /**
   * Pairs of a hash and a record's place in the batch. Without a key the hash is 0. A record on which a pattern passes
   * its limit goes to `refuse`.
   */
  keysOf(batch: Batch, refuse: (record: number, error: JsonError) => void): Uint32Array {
    const { filter, query, path } = this;
    const { nodes } = batch;
    if (path && !filter) return hashKeys(batch, numbered(nodes), path, this.seed);
    const tape = tapeOf(batch);
    const starts: number[] = [];
    for (let record = 0; record < nodes.length; record++) {
      const node = nodes[record];
      try {
        if (filter && !filter(tape, node)) continue;
        if (!query) starts.push(0, record);
        else if (path) starts.push(node, record);
        else for (const match of query(tape, node)) starts.push(match, record);
      } catch (error) {
        if (!(error instanceof JsonError)) throw error;
        refuse(record, error);
      }
    }
    const pairs = new Uint32Array(starts);
    return query ? hashKeys(batch, pairs, path ?? [], this.seed) : pairs;
  }

  /** The last word on a record. An index only says which are worth asking about. */
  holds(tape: Tape, record: number, key: WantedKey | undefined): boolean {
    if (key && !this.query?.(tape, record).some((node) => key.equals(tape, node))) return false;
    return this.filter?.(tape, record) ?? true;
  }
}
