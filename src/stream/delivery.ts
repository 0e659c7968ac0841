// Turns the passes over a stream into its records and errors, in order.
import { Document, openDocument } from '../document/document.js';
import { LazyNode } from '../document/lazy-node.js';
import { JsonError } from '../errors/json-error.js';
import type { Text } from '../input/text.js';
import { Flag } from '../native/memory.js';
import { decodeText } from '../native/nodes.js';
import { ALWAYS_FITS, freeBytes } from '../native/room.js';
import { type Entries, EntryKind, OnFault, PassEnd, Product } from '../native/splitter.js';
import { buildUnchecked, locator } from '../parse/build.js';
import { Settings } from '../parse/settings.js';
import { checkStandard, checkStandardAsync } from '../schema/standard.js';
import { faultIn } from '../text/validate.js';
import { CallbackFailure, guardCallbacks } from './callbacks.js';
import { EXCLUDED, FilterFailure, filtered, textOf, UNBUILT } from './candidates.js';
import { ignore } from './chunks.js';
import { HeapWatch } from './heap-watch.js';
import { wholeOrigin } from './origin.js';
import type { Pass, Places, Provenance } from './places.js';
import type { StreamSettings } from './settings.js';

/**
 * Yields arrays of records. An empty one is a chance to let other work run. A promise is to be awaited, and its
 * outcome passed back in.
 */
export type Steps = Generator<unknown[] | Promise<unknown>, void, unknown>;

/**
 * Takes a pass's good records, of which the first has the index `first`, and applies `where` itself. It may yield
 * promises as `Steps` do. For each record it returns EXCLUDED, or a FilterFailure to be reported as the record's fault.
 */
export type Taker = (
  pass: Pass,
  entries: Entries,
  first: number,
  provenance: Provenance,
) => Generator<Promise<unknown>, unknown[], unknown>;

const LONGEST_BATCH = 4096;
const WORDS_AT_ONCE = 1 << 20;
const LONGEST_TEXT = 2 ** 28;
const RULES = Flag.Strict | Flag.ForbidDuplicateKeys | Flag.ForbidPrototypeKeys | Flag.ForbidUnsafeIntegers;

/** Bytes may be anything. What came from strings keeps its lone surrogates, unless it was cut inside a character. */
function textForPeople(bytes: Buffer, isTrusted: boolean): string {
  const text = bytes.toString();
  const hasSurrogate = isTrusted && text.includes('\ufffd') && !text.endsWith('\ufffd');
  return hasSurrogate ? decodeText(bytes, 0, bytes.length, false) : text;
}

/** Of the text that `onError` gets, in bytes. */
const longestText = (): number => Math.max(ALWAYS_FITS, Math.min(LONGEST_TEXT, Math.floor(freeBytes() / 4)));

/** Only the options of `parse`. */
function parsePart(settings: StreamSettings): Settings {
  const part = new Settings();
  for (const key of Object.keys(part)) Reflect.set(part, key, Reflect.get(settings, key));
  return part;
}

export class Delivery {
  /** How many records there have been, good or bad. */
  count = 0;
  private readonly heap: HeapWatch;
  /** For lazy records, which must not keep the stream's callbacks alive. */
  private readonly nodeSettings: Settings;
  private readonly buildSettings: Settings;

  constructor(
    private readonly settings: StreamSettings,
    protected readonly places: Places,
    private readonly canWait: boolean,
  ) {
    this.heap = new HeapWatch(settings.readsAll);
    this.nodeSettings = parsePart(settings);
    this.buildSettings = settings.callsUser ? guardCallbacks(parsePart(settings)) : this.nodeSettings;
  }

  /** `_isFollowed`: the next pass has been started. */
  *deliver(pass: Pass, _isFollowed: boolean): Steps {
    const { settings } = this;
    const { harvest } = pass;
    let next = this.count;
    this.heap.begin(pass, next);
    if (settings.product === Product.Printed) yield [harvest.printed()];
    if (settings.product === Product.Values && harvest.badCount === 0 && !settings.hasEnvelope && !settings.standard) {
      this.count += harvest.entryCount;
    } else if (harvest.entryCount > 0) {
      yield* this.oneByOne(pass);
      next = this.count;
    }
    while (harvest.hasBatch) {
      this.heap.check(next);
      const values = harvest.nextValues(settings);
      next += values.length;
      yield values;
    }
    this.settle(pass);
  }

  close(): void {
    this.heap.release();
  }

  protected settle(pass: Pass): void {
    const { places } = this;
    const { harvest } = pass;
    if (harvest.end !== PassEnd.Over) places.offsetOf(pass, harvest.settled);
    else if (places.provenance.badEncoding !== undefined) throw places.ofBadEncoding(pass, this.count);
  }

