// One append's way from its records to the log and to the drafts of the indexes.
import { RECORD_FACTS } from '../native/shredder.js';
import { type Batch, writeLines } from '../native/store.js';
import type { Consumer, Records } from '../tables/records.js';
import type { Mark } from './commits.js';
import type { Draft } from './draft.js';
import type { IndexWriter } from './index-writer.js';
import type { LogWriter } from './log-writer.js';

/** Those of the records whose numbers are `kept`. */
function batchOf({ bytes, words, facts }: Records, kept: Uint32Array): Batch {
  const nodes = new Uint32Array(kept.length);
  const bounds = new Uint32Array(2 * kept.length);
  for (let at = 0; at < kept.length; at++) {
    nodes[at] = facts[RECORD_FACTS * kept[at]];
    bounds[2 * at] = words[nodes[at]];
    bounds[2 * at + 1] = facts[RECORD_FACTS * kept[at] + 1];
  }
  return { bytes, words, nodes, bounds };
}

export class Appending {
  readonly from: Mark;
  to: Mark;
  readonly drafts: Map<IndexWriter, Draft>;
  private taking: Promise<void> = Promise.resolve();

  /** `indexes` is the writer's own set, which changes meanwhile. */
  constructor(
    private readonly log: LogWriter,
    private readonly indexes: ReadonlySet<IndexWriter>,
  ) {
    this.from = this.to = log.end;
    this.drafts = new Map([...indexes].map((index) => [index, index.draft(log.end)]));
  }

  readonly consume: Consumer = (records, refuse) => {
    this.taking = this.take(records, refuse);
    return this.taking;
  };

  /** An abort ends the reading without waiting for `consume`. */
  async settle(): Promise<void> {
    await Promise.allSettled([this.taking]);
  }

  async discard(): Promise<void> {
    for (const draft of this.drafts.values()) await draft.discard();
  }

  /** It is done with `records` before it first waits. */
  private async take(records: Records, refuse: Parameters<Consumer>[1]): Promise<void> {
    const { log } = this;
    const drafts = [...this.drafts].filter(([index]) => this.indexes.has(index));
    let kept = new Uint32Array(records.facts.length / RECORD_FACTS);
    for (let record = 0; record < kept.length; record++) kept[record] = record;
    while (kept.length > 0) {
      const batch = batchOf(records, kept);
      const refused = new Map<number, string>();
      const keys = drafts.map(([{ definition }]) =>
        definition.keysOf(batch, (at, { reason }) => refused.set(kept[at], `An index cannot take it. ${reason}`)),
      );
      if (refused.size > 0) {
        for (const [record, reason] of refused) refuse(record, reason);
        kept = kept.filter((record) => !refused.has(record));
        continue;
      }
      const { text, bounds } = writeLines(batch, records.isFromStrings, (size) => log.room(size));
      const offset = log.end.bytes;
      await log.write(text, kept.length);
      this.to = log.end;
      for (const [at, [, draft]] of drafts.entries()) await draft.add(keys[at], bounds, offset);
      return;
    }
  }
}
