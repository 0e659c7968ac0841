// A table whose rows wait on a cell tape.
import { CELL_SLACK, type Plan, type Renderer, readVectors, VECTOR_FACTS } from '../native/cells.js';
import { ignore } from '../stream/chunks.js';
import type { Batch, Column, ColumnType, Table, Vector } from './columns.js';
import type { Layout } from './layout.js';
import { type Piece, type Spill, sizeOf } from './spill.js';

const READ_BYTES = 3 << 19;
const BATCH_BYTES = 6 << 20;
const TEXT_BYTES = 1 << 20;

/** What the tables of one input share. */
export interface Store {
  readonly spill: Spill;
  readonly timestamp: number;
  readonly signal: AbortSignal | undefined;
  /** Is told the bytes of cells that have been read back. */
  onRead(bytes: number): void;
}

function vectorOf(type: ColumnType, rows: number, block: ArrayBuffer, facts: Float64Array): Vector {
  const [presentAt, valuesAt, bytesAt, byteCount] = facts;
  const present = new Uint8Array(block, presentAt, rows);
  if (type === 'boolean') return { type, present, values: new Uint8Array(block, valuesAt, rows) };
  if (type === 'double') return { type, present, values: new Float64Array(block, valuesAt, rows) };
  if (type === 'int64' || type === 'timestamp')
    return { type, present, values: new BigInt64Array(block, valuesAt, rows) };
  const offsets = new Int32Array(block, valuesAt, rows + 1);
  return { type, present, offsets, bytes: Buffer.from(block, bytesAt, byteCount) };
}

/** In a wide table most columns are empty in any one batch, and views of them all would cost more than the rest. */
function vectorsOf(columns: readonly Column[], rows: number, block: ArrayBuffer, facts: Float64Array): Vector[] {
  const words = new Int32Array(block);
  const empty: Partial<Record<ColumnType, Vector>> = {};
  return columns.map(({ type }, column) => {
    const at = VECTOR_FACTS * column;
    // `present` is padded with zeros up to the values.
    const end = facts[at + 1] / 4;
    let word = facts[at] / 4;
    while (word < end && words[word] === 0) word++;
    if (word < end) return vectorOf(type, rows, block, facts.subarray(at, at + VECTOR_FACTS));
    empty[type] ??= { ...vectorOf(type, rows, block, facts.subarray(at, at + VECTOR_FACTS)), isEmpty: true };
    return empty[type];
  });
}

/** Runs of pieces that are worth one read. */
function groupsOf(pieces: readonly Piece[]): Piece[][] {
  const groups: Piece[][] = [];
  let size = READ_BYTES;
  for (const piece of pieces) {
    if (size >= READ_BYTES) [size] = [0, groups.push([])];
    groups[groups.length - 1].push(piece);
    size += piece.size;
  }
  return groups;
}

export class ShreddedTable implements Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly idColumn = 0;
  readonly parent: Table['parent'];
  readonly brokenCells: number;
  readonly paths: Layout['paths'];
  private readonly plan: Plan;

  constructor(
    layout: Layout,
    parent: Table | undefined,
    private readonly pieces: readonly Piece[],
    private readonly store: Store,
  ) {
    ({ name: this.name, columns: this.columns, rows: this.rows, plan: this.plan } = layout);
    this.brokenCells = layout.brokenCells;
    this.paths = layout.paths;
    this.parent = parent && { table: parent, column: 1 };
  }

  async *batches(): AsyncGenerator<Batch, void> {
    for await (let cells of this.cells()) {
      while (cells.length > CELL_SLACK) {
        const [taken, rows, block, facts] = readVectors(cells, this.plan, BATCH_BYTES, this.store.timestamp);
        cells = this.after(cells, taken);
        yield { rows, vectors: vectorsOf(this.columns, rows, block, facts) };
      }
    }
  }

  /** Whole rows as text. A piece's memory is used again for the one after the next. */
  async *text(render: Renderer): AsyncGenerator<{ bytes: Buffer; escaped: number }, void> {
    const size = Math.min(TEXT_BYTES, 2 * sizeOf(this.pieces)) + (TEXT_BYTES >> 4);
    const rooms: Buffer[] = [Buffer.allocUnsafeSlow(size), Buffer.allocUnsafeSlow(size)];
    for await (let cells of this.cells()) {
      while (cells.length > CELL_SLACK) {
        const [taken, room, length, escaped] = render(cells, this.plan, TEXT_BYTES, rooms.reverse()[0]);
        rooms[0] = room;
        cells = this.after(cells, taken);
        yield { bytes: room.subarray(0, length), escaped };
      }
    }
  }

  private after(cells: Buffer, taken: number): Buffer {
    this.store.signal?.throwIfAborted();
    this.store.onRead(taken);
    return cells.subarray(taken);
  }

  /** Whole rows with their slack. The next are read while these are in use. */
  private async *cells(): AsyncGenerator<Buffer, void> {
    const groups = groupsOf(this.pieces);
    const rooms = [Buffer.alloc(0), Buffer.alloc(0)];
    const read = (at: number): Promise<Buffer> | undefined => {
      if (at === groups.length) return undefined;
      const size = sizeOf(groups[at]) + CELL_SLACK;
      if (rooms[at % 2].length < size) rooms[at % 2] = Buffer.allocUnsafeSlow(size + (size >>> 3));
      const cells = rooms[at % 2].subarray(0, size);
      const reading = this.store.spill.read(groups[at], cells).then(() => cells);
      reading.catch(ignore); // it is awaited only when its turn comes
      return reading;
    };
    for (let at = 0, reading = read(0); reading; ) {
      const cells = await reading;
      reading = read(++at);
      yield cells;
    }
  }
}
