// Shares records among threads, a slice at a time, and hands their results over in order.
import { Field, Lane, Objection, Switch } from '../native/reshaper.js';
import type { Job } from './settings.js';

/** Enough text to make up for waking a thread, and little enough that its output stays in a cache. */
export const SLICE_BYTES = 256 << 10;

/** With less text than this, and no other slice under way, a slice is done on this thread. */
const WORTH_A_THREAD = 16 << 10;

export interface Slice {
  readonly text: Uint8Array;
  /** Not empty. See `Field`. */
  readonly records: Uint32Array;
  /** The caller's number for the first record. The others follow on. */
  readonly first: number;
}

/** The results of some records, a line each; or with no output, the first of them was refused. */
export interface Piece extends Omit<Slice, 'text'> {
  readonly output: Buffer | undefined;
}

interface Task {
  readonly group: Iterator<Slice>;
  readonly slice: Slice;
  readonly lane: Lane;
  /** Set if another thread was given the slice. It never rejects. */
  running: Promise<void> | undefined;
}

/** Keeps up to `threads` slices running, and twice as many waiting to be handed over. */
export class SliceQueue {
  private readonly threads: number;
  private readonly groups: Iterator<Slice>[] = [];
  private readonly tasks: Task[] = [];
  private runningCount = 0;
  private failure: { error: unknown } | undefined = undefined;

  constructor(
    private readonly job: Job,
    threads: number,
  ) {
    this.threads = job.plan.switches & Switch.HostReplaces ? 1 : threads;
  }

  /** Slices are asked for only as there is room for them. */
  add(group: Iterator<Slice>): void {
    this.groups.push(group);
    this.fill();
  }

  /** The pieces of the oldest group, and between them promises that have to be awaited before it goes on. */
  *drain(group: Iterator<Slice>): Generator<Piece | Promise<void>, void> {
    for (;;) {
      this.fill();
      if (this.failure) throw this.failure.error;
      const task = this.tasks[0];
      if (task?.group !== group) return;
      if (task.running) yield task.running;
      yield* this.finish(task);
      this.tasks.shift()?.lane.release();
    }
  }

  /** Threads that are at work finish their slices, to no effect. */
  close(): void {
    this.groups.length = 0;
    for (const { lane } of this.tasks.splice(0)) lane.close();
  }

  /** Whatever another thread left, for want of a host or of room, is done here. */
  private *finish({ slice, lane, running }: Task): Generator<Piece, void> {
    const { settings, plan } = this.job;
    let { records, first } = slice;
    for (let hasRun = running !== undefined; records.length > 0; hasRun = false) {
      if (!hasRun) lane.runRecords(slice.text, records, settings, plan.host);
      let [count, size, objection] = lane.reap();
      // No Buffer may hold that much, so the last record is tried alone.
      const isTooLarge = size >= 2 ** 32;
      if (isTooLarge) size = --count > 0 ? records[(count - 1) * Field.Count + Field.OutputEnd] : 0;
      if (count > 0) yield { first, records: records.subarray(0, count * Field.Count), output: lane.bytes(size) };
      if (isTooLarge || (objection !== Objection.None && objection !== Objection.NeedsHost)) {
        yield { first: first + count, records: records.subarray(count * Field.Count), output: undefined };
        count++;
      }
      first += count;
      records = records.subarray(count * Field.Count);
    }
  }

  /** Also runs when a thread is done, so that it goes on without waiting for the consumer. It never throws. */
  private fill(): void {
    const { groups, tasks, threads } = this;
    const most = threads === 1 ? 1 : 3 * threads;
    try {
      while (groups.length > 0 && !this.failure && this.runningCount < threads && tasks.length < most) {
        const { done, value: slice } = groups[0].next();
        if (done) {
          groups.shift();
          continue;
        }
        const task: Task = { group: groups[0], slice, lane: Lane.open(this.job.plan), running: undefined };
        const { records } = slice;
        const size = records[records.length - Field.Count + Field.End] - records[Field.Start];
        if (tasks.push(task) > 1 || (threads > 1 && size >= WORTH_A_THREAD)) this.start(task);
      }
    } catch (error) {
      this.failure = { error };
    }
  }

  private start(task: Task): void {
    const { settings, plan } = this.job;
    let resolve: () => void;
    task.running = new Promise((settle) => {
      resolve = settle;
    });
    task.lane.runRecords(task.slice.text, task.slice.records, settings, plan.host, () => {
      this.runningCount--;
      this.fill();
      resolve();
    });
    this.runningCount++;
  }
}
