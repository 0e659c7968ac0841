// Copies a new table's rows straight in, with their ids and those of their references, so that each is written once.
// It is a short cut: at the first doubt it is undone, and the rows go through staging, which also names a bad one.
import { objectionTo } from '../blame.js';
import { GENERATED_ID, isWholeNumber, type TablePlan } from '../config/model.js';
import type { CopyData, Session } from '../connection/session.js';
import { COMMA, LINE_FEED, QUOTE } from '../csv.js';
import { alteration, listed, quoted } from '../sql.js';
import { fieldsOf } from './fields.js';
import type { KeyIndex } from './key-index.js';
import type { Rows } from './rows.js';
import { copyRows } from './staging.js';
import { marksOf, wordsOf } from './words.js';

const MOST_DIGITS = 10;

/** A reference: the place of its first cell in a row, and how many it has. */
interface Lookup {
  readonly first: number;
  readonly cells: number;
  readonly ids: KeyIndex;
}

/** Nothing, unless all the table's references are to ids that are known. */
function lookupsOf(table: TablePlan, known: ReadonlyMap<TablePlan, KeyIndex>): Lookup[] | undefined {
  const lookups: Lookup[] = [];
  let first = 0;
  for (const column of table.columns) {
    const { reference, type } = column;
    const cells = fieldsOf(table, column).length;
    if (reference) {
      const ids = known.get(reference.table);
      if (!ids || reference.column !== GENERATED_ID || !isWholeNumber(type)) return undefined;
      lookups.push({ first, cells, ids });
    }
    first += cells;
  }
  return lookups;
}

/** Past the comma or line feed of the last of so many cells. */
function afterCells(text: Buffer, start: number, cells: number): number {
  let at = start;
  for (let left = cells; left > 0; ) {
    const byte = text[at++];
    if (byte === QUOTE) while (text[at++] !== QUOTE);
    else if (byte === COMMA || byte === LINE_FEED) left--;
  }
  return at;
}

function writeNumber(out: Buffer, start: number, number: number): number {
  let end = start + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  for (let at = end - 1, rest = number; at >= start; at--, rest = (rest / 10) | 0) out[at] = 0x30 + (rest % 10);
  return end;
}

/** Puts a row's id before it, and ids in place of the keys in it. */
class Numbering {
  /** Whether a reference was not found as it is written. */
  hasStrayed = false;
  private id = 0;
  private room: Buffer = Buffer.alloc(0);

  constructor(
    private readonly hasIds: boolean,
    private readonly lookups: readonly Lookup[],
  ) {}

  async *of(data: CopyData): CopyData {
    for await (const chunk of data) {
      const size = this.rewrite(chunk);
      if (this.hasStrayed) return;
      yield this.room.subarray(0, size);
    }
  }

  /** Into `room`. Returns the size. */
  private rewrite(text: Buffer): number {
    const { lookups, hasIds } = this;
    const mostGrowth = (MOST_DIGITS + 1) * (lookups.length + 1);
    let out = this.room;
    let outWords = wordsOf(out);
    const words = wordsOf(text);
    let size = 0;
    for (let at = 0; at < text.length; ) {
      const wanted = size + text.length - at + mostGrowth;
      if (out.length < wanted) {
        out = this.room = Buffer.concat([out.subarray(0, size)], 2 * wanted);
        outWords = wordsOf(out);
      }
      if (hasIds) {
        size = writeNumber(out, size, ++this.id);
        out[size++] = COMMA;
      }
      let cell = 0;
      for (const { first, cells, ids } of lookups) {
        const start = afterCells(text, at, first - cell);
        while (at < start) out[size++] = text[at++];
        const end = afterCells(text, start, cells) - 1;
        const isNull = end - start < cells;
        if (!isNull) {
          const id = ids.find(text, start, end);
          this.hasStrayed = id === 0;
          if (this.hasStrayed) return 0;
          size = writeNumber(out, size, id);
        }
        out[size++] = text[end];
        at = end + 1;
        cell = first + cells;
      }
      if (cell > 0 && text[at - 1] === LINE_FEED) continue;
      let quotes = 0;
      for (; at + 4 <= text.length; at += 4, size += 4) {
        const word = words.getInt32(at, true);
        if (marksOf(word, LINE_FEED) !== 0) break;
        quotes ^= marksOf(word, QUOTE);
        outWords.setInt32(size, word, true);
      }
      quotes ^= quotes << 16;
      // The sign is now whether their number is odd.
      for (let byte = 0, isQuoted = (quotes ^ (quotes << 8)) < 0; byte !== LINE_FEED || isQuoted; ) {
        byte = text[at++];
        out[size++] = byte;
        if (byte === QUOTE) isQuoted = !isQuoted;
      }
    }
    return size;
  }
}

/**
 * Returns whether the table has its rows and its `keys`. If not, it is as it was.
 *
 * @param known the tables whose ids are the numbers of their keys
 */
export async function copyDirectly(
  session: Session,
  rows: Rows,
  keys: readonly string[],
  known: ReadonlyMap<TablePlan, KeyIndex>,
): Promise<boolean> {
  const { table, count } = rows;
  const { name, hasGeneratedId } = table;
  const lookups = lookupsOf(table, known);
  if (!lookups || rows.keys?.hasRepeats || count >= 2 ** 31) return false;

  const numbering = new Numbering(hasGeneratedId, lookups);
  const ids = hasGeneratedId ? [GENERATED_ID] : [];
  const target = `${quoted(name)} (${listed([...ids, ...table.columns.map((column) => column.name)])})`;
  const changes = [...keys, ...ids.map((id) => `ALTER ${quoted(id)} RESTART WITH ${count + 1}`)];
  const store = async (): Promise<void> => {
    await copyRows(session, target, table, numbering.of(rows.read()));
    if (!numbering.hasStrayed && changes.length > 0) await session.run(alteration(name, changes));
  };
  const objection = await (session.isDry ? store() : objectionTo(session, store));
  if (!objection && !numbering.hasStrayed) return true;
  // Rows that were rolled back would still take their space.
  await session.run(`TRUNCATE ${quoted(name)}`);
  return false;
}
