// Reshapes the records of a stream. The splitter finds and checks them, as it does for `parseStream`.
import { JsonError } from '../errors/json-error.js';
import { Field } from '../native/reshaper.js';
import { type Entries, EntryKind, Framing, Product } from '../native/splitter.js';
import { Delivery, type Steps } from '../stream/delivery.js';
import type { Pass, Places } from '../stream/places.js';
import { Pump } from '../stream/pump.js';
import { Records } from '../stream/record-stream.js';
import type { StreamSettings } from '../stream/settings.js';
import { reshapeToBytes } from './document.js';
import { type Job, threadsOf } from './settings.js';
import { SLICE_BYTES, type Slice, SliceQueue } from './slices.js';

const LINE_FEED = Buffer.from('\n');

/** An entry that is not a good record is left empty, so that it is refused in its turn. */
function* slicesOf({ harvest }: Pass, entries: Entries, isTrusted: boolean): Generator<Slice> {
  const { text, entryCount } = harvest;
  const records = new Uint32Array(entryCount * Field.Count);
  for (let entry = 0; entry < entryCount; ) {
    const first = entry;
    const limit = entries.start(first) + SLICE_BYTES;
    for (; entry < entryCount && entries.start(entry) < limit; entry++) {
      const at = entry * Field.Count;
      records[at + Field.Start] = entries.start(entry);
      records[at + Field.End] = entries.kind(entry) === EntryKind.Good ? entries.end(entry) : entries.start(entry);
      records[at + Field.IsTrusted] = isTrusted ? 1 : 0;
    }
    yield { text, records: records.subarray(first * Field.Count, entry * Field.Count), first };
  }
}

/** A pass whose slices are in the queue. */
interface Queued {
  readonly pass: Pass;
  readonly entries: Entries;
  readonly slices: Iterator<Slice>;
  /** How many records came before it. */
  readonly before: number;
}

class Reshaping extends Delivery {
  private readonly queue: SliceQueue;
  private held: Queued | undefined = undefined;

  constructor(
    private readonly job: Job<StreamSettings>,
    places: Places,
    threads: number,
  ) {
    super(job.settings, places, true);
    this.queue = new SliceQueue(job, threads);
  }

  /**
   * Threads would stand idle between passes, so a pass is handed over only once the next is in the queue. That is if
   * the next is sure to come soon, and if an error in this one could still be placed by then.
   */
  override *deliver(pass: Pass, isFollowed: boolean): Steps {
    const { held, places } = this;
    const { entryCount, badCount } = pass.harvest;
    const entries = pass.harvest.entries().copy();
    const queued = { pass, entries, slices: slicesOf(pass, entries, places.provenance.isTrusted), before: this.count };
    this.count += entryCount;
    this.queue.add(queued.slices);
    const holds = isFollowed && this.job.settings.holdsPass && badCount === 0 && places.provenance.origin.isDirect;
    this.held = holds ? queued : undefined;
    if (held) yield* this.handOver(held);
    if (!holds) yield* this.handOver(queued);
    this.settle(pass);
  }

  override close(): void {
    this.queue.close();
  }

  private *handOver({ pass, entries, slices, before }: Queued): Steps {
    for (const step of this.queue.drain(slices)) {
      if (step instanceof Promise) yield step;
      else yield step.output ? [step.output] : this.alone(pass, entries, step.first, before + step.first);
      yield [];
    }
  }

  /** Finds out why an entry was refused, and throws that or skips it. */
  private alone(pass: Pass, entries: Entries, entry: number, index: number): Buffer[] {
    const kind = entries.kind(entry);
    if (this.isSkippedQuietly(pass, kind)) return [];
    let refusal: JsonError | undefined;
    try {
      if (kind < EntryKind.FirstFault)
        return [Buffer.concat([reshapeToBytes(this.textAt(pass, entries, entry), this.job), LINE_FEED])];
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      refusal = error;
    }
    this.report(pass, entries, entry, index, refusal);
    return [];
  }
}

/** `isSingle`, for the command: exactly one document, whatever `framing` says. */
export function reshapeRecords(source: unknown, job: Job<StreamSettings>, isSingle = false): AsyncIterable<Buffer> {
  const { settings } = job;
  const threads = threadsOf(job);
  if (isSingle) settings.framing = Framing.Single;
  settings.product = Product.Bounds;
  settings.staysOnThread = threads === 1;
  settings.holdsPass = threads > 1;
  settings.deliveryTo = (places) => new Reshaping(job, places, threads);
  return new Records<Buffer>(new Pump(source, settings), settings.signal);
}
