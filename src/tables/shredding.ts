// Turns records into `Table`s. It knows nothing of where they go.
import { randomBytes } from 'node:crypto';
import { failure } from '../errors/failure.js';
import { escapeToken, shortened } from '../errors/printable.js';
import { OUTCOME_WORDS, RECORD_FACTS, Shredder } from '../native/shredder.js';
import type { JsonInput } from './data.js';
import { excessError } from './excess.js';
import { IdLedger, type Sighting } from './id-ledger.js';
import { layOut, type Rename } from './layout.js';
import { type Consumer, readRecords } from './records.js';
import type { TableSettings } from './settings.js';
import { ShreddedTable, type Store } from './shredded-table.js';
import { type Piece, Spill, sizeOf } from './spill.js';

/** Brings the records: it calls `read` for each input in turn, with a name for messages if there are several. */
export type Feed = (read: (input: JsonInput, name?: string) => Promise<void>) => Promise<void>;

export interface Shredded {
  /** Parents come before their children. */
  readonly tables: readonly ShreddedTable[];
  readonly skipped: number;
  readonly renames: readonly Rename[];
  /** How much of the rows has been read back, in bytes. */
  progress(): { bytes: number; totalBytes: number };
}

/** Is told where each row of the first table comes from. */
export interface Witness {
  /** The rows from now on are of this input. */
  enter(name: string | undefined): void;
  add(record: number, line: number): void;
  putAside(): Promise<void>;
}

class Shredding {
  private readonly timestamp = Date.now();
  private readonly spill = new Spill();
  private readonly shredder: Shredder;
  private readonly ledger: IdLedger | undefined;
  /** For each table, by its number. */
  private readonly pieces: Piece[][] = [];
  private readonly inputs: { name: string | undefined; firstRecord: number }[] = [];
  private records = 0;
  private offset = 0;
  private skipped = 0;

  constructor(
    private readonly settings: TableSettings,
    private readonly witness: Witness | undefined,
  ) {
    const timestamp = settings.timestampField ? new Date(this.timestamp).toISOString() : '';
    this.shredder = new Shredder(settings, timestamp, randomBytes(32));
    this.ledger = settings.ids === 'fields' ? new IdLedger(this.spill) : undefined;
  }

  async read(input: JsonInput, name?: string): Promise<void> {
    this.inputs.push({ name, firstRecord: this.records });
    this.witness?.enter(name);
    const { skipped, records, end } = await readRecords(input, this.consume, this.offset);
    this.skipped += skipped;
    this.records += records;
    this.offset = end;
  }

  async finish(): Promise<Shredded> {
    await this.putAside(true);
    const [layouts, renames] = layOut(this.shredder.outline().paths, this.settings);
    this.shredder.close();

    let bytes = 0;
    const totalBytes = sizeOf(this.pieces.flat());
    const store: Store = {
      spill: this.spill,
      timestamp: this.timestamp,
      signal: this.settings.signal,
      onRead(count) {
        bytes += count;
      },
    };
    const tables: ShreddedTable[] = [];
    for (const [number, layout] of layouts.entries()) {
      const parent = layout.parent === undefined ? undefined : tables[layout.parent];
      tables.push(new ShreddedTable(layout, parent, this.pieces[number] ?? [], store));
    }
    return { tables, skipped: this.skipped, renames, progress: () => ({ bytes, totalBytes }) };
  }

  async close(): Promise<void> {
    this.shredder.close();
    await this.spill.close();
  }

  private readonly consume: Consumer = async (records, refuse) => {
    const { shredder, ledger } = this;
    const count = records.facts.length / RECORD_FACTS;
    const outcomes = new Uint32Array(ledger ? OUTCOME_WORDS * count : 0);
    const taken = shredder.add(records, records.facts, outcomes);
    if (taken < count) {
      const sighting = { record: this.records + records.index(taken), line: records.line(taken) };
      throw excessError(shredder.outline(), this.placeOf(sighting));
    }
    for (let record = 0; ledger && record < count; record++) {
      const missing = outcomes[OUTCOME_WORDS * (record + 1) - 1];
      if (missing > 0) refuse(record, this.lacking(missing - 1));
      else ledger.add(outcomes, OUTCOME_WORDS * record, this.records + records.index(record), records.line(record));
    }
    for (let record = 0; this.witness && record < count; record++) {
      const isRefused = ledger && outcomes[OUTCOME_WORDS * (record + 1) - 1] > 0;
      if (!isRefused) this.witness.add(records.index(record), records.line(record));
    }
    await this.witness?.putAside();
    await this.putAside(false);
  };

  private async putAside(isLast: boolean): Promise<void> {
    const { shredder, ledger } = this;
    await ledger?.putAside();
    const repeat = ledger && (isLast || ledger.hasRepeat) && (await ledger.firstRepeat());
    if (repeat) {
      const [first, second] = repeat.map((sighting) => this.placeOf(sighting));
      throw failure(
        'JSONLANE_DUPLICATE_ID',
        `The fields that make the id are the same in ${first} and ${second}. Add a field that tells them apart, or pass \`ids: 'hash'\``,
      );
    }
    for (const { table, size } of shredder.chunks(isLast)) {
      this.pieces[table] ??= [];
      this.pieces[table].push(await this.spill.put(size, (into) => shredder.takeChunk(into)));
    }
  }

  private lacking(field: number): string {
    const keys = this.settings.idFields[field];
    const hint = keys.length === 1 ? '. A nested field is named by a JSON Pointer, such as /user/id' : '';
    return `The record has no ${shortened(keys.map((key) => `/${escapeToken(key)}`).join(''))} to make its id from${hint}`;
  }

  private placeOf({ record, line }: Sighting): string {
    const { name, firstRecord } = this.inputs.findLast((input) => input.firstRecord <= record) ?? this.inputs[0];
    return `record ${record - firstRecord} (line ${line}${name === undefined ? '' : ` of ${shortened(name)}`})`;
  }
}

/** Reads all the records, and calls `use` with their tables, which can be read until it has settled. */
export async function withTables<T>(
  feed: Feed,
  settings: TableSettings,
  use: (shredded: Shredded) => Promise<T>,
  witness?: Witness,
): Promise<T> {
  const shredding = new Shredding(settings, witness);
  try {
    await feed((input, name) => shredding.read(input, name));
    return await use(await shredding.finish());
  } finally {
    await shredding.close();
  }
}
