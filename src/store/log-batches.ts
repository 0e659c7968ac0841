// Gives lines of the log a node tape, for indexes to read.
import { causeOf } from '../errors/causes.js';
import { EntryKind, Framing, PassEnd, Product, Splitter } from '../native/splitter.js';
import type { Batch } from '../native/store.js';
import { weighing } from '../parse/heap.js';
import { StreamSettings } from '../stream/settings.js';
import { CHUNK, MOST_BYTES } from '../stream/text-window.js';
import type { Position } from './commits.js';
import type { Log } from './log.js';

const WORTH_A_THREAD = 128 << 10;
export const LINE_FEED = 0x0a;

/** Whatever an append's options let in must come out again. */
export class LogSettings extends StreamSettings {
  override maxDepth = 100_000;
  override maxBytes = MOST_BYTES;
  override framing = Framing.Lines;
}

const INDEXING = Object.assign(new LogSettings(), { product: Product.Nodes });

/**
 * The records of some whole lines. A batch is good until the next is asked for, and comes with the offset in `text` of
 * its bytes.
 */
export async function* splitLines(
  text: Buffer,
  damagedAt: (offset: number, how: string) => Error,
): AsyncGenerator<[batch: Batch, start: number]> {
  const splitter = Splitter.open(INDEXING, false);
  try {
    for (let start = 0; ; ) {
      const bytes = text.subarray(start);
      if (bytes.length < WORTH_A_THREAD) splitter.split(bytes, true, weighing(0));
      else await new Promise<void>((done) => splitter.split(bytes, true, weighing(0), done));
      const harvest = splitter.reap(bytes);
      const entries = harvest.entries();
      const nodes = new Uint32Array(harvest.entryCount);
      const bounds = new Uint32Array(2 * nodes.length);
      for (let entry = 0; entry < nodes.length; entry++) {
        const kind = entries.kind(entry);
        if (kind === EntryKind.Refused) throw damagedAt(start + entries.start(entry), 'The record is too large');
        if (kind !== EntryKind.Good) {
          const fault = harvest.syntaxFault(kind);
          throw damagedAt(start + fault.offset, causeOf(fault, { isString: false, maxDepth: INDEXING.maxDepth })[1]);
        }
        nodes[entry] = entries.node(entry);
        bounds[2 * entry] = entries.start(entry);
        bounds[2 * entry + 1] = entries.end(entry);
      }
      if (nodes.length > 0) yield [{ bytes, words: harvest.nodes(), nodes, bounds }, start];
      if (harvest.end === PassEnd.Over) return;
      start += harvest.keepFrom;
    }
  } finally {
    splitter.close();
  }
}

/** Buffer's own search takes no offset past 2 GiB. */
function endOfLines(text: Buffer): number {
  let end = text.length;
  while (end > 0 && text[end - 1] !== LINE_FEED) end--;
  return end;
}

/** The records between two places. Each batch comes with the offset in the log of its bytes. */
export async function* logBatches(log: Log, from: Position, to: Position): AsyncGenerator<[Batch, offset: number]> {
  let { bytes: offset, records } = from;
  let room = Buffer.allocUnsafeSlow(Math.min(CHUNK, to.bytes - offset));
  while (offset < to.bytes) {
    const into = room.subarray(0, to.bytes - offset);
    await log.read({ offset, into });
    const size = offset + into.length === to.bytes ? into.length : endOfLines(into);
    if (size === 0) {
      if (room.length === MOST_BYTES) throw log.damagedAt(offset, 'The line does not end');
      room = Buffer.allocUnsafeSlow(Math.min(2 * room.length, to.bytes - offset, MOST_BYTES));
      continue;
    }
    for await (const [batch, start] of splitLines(into.subarray(0, size), (at, how) =>
      log.damagedAt(offset + at, how),
    )) {
      records += batch.nodes.length;
      yield [batch, offset + start];
    }
    offset += size;
  }
  if (records !== to.records) throw log.miscounted(records, to.records);
}
