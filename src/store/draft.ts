import { ignore } from '../stream/chunks.js';
import type { Position } from './commits.js';
import type { Definition } from './definition.js';
import { Entries, LONGEST_STRETCH } from './entries.js';
import type { Log } from './log.js';
import { Run } from './run.js';

/** 8 MB of them. */
export const MOST_IN_MEMORY = 1 << 19;

/** An index's entries for a stretch of any length, which readers do not see until it is published. */
export class Draft {
  /** Those that are not in a file yet. */
  entries: Entries;
  private readonly runs: Run[] = [];
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly definition: Definition,
    readonly from: Position,
  ) {
    this.entries = new Entries(from);
  }

  /** As `Entries.add`. It never rejects: a failure to write shows in `publish`. */
  async add(keys: Uint32Array, bounds: Uint32Array, offset: number): Promise<void> {
    const { count, span } = this.entries;
    if (count >= MOST_IN_MEMORY || span + bounds[bounds.length - 1] > LONGEST_STRETCH) {
      await this.writing.catch(ignore);
      this.putAside();
    }
    this.entries.add(keys, bounds, offset);
  }

  /** The stretch must be committed in `log`: the offsets of an append that failed are used again. */
  async publish(log: Log): Promise<void> {
    try {
      this.putAside();
      await this.writing;
      for (; this.runs.length > 0; this.runs.shift()) await this.runs[0].publish(log);
    } finally {
      await this.discard();
    }
  }

  async discard(): Promise<void> {
    await this.writing.catch(ignore);
    for (const run of this.runs.splice(0)) await run.discard();
  }

  private putAside(): void {
    const { entries } = this;
    if (entries.span === 0) return;
    const run = new Run(this.folder, this.definition, entries.from, entries.to, entries.count);
    this.runs.push(run);
    this.entries = new Entries(entries.to);
    this.writing = this.writing.then(() => run.write(entries));
    this.writing.catch(ignore);
  }
}
