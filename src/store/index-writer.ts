// Keeps one index's runs in step with the log.
//
// Look-ups scan whatever no run covers, so nothing here can make one wrong, only slow. The newest entries wait in
// memory until they are worth a file. Before them, a job in the background fills gaps from the log and merges runs.
import { ignore } from '../stream/chunks.js';
import { LOG_START, type Position } from './commits.js';
import { type Definition, faultAt } from './definition.js';
import { Draft, MOST_IN_MEMORY } from './draft.js';
import { LONGEST_STRETCH } from './entries.js';
import type { Log } from './log.js';
import { logBatches } from './log-batches.js';
import { Run } from './run.js';

/** This much of the log's end may be without a run, or a 256th of a segment if that is less. */
export const LONGEST_TAIL = 1 << 20;
const TAILS_IN_A_SEGMENT = 256;

/** Filling a gap gives more to merge, and merging may find damage, which leaves a gap. */
const MOST_ROUNDS = 4;

interface Group {
  readonly runs: Run[];
  readonly count: number;
}

/** Neighbours to merge, so that each run has over twice the entries of the next, or is as large as runs get. */
function groupsOf(chain: readonly Run[]): Run[][] {
  const groups: Group[] = [];
  for (const run of chain) {
    let group: Group = { runs: [run], count: run.count };
    for (let before = groups.at(-1); before; before = groups.at(-1)) {
      const count = before.count + group.count;
      const isNeighbour = before.runs.at(-1)?.to.bytes === group.runs[0].from.bytes;
      const fits = count <= 2 * MOST_IN_MEMORY && run.to.bytes - before.runs[0].from.bytes <= 2 * LONGEST_STRETCH;
      if (!isNeighbour || !fits || before.count > 2 * group.count) break;
      group = { runs: [...before.runs, ...group.runs], count };
      groups.pop();
    }
    groups.push(group);
  }
  return groups.map(({ runs }) => runs).filter(({ length }) => length > 1);
}

export class IndexWriter {
  private tail: Draft;
  private adopting: Promise<void> = Promise.resolve();
  private work: Promise<void> = Promise.resolve();
  private isTidyDue = false;
  /** After a failure, the size of the log at which to try again. */
  private retryAt = 0;
  private isDropped = false;
  private areSealsChecked = false;

  constructor(
    readonly definition: Definition,
    private readonly log: () => Log,
    private readonly segmentBytes: number,
  ) {
    this.tail = this.draft(log().end);
  }

  draft(from: Position): Draft {
    return new Draft(this.log().folder, this.definition, from);
  }

  /** Takes each committed append in turn. It has no draft if it began before the index did. It never rejects. */
  adopt(draft: Draft | undefined, end: Position): Promise<void> {
    this.adopting = this.adopting.then(async () => {
      const { entries } = this.tail;
      if (this.isDropped || end.bytes <= entries.to.bytes) return draft?.discard();
      const joins = draft?.entries.from.bytes === entries.to.bytes && draft.entries.span < LONGEST_STRETCH;
      if (joins) entries.extend(draft.entries);
      if (joins && entries.span < Math.min(LONGEST_TAIL, this.segmentBytes / TAILS_IN_A_SEGMENT)) return;
      await Promise.allSettled([this.tail.publish(this.log()), joins ? undefined : draft?.publish(this.log())]);
      this.tail = this.draft(end);
      this.tidySoon();
    });
    return this.adopting;
  }

  /** Checks every run, and makes the index whole. */
  build(): Promise<void> {
    return this.enqueue(async () => {
      for (const run of this.runs()) if (!(await run.read())) await run.remove();
      this.areSealsChecked = false;
      await this.tidy();
    });
  }

  /** For a look-up that could not use a run, or that found none at `offset`. */
  mend(offset: number, run?: Run): void {
    if (offset >= this.tail.from.bytes) return;
    if (run) this.enqueue(async () => ((await run.read()) ? undefined : run.remove())).catch(ignore);
    this.tidySoon();
  }

  tidySoon(): void {
    if (this.isTidyDue || this.log().end.bytes < this.retryAt) return;
    this.isTidyDue = true;
    this.enqueue(() => {
      this.isTidyDue = false;
      return this.tidy();
    }).catch(() => {
      this.retryAt = this.log().end.bytes + this.segmentBytes;
    });
  }

  /** Once no append is under way. It never rejects. */
  async close(): Promise<void> {
    await this.tail.publish(this.log()).catch(ignore);
    this.tail = this.draft(this.log().end);
    this.tidySoon();
    await this.work;
  }

  /** The next writer removes any file that this cannot. */
  async drop(): Promise<void> {
    this.isDropped = true;
    await Promise.all([this.adopting, this.work]);
    await Promise.allSettled(this.runs().map((run) => run.remove()));
  }

  private runs(): Run[] {
    return Run.list(this.log().folder, this.definition);
  }

  private enqueue(job: () => Promise<void>): Promise<void> {
    const done = this.work.then(() => (this.isDropped ? undefined : job()));
    this.work = done.catch(ignore);
    return done;
  }

  private async tidy(): Promise<void> {
    if (!this.areSealsChecked) for (const run of this.runs()) if (!(await run.isOf(this.log()))) await run.remove();
    this.areSealsChecked = true;
    for (let round = 0; round < MOST_ROUNDS && !this.isDropped; round++) {
      const horizon = this.tail.from;
      const chain: Run[] = [];
      const gaps: [Position, Position][] = [];
      let at: Position = LOG_START;
      for (const run of this.runs().filter(({ from }) => from.bytes < horizon.bytes)) {
        if (run.from.bytes < at.bytes) {
          await run.remove(); // a merge was cut short
          continue;
        }
        if (run.from.bytes > at.bytes) gaps.push([at, run.from]);
        chain.push(run);
        at = run.to;
      }
      if (at.bytes < horizon.bytes) gaps.push([at, horizon]);
      let isWhole = gaps.length === 0;
      for (const group of groupsOf(chain)) if (!(await this.merge(group))) isWhole = false;
      for (const [from, to] of gaps) await this.fill(from, to);
      if (isWhole) return;
    }
  }

  /** False if one was damaged. That one is then gone. */
  private async merge(runs: readonly Run[]): Promise<boolean> {
    const draft = this.draft(runs[0].from);
    for (const run of runs) {
      const entries = await run.read();
      if (!entries) return run.remove().then(() => false);
      draft.entries.extend(entries);
    }
    await draft.publish(this.log());
    for (const run of runs) await run.remove();
    return true;
  }

  private async fill(from: Position, to: Position): Promise<void> {
    const draft = this.draft(from);
    try {
      for await (const [batch, offset] of logBatches(this.log(), from, to)) {
        if (this.isDropped) return;
        const keys = this.definition.keysOf(batch, (record, error) => {
          throw faultAt(error, offset + batch.bounds[2 * record], draft.entries.to.records + record);
        });
        await draft.add(keys, batch.bounds, offset);
      }
      draft.entries.to = to;
      await draft.publish(this.log());
    } finally {
      await draft.discard();
    }
  }
}
