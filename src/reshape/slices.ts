// Shares records among threads, a slice at a time, and hands their results over in order.
import { Field, Lane, Objection, Switch } from '../native/reshaper.js';
import type { Job } from './settings.js';

/** Enough text to make up for waking a thread, and little enough that its output stays in a cache. */
export const SLICE_BYTES = 128 << 10;

/** A first slice with less text than this is likely the only one, and is done at once. */
const WORTH_A_THREAD = 16 << 10;

export interface Slice {
  readonly text: Uint8Array;
  /** Not empty. See `Field`. */
  readonly records: Uint32Array;
  /** The caller's number for the first record. The others follow on. */
  readonly first: number;
}

/** The results of some records, a line each; or with no output, one record that was refused. */
export interface Piece extends Omit<Slice, 'text'> {
  readonly output: Buffer | undefined;
}

interface Task {
  readonly slice: Slice;
  readonly lane: Lane;
  /** Set if another thread was given the slice. It never rejects. */
  running: Promise<void> | undefined;
}

/** Keeps up to `threads` slices running, and as many again waiting to be handed over. */
class Queue {
  private readonly tasks: Task[] = [];
  private runningCount = 0;
  private isClosed = false;
  private isFirst = true;
  private failure: { error: unknown } | undefined = undefined;

  constructor(
    private readonly slices: Iterator<Slice>,
    private readonly job: Job,
    private readonly threads: number,
  ) {}

  /** The oldest task, which stays in the queue until `finish`. */
  head(): Task | undefined {
    this.fill();
    if (this.failure) throw this.failure.error;
    return this.tasks[0];
  }

  finish(): void {
    this.tasks.shift()?.lane.release();
  }

  close(): void {
    this.isClosed = true;
    for (const { lane } of this.tasks.splice(0)) lane.close();
  }

  /** Also runs when a thread is done, so that the next starts without waiting for the consumer. It never throws. */
  private fill(): void {
    const { tasks, threads, job } = this;
    const most = threads === 1 ? 1 : 2 * threads;
    try {
      while (!this.isClosed && !this.failure && this.runningCount < threads && tasks.length < most) {
        const { done, value: slice } = this.slices.next();
        if (done) return;
        const task: Task = { slice, lane: Lane.open(job.plan), running: undefined };
        tasks.push(task);
        const { records } = slice;
        const isSmall = records[records.length - Field.Count + Field.End] - records[Field.Start] < WORTH_A_THREAD;
        if (threads > 1 && !(this.isFirst && isSmall)) this.start(task);
        this.isFirst = false;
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

/** Yields pieces, and promises that have to be awaited before it goes on. */
export function* reshapeSlices(slices: Iterator<Slice>, job: Job, threads: number): Generator<Piece | Promise<void>> {
  const { settings, plan } = job;
  const queue = new Queue(slices, job, plan.switches & Switch.HostReplaces ? 1 : threads);
  try {
    for (let task = queue.head(); task; task = queue.head()) {
      const { slice, lane, running } = task;
      if (running) yield running;
      // Whatever the other thread left, for want of a host or of room, is done here.
      let { records, first } = slice;
      for (let hasRun = running !== undefined; records.length > 0; hasRun = false) {
        if (!hasRun) lane.runRecords(slice.text, records, settings, plan.host);
        let [count, size, objection] = lane.reap();
        // A record that is too large for a Buffer is refused once it is alone.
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
      queue.finish();
    }
  } finally {
    queue.close();
  }
}
