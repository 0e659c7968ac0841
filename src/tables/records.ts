// Reads an input's records, and hands them on as text with a node tape, many at a time.
import { openDocument } from '../document/document.js';
import { Tape } from '../document/tape.js';
import { JsonError, START } from '../errors/json-error.js';
import { Flag } from '../native/memory.js';
import { type IndexedText, RECORD_FACTS, WideIntegers } from '../native/shredder.js';
import { EntryKind, OnFault, Product } from '../native/splitter.js';
import { Settings } from '../parse/settings.js';
import { EXCLUDED, FilterFailure, passes, textOf, UNBUILT } from '../stream/candidates.js';
import type { Envelope } from '../stream/options.js';
import { Pump } from '../stream/pump.js';
import { chooseProduct } from '../stream/settings.js';
import { stringify } from '../text/stringify.js';
import type { JsonInput } from './data.js';
import type { TableSettings } from './settings.js';

export interface Records extends IndexedText {
  /** See RECORD_FACTS. */
  readonly facts: Float64Array;
  /** Of one of these records, its index in the input and its line. */
  index(record: number): number;
  line(record: number): number;
}

/** Takes records, and calls `refuse` for each that it cannot, with the reason. */
export type Consumer = (records: Records, refuse: (record: number, reason: string) => void) => Promise<void>;

export interface Tally {
  skipped: number;
  /** All records, those that were filtered out or skipped included. */
  records: number;
  /** The offset at which the last record ends. */
  end: number;
}

async function drain(pump: Pump, use?: (batch: unknown[]) => Promise<void>): Promise<void> {
  try {
    for (let batch = await pump.next(); batch; batch = await pump.next()) await use?.(batch);
  } finally {
    await pump.close();
  }
}

/** The quick way: straight from the splitter's node tape. */
function readNodes(source: unknown, settings: TableSettings, consume: Consumer, tally: Tally, base: number) {
  settings.product = Product.Nodes;
  settings.take = function* ({ harvest, start }, entries, first, { origin, isTrusted }) {
    const { where } = settings;
    const { text: bytes, entryCount } = harvest;
    const words = harvest.nodes();
    const tape = where && new Tape(bytes, words, settings);
    const offset = base + start + (origin.isDirect ? origin.offset : 0);
    const outcomes: unknown[] = new Array(entryCount - harvest.badCount).fill(EXCLUDED);
    const facts = new Float64Array(RECORD_FACTS * outcomes.length);
    // For each record that is taken: its entry, and its place among the good ones.
    const places = new Uint32Array(2 * outcomes.length);
    let count = 0;
    for (let entry = 0, good = -1; entry < entryCount; entry++) {
      if (entries.kind(entry) !== EntryKind.Good) continue;
      good++;
      const outcome = tape ? passes(where, tape, entries.node(entry)) : UNBUILT;
      if (outcome !== UNBUILT) {
        outcomes[good] = outcome;
        if (outcome !== EXCLUDED) tally.skipped++;
        continue;
      }
      facts[RECORD_FACTS * count] = entries.node(entry);
      facts[RECORD_FACTS * count + 1] = entries.end(entry);
      facts[RECORD_FACTS * count + 2] = offset + entries.start(entry);
      places[2 * count] = entry;
      places[2 * count++ + 1] = good;
    }
    tally.skipped += harvest.badCount;
    tally.records = first + entryCount;
    tally.end = offset + entries.end(entryCount - 1);

    const records: Records = {
      bytes,
      words,
      isFromStrings: isTrusted,
      facts: facts.subarray(0, RECORD_FACTS * count),
      index: (record) => first + places[2 * record],
      line: (record) => entries.line(places[2 * record]),
    };
    yield consume(records, (record, reason) => {
      tally.skipped++;
      outcomes[places[2 * record + 1]] = new FilterFailure(new JsonError('SCHEMA_MISMATCH', reason, START));
    });
    return outcomes;
  };
  return drain(new Pump(source, settings));
}

/** For options that change a record: each is built, written out again, and indexed. */
function readValues(source: unknown, settings: TableSettings, consume: Consumer, tally: Tally, base: number) {
  const { onError, onFault } = settings;
  settings.hasEnvelope = true;
  settings.isLazy = !settings.callsUser && !settings.program;
  if (settings.wideIntegers === WideIntegers.Exact && !settings.parseNumber) {
    if (!(settings.flags & Flag.ForbidUnsafeIntegers)) settings.flags |= Flag.UnsafeAsBigInt;
  }
  if (onFault !== OnFault.Stop) {
    settings.onFault = OnFault.Report;
    settings.onError = (error, text) => {
      tally.skipped++;
      onError?.(error, text);
    };
  }
  const indexing = Object.assign(new Settings(), { kernel: settings.kernel, maxDepth: 100_000 });

  return drain(new Pump(source, chooseProduct(settings)), async (batch) => {
    const envelopes = batch as Envelope<unknown>[];
    const texts = envelopes.map(({ value }) => stringify(value) ?? 'null');
    const list = Buffer.concat(texts.map((text, at) => Buffer.from(`${at === 0 ? '[' : ','}${text}`)).concat(CLOSER));
    const document = openDocument(textOf(list, false), indexing);
    const facts = Float64Array.from(
      [...document.children(0)].flatMap((node, at) => [node, document.end(node), base + envelopes[at].offset]),
    );
    const last = envelopes[envelopes.length - 1];
    [tally.records, tally.end] = [last.index + 1, base + last.offset + 1];

    const records: Records = {
      bytes: document.bytes,
      words: document.words,
      isFromStrings: false,
      facts,
      index: (record) => envelopes[record].index,
      line: (record) => envelopes[record].line,
    };
    await consume(records, (record, reason) => {
      const { offset, line, index } = envelopes[record];
      const error = new JsonError('SCHEMA_MISMATCH', reason, { ...START, offset, line }, index);
      if (!settings.onError) throw error;
      settings.onError(error, texts[record]);
    });
  });
}

const CLOSER = Buffer.from(']');

/** Offsets count from `base`. The input's settings are used up. */
export async function readRecords(input: JsonInput, consume: Consumer, base: number): Promise<Tally> {
  const { source, settings, converted } = input;
  const tally = { skipped: 0, records: 0, end: base };
  const changesRecords = settings.callsUser || settings.program || settings.removesProtoKeys;
  await (changesRecords ? readValues : readNodes)(source, settings, consume, tally, base);
  tally.skipped += converted?.skipped ?? 0;
  return tally;
}