  private *oneByOne(pass: Pass): Steps {
    const { settings } = this;
    const { harvest } = pass;
    const { where, hasEnvelope } = settings;
    const { standard } = this.buildSettings;
    const entries = harvest.entries();
    this.heap.check(this.count);
    let ready: unknown[] = [];
    if (settings.take) ready = yield* settings.take(pass, entries, this.count, this.places.provenance);
    else if (where) ready = filtered(harvest, entries, where, settings, this.places.provenance.isTrusted);
    let taken = 0;
    let checkedTo = 0;
    let records: unknown[] = [];
    for (let entry = 0; entry < harvest.entryCount; entry++) {
      const index = this.count++;
      const kind = entries.kind(entry);
      let value: unknown = UNBUILT;
      if (kind === EntryKind.Good) {
        for (; taken === ready.length && harvest.hasBatch; taken = 0) {
          yield records;
          records = [];
          this.heap.check(index);
          ready = harvest.nextValues(settings);
        }
        if (taken < ready.length) value = ready[taken++];
        if (value === EXCLUDED) continue;
      }

      let failure: { error: unknown } | undefined;
      if (kind < EntryKind.FirstFault) {
        try {
          if (value instanceof FilterFailure) throw value.error;
          if (value === UNBUILT) {
            const isWhole = settings.isLazy && settings.readsAll && kind === EntryKind.Good;
            value = isWhole ? yield* this.wholeDocument(pass) : this.buildAlone(this.textAt(pass, entries, entry));
          }
          if (standard) {
            const locate = (keys: string[]) => locator(this.textAt(pass, entries, entry), this.nodeSettings)(keys);
            let checked = this.canWait
              ? checkStandardAsync(standard, value, locate)
              : [checkStandard(standard, value, locate)];
            if (!Array.isArray(checked)) {
              checked.catch(ignore); // it is awaited only when the consumer is back
              yield records;
              records = [];
              checked = (yield checked) as [unknown];
            }
            value = checked[0];
          }
        } catch (error) {
          failure = { error };
        }
      }

      if (failure || kind >= EntryKind.FirstFault) {
        if (failure && !(failure.error instanceof JsonError)) {
          yield records;
          throw failure.error instanceof CallbackFailure ? failure.error.error : failure.error;
        }
        if (this.isSkippedQuietly(pass, kind)) continue;
        yield records;
        records = [];
        this.report(pass, entries, entry, index, failure?.error as JsonError | undefined);
      } else {
        const line = entries.line(entry);
        records.push(
          hasEnvelope ? { value, index, offset: this.places.offsetOf(pass, entries.start(entry)), line } : value,
        );
        if (records.length < LONGEST_BATCH && entries.end(entry) - checkedTo < ALWAYS_FITS) continue;
        yield records;
        records = [];
        checkedTo = entries.end(entry);
        if (entry + 1 < harvest.entryCount) this.heap.check(this.count);
      }
    }
    yield records;
  }

  /** For `parseAsync`, a record's text has the white space around it, so that an excerpt is that of `parse`. */
  protected textAt({ harvest }: Pass, entries: Entries, entry: number, end?: number): Text {
    const { text } = harvest;
    const bytes = this.settings.readsAll
      ? text.subarray(0, end)
      : text.subarray(entries.start(entry), end ?? entries.end(entry));
    return textOf(bytes, this.places.provenance.isTrusted);
  }

  private buildAlone(text: Text): unknown {
    if (this.settings.isLazy) return new LazyNode(openDocument(text, this.nodeSettings), 0);
    return buildUnchecked(text, this.buildSettings);
  }

  /** For `parseAsync`, whose one pass has the whole text in memory of its own. */
  private *wholeDocument({ harvest }: Pass): Generator<unknown[], LazyNode> {
    const words = new Uint32Array(harvest.nodeCount);
    for (let at = 0; at < words.length; at += WORDS_AT_ONCE) {
      harvest.copyNodes(at, words.subarray(at, at + WORDS_AT_ONCE));
      yield [];
    }
    const { isTrusted, origin } = this.places.provenance;
    const source = { mark: 0, isString: isTrusted, origin: wholeOrigin(origin, harvest.text, isTrusted) };
    return new LazyNode(new Document(harvest.text, words, this.nodeSettings, source), 0);
  }

  protected isSkippedQuietly(pass: Pass, kind: number): boolean {
    if (this.settings.onFault !== OnFault.Skip) return false;
    if (kind < EntryKind.FirstFault) return true;
    const fault = pass.harvest.syntaxFault(kind);
    return fault.isSkipped && !this.places.isBadEncoding(fault, pass);
  }

  /** Throws the error, or hands it to `onError`. With no `refusal`, the entry is a syntax fault. */
  protected report(pass: Pass, entries: Entries, entry: number, index: number, refusal: JsonError | undefined): void {
    const { settings, places } = this;
    const fault = refusal ? undefined : pass.harvest.syntaxFault(entries.kind(entry));
    const start = entries.start(entry);
    let early = refusal;
    if (
      fault &&
      settings.product < Product.Nothing &&
      (settings.program || settings.flags & RULES) &&
      fault.offset > start
    ) {
      // The splitter looks only at syntax, and the record may break a rule before that.
      early = faultIn(this.textAt(pass, entries, entry, fault.offset), settings);
      if (early?.code === 'UNEXPECTED_END' || early?.code === 'EMPTY') early = undefined;
      if (early && settings.readsAll) early = faultIn(this.textAt(pass, entries, entry), settings);
    }
    if (early && settings.readsAll) throw places.ofRecord(early, pass, 0, 1, 1, index);
    const error = early
      ? places.ofRecord(early, pass, start, entries.line(entry), entries.column(entry), index)
      : places.ofSyntax(fault as NonNullable<typeof fault>, pass, index);
    const isSkipped = !fault || (fault.isSkipped && !places.isBadEncoding(fault, pass));
    if (!isSkipped || !settings.onError) throw error;
    const { text } = pass.harvest;
    const size = entries.end(entry) - start;
    const end = start + (size < ALWAYS_FITS ? size : Math.min(size, longestText()));
    settings.onError.call(undefined, error, textForPeople(text.subarray(start, end), places.provenance.isTrusted));
  }
}
