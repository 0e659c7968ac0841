// Finds the records of a look-up: through runs where there are sound ones, and elsewhere by reading the log.
import { JsonError } from '../errors/json-error.js';
import type { Batch } from '../native/store.js';
import { ignore } from '../stream/chunks.js';
import { CHUNK } from '../stream/text-window.js';
import { LOG_START, type Position } from './commits.js';
import { type Definition, faultAt, tapeOf } from './definition.js';
import { ENTRY_WORDS } from './entries.js';
import type { Log } from './log.js';
import { LINE_FEED, logBatches, splitLines } from './log-batches.js';
import { Run } from './run.js';
import type { WantedKey } from './wanted-key.js';

/** Records this close together are read in one go. */
const NEAR = 16 << 10;
const MOST_READS = 128;

/** Where a record is in the log, and its number. */
export interface Spot {
  readonly offset: number;
  readonly size: number;
  readonly index: number;
}

/** Records with a line each, and nothing else. */
export interface Lines {
  readonly text: Buffer;
  readonly spots: readonly Spot[];
}

/** Close neighbours in the log. */
interface Cluster {
  readonly offset: number;
  end: number;
  readonly spots: Spot[];
}

function linesOf(spots: readonly Spot[], textOf: (spot: Spot, at: number) => Uint8Array): Lines {
  const text = Buffer.allocUnsafe(spots.reduce((size, spot) => size + spot.size + 1, 0));
  let end = 0;
  for (const [at, spot] of spots.entries()) {
    text.set(textOf(spot, at), end);
    end += spot.size;
    text[end++] = LINE_FEED;
  }
  return { text, spots };
}

/** As many at a time as are read together. */
function* clustersOf(spots: Iterable<Spot>): Generator<Cluster[]> {
  let clusters: Cluster[] = [];
  let size = 0;
  for (const spot of spots) {
    let last = clusters.at(-1);
    if (!last || spot.offset - last.end > NEAR) {
      last = { offset: spot.offset, end: spot.offset, spots: [] };
      clusters.push(last);
    }
    size += spot.offset + spot.size - last.end;
    last.end = spot.offset + spot.size;
    last.spots.push(spot);
    if (size < CHUNK && clusters.length < MOST_READS) continue;
    yield clusters;
    [clusters, size] = [[], 0];
  }
  if (clusters.length > 0) yield clusters;
}

/** Hears of the places where an index was of no use. */
export interface Misses {
  /** A run is damaged or gone. */
  onBadRun?(offset: number, run: Run): void;
  /** No run has this stretch, so it is read. */
  onGap(offset: number, size: number): void;
}

export class Search {
  private readonly hash: number;

  constructor(
    private readonly log: Log,
    private readonly definition: Definition,
    private readonly key: WantedKey | undefined,
    private readonly misses: Misses | undefined,
    /** Takes a record on which a pattern of the definition passes its limit. */
    private readonly refuse: (error: JsonError, text: string) => void,
  ) {
    this.hash = key?.hash(definition.seed) ?? 0;
  }

  /** Some may be empty, which gives the caller a chance to stop. */
  async *lines(): AsyncGenerator<Lines> {
    const { log, definition } = this;
    const useless = new Set<string>();
    const list = async () => (await Run.listFor(log, definition)).filter(({ name }) => !useless.has(name));
    let runs = await list();
    for (let at: Position = LOG_START; at.bytes < log.end.bytes; ) {
      const next = runs.find(({ to }) => to.bytes > at.bytes);
      if (next && next.from.bytes <= at.bytes) {
        const bucket = await next.bucketOf(this.hash);
        if (bucket) {
          for (const clusters of clustersOf(this.spotsIn(bucket, next, at))) yield* this.fetch(clusters);
          at = next.to;
        } else {
          // Most likely it has just been merged into another.
          useless.add(next.name);
          this.misses?.onBadRun?.(at.bytes, next);
          runs = await list();
        }
      } else {
        const to = next && next.from.bytes < log.end.bytes ? next.from : log.end;
        this.misses?.onGap(at.bytes, to.bytes - at.bytes);
        yield* this.scan(at, to);
        at = to;
      }
    }
  }

