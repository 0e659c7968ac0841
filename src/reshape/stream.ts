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
import { reshapeSlices, SLICE_BYTES, type Slice } from './slices.js';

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

class Reshaping extends Delivery {
  constructor(
    private readonly job: Job<StreamSettings>,
    places: Places,
    private readonly threads: number,
  ) {
    super(job.settings, places, true);
  }

  protected override *oneByOne(pass: Pass): Steps {
    const entries = pass.harvest.entries();
    const before = this.count;
    const slices = slicesOf(pass, entries, this.places.provenance.isTrusted);
    for (const step of reshapeSlices(slices, this.job, this.threads)) {
      if (step instanceof Promise) yield step;
      else yield step.output ? [step.output] : this.alone(pass, entries, step.first, before + step.first);
      yield [];
    }
    this.count += pass.harvest.entryCount;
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
  settings.deliveryTo = (places) => new Reshaping(job, places, threads);
  return new Records<Buffer>(new Pump(source, settings), settings.signal);
}
