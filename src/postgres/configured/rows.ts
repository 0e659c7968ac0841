// Makes a table's rows from records, and keeps them until all sources have been read.
import { Kind, type Tape } from '../../document/tape.js';
import { printable } from '../../errors/printable.js';
import type { Piece, Spill } from '../../tables/spill.js';
import { type ColumnPlan, type TablePlan, targetOfColumn } from '../config/model.js';
import { itemsAt } from '../config/paths.js';
import { BadValue } from '../config/transformations.js';
import type { CopyData } from '../connection/session.js';
import { rowsBetween } from '../csv.js';
import { configError, named, rowError } from '../errors.js';
import { Origins } from '../origins.js';
import { Cells } from './cells.js';
import { type Writer, Writers } from './fields.js';
import { type Allowance, KeyIndex } from './key-index.js';

const PIECE_BYTES = 1 << 18;

export class Rows {
  readonly origins: Origins;
  /** Unless the table has no natural key. */
  readonly keys: KeyIndex | undefined;
  private readonly cells = new Cells();
  private readonly pieces: Piece[] = [];
  private readonly maker = new Writers(this.cells);
  private readonly writers: Writer[];
  private readonly takesScalars: boolean;
  /** The places of the natural key's columns, and where each column starts in `cells`, for the row at hand. */
  private readonly keyColumns: number[];
  private readonly starts: Float64Array;
  /** For a junction: the rows of its left table so far. */
  private leftRows = 0;

  constructor(
    readonly table: TablePlan,
    private readonly spill: Spill,
    allowance: Allowance,
  ) {
    const { columns, naturalKey, links } = table;
    const { maker, cells } = this;
    this.origins = new Origins(spill, table.source);
    this.keys = naturalKey.length > 0 ? new KeyIndex(allowance) : undefined;
    this.keyColumns = naturalKey.map((part) => columns.indexOf(part));
    this.starts = new Float64Array(columns.length + 1);
    this.takesScalars = links !== undefined || columns.some(({ path }) => path.text === '$');
    if (links) {
      const [left, right] = columns.map(targetOfColumn);
      const fromRow = left.naturalKey.map((part) => maker.column(part));
      // A left table that has no natural key is referred to by the numbers of its rows.
      const writeLeft: Writer = (tape, row) => {
        if (fromRow.length === 0) cells.addText(String(this.leftRows));
        for (const write of fromRow) write(tape, row);
      };
      this.writers = [writeLeft, maker.key(right)];
    } else {
      const ifNull = ({ path }: ColumnPlan): string =>
        `it is part of the natural key, but there is no value at ${path.text}`;
      this.writers = columns.map((column) =>
        maker.column(column, naturalKey.includes(column) ? ifNull(column) : undefined),
      );
    }
  }

  get count(): number {
    return this.origins.rows;
  }

  add(tape: Tape, node: number, record: number, line: number): void {
    const { rows, links } = this.table;
    this.maker.record = node;
    for (const row of rows ? itemsAt(rows, tape, node) : [node]) {
      this.leftRows++;
      if (!links) this.addRow(tape, row, row, record, line);
      else for (const link of itemsAt(links, tape, row)) this.addRow(tape, row, link, record, line);
    }
  }

  async putAside(isLast: boolean): Promise<void> {
    const { cells } = this;
    await this.origins.putAside();
    if (cells.size >= (isLast ? 1 : PIECE_BYTES)) this.pieces.push(await this.spill.put(cells.size, cells.take));
    if (!isLast || this.count === 0 || this.table.links || this.maker.hasFound) return;
    const reason = `match nothing in any row of ${named(this.table.source)}. If the rows are deeper in, give a rootPath`;
    throw configError(`${this.table.key}.columns`, reason);
  }

  /** The rows in `[from, to)`. */
  read(from = 0, to = this.count): CopyData {
    return rowsBetween(this.chunks(), from, to, this.count);
  }

  private async *chunks(): CopyData {
    let room = Buffer.alloc(0);
    for (const piece of this.pieces) {
      if (room.length < piece.size) room = Buffer.allocUnsafeSlow(piece.size + PIECE_BYTES);
      await this.spill.read([piece], room);
      yield room.subarray(0, piece.size);
    }
  }

  /** The first column is read from `first`, and the others from `rest`. */
  private addRow(tape: Tape, first: number, rest: number, record: number, line: number): void {
    const { writers, table, cells, starts } = this;
    let at = -1;
    try {
      if (!this.takesScalars && tape.kind(first) < Kind.Array)
        throw new BadValue("the row is not an object. A column whose jsonPath is '$' would take it whole");
      starts[0] = cells.size;
      for (at = 0; at < writers.length; at++) {
        writers[at](tape, at === 0 ? first : rest);
        starts[at + 1] = cells.size;
      }
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      const culprit = {
        source: table.source,
        record,
        line,
        table: table.name,
        columns: at < 0 ? [] : [table.columns[at].name],
      };
      throw rowError('JSONLANE_BAD_VALUE', printable(error.message), culprit, { cause: error.cause });
    }
    if (this.keys?.isWhole) this.addKey(this.keys);
    cells.endRow();
    this.origins.add(record, line);
  }

  /** As a reference would have it: the cells in the key's order. They are put together after the row, for a moment. */
  private addKey(keys: KeyIndex): void {
    const { cells, starts } = this;
    const end = cells.size;
    for (const column of this.keyColumns) cells.repeat(starts[column], starts[column + 1]);
    keys.add(cells.bytes, end, cells.size - 1);
    cells.size = end;
  }
}