  private *spotsIn(bucket: Uint32Array, { from }: Run, start: Position): Generator<Spot> {
    for (let at = 0; at < bucket.length; at += ENTRY_WORDS) {
      if (bucket[at] !== this.hash) continue;
      const offset = from.bytes + bucket[at + 1];
      if (offset < start.bytes || offset >= this.log.end.bytes) continue;
      yield { offset, size: bucket[at + 2], index: from.records + bucket[at + 3] };
    }
  }

  private async *fetch(clusters: readonly Cluster[]): AsyncGenerator<Lines> {
    const { log } = this;
    const spans = clusters.map(({ offset, end }) => ({ offset, into: Buffer.allocUnsafe(end - offset) }));
    await log.read(...spans);
    const holders = clusters.flatMap(({ spots }, at) => spots.map(() => spans[at]));
    const { text, spots } = linesOf(
      clusters.flatMap((cluster) => cluster.spots),
      ({ offset, size }, at) => holders[at].into.subarray(offset - holders[at].offset).subarray(0, size),
    );
    const damagedAt = (offset: number, how: string): Error => {
      let [spot, within] = [0, offset];
      while (spot + 1 < spots.length && within > spots[spot].size) within -= spots[spot++].size + 1;
      return log.damagedAt(spots[spot].offset + within, how);
    };
    const misplaced = (offset: number): Error => damagedAt(offset, 'No record is where one was written');
    let [taken, lineStart] = [0, 0];
    for await (const [batch, start] of splitLines(text, damagedAt)) {
      const first = taken;
      for (let at = 0; at < batch.bounds.length; at += 2) {
        const lineEnd = lineStart + (spots[taken++]?.size ?? -1);
        if (start + batch.bounds[at] < lineStart || start + batch.bounds[at + 1] > lineEnd) throw misplaced(lineStart);
        lineStart = lineEnd + 1;
      }
      const lines = this.sift(batch, (record) => spots[first + record]);
      if (lines.spots.length < batch.nodes.length) this.checkEntries(batch, spots.slice(first, taken));
      yield lines;
    }
    if (taken < spots.length) throw misplaced(lineStart);
  }

  /** A record that is turned away must still have the hash of its entry. Or else it has changed, and would go missing. */
  private checkEntries(batch: Batch, spots: readonly Spot[]): void {
    const keys = this.definition.keysOf(batch, ignore);
    const sound = new Set<number>();
    for (let at = 0; at < keys.length; at += 2) if (keys[at] === this.hash) sound.add(keys[at + 1]);
    const changed = spots.find((_, record) => !sound.has(record));
    if (changed) throw this.log.damagedAt(changed.offset, 'The record has changed since it was indexed');
  }

  private async *scan(from: Position, to: Position): AsyncGenerator<Lines> {
    let first = from.records;
    for await (const [batch, offset] of logBatches(this.log, from, to)) {
      yield this.sift(batch, (record) => ({ offset: offset + batch.bounds[2 * record], index: first + record }));
      first += batch.nodes.length;
    }
  }

  private sift(batch: Batch, placeOf: (record: number) => Omit<Spot, 'size'>): Lines {
    const { bytes, nodes, bounds } = batch;
    const tape = tapeOf(batch);
    const starts: number[] = [];
    const spots: Spot[] = [];
    for (let record = 0; record < nodes.length; record++) {
      try {
        if (!this.definition.holds(tape, nodes[record], this.key)) continue;
      } catch (error) {
        if (!(error instanceof JsonError)) throw error;
        const { offset, index } = placeOf(record);
        this.refuse(faultAt(error, offset, index), bytes.toString('utf8', bounds[2 * record], bounds[2 * record + 1]));
        continue;
      }
      const { offset, index } = placeOf(record);
      starts.push(bounds[2 * record]);
      spots.push({ offset, size: bounds[2 * record + 1] - bounds[2 * record], index });
    }
    return linesOf(spots, ({ size }, at) => bytes.subarray(starts[at], starts[at] + size));
  }
}
