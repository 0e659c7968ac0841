// Reads cell tapes as text or as vectors. The lists mirror native/core/tables/.
import { addon } from './addon.js';
import type { Rendered } from './table-calls.js';

export const COLUMN_TYPES = ['boolean', 'int64', 'double', 'decimal', 'text', 'json', 'timestamp'] as const;
export const QUOTINGS = ['minimal', 'strings', 'all'] as const;

/** The bytes that must follow a cell tape, and that are part of any view of it. */
export const CELL_SLACK = 16;

/** For each vector: where its `present`, its values or offsets, and its bytes start, and how many of those there are. */
export const VECTOR_FACTS = 4;

export interface Plan {
  /** The place in the table of each column of the tape. For one that is left out, it is `types.length`. */
  readonly places: Uint32Array;
  /** Places in COLUMN_TYPES. */
  readonly types: Uint8Array;
}

/** Writes at least one row of `cells`, and stops soon after `enough` bytes. */
export type Renderer = (cells: Uint8Array, plan: Plan, enough: number, room: Buffer) => Rendered;

export interface CsvStyle {
  /** One ASCII character that cannot be part of a number. */
  readonly delimiter: string;
  readonly quoting: (typeof QUOTINGS)[number];
  readonly escapesFormulas: boolean;
  readonly hasReturns: boolean;
}

export interface JsonStyle {
  readonly hasNulls: boolean;
  /** A row is written as `,⏎{…}` and not as `{…}⏎`. */
  readonly hasCommas: boolean;
  /** A fraction that a double would change is written as a string. */
  readonly quotesLongFractions: boolean;
}

export function csvRenderer({ delimiter, quoting, escapesFormulas, hasReturns }: CsvStyle): Renderer {
  const style = [delimiter.charCodeAt(0), QUOTINGS.indexOf(quoting), escapesFormulas, hasReturns] as const;
  return (cells, { places, types }, enough, room) => addon.renderCsv(cells, places, types, enough, room, ...style);
}

export function jsonRenderer(names: readonly string[], style: JsonStyle): Renderer {
  const parts = names.map((name) => Buffer.from(`${JSON.stringify(name)}:`));
  const keys = Buffer.concat([...parts, Buffer.alloc(CELL_SLACK)]);
  const keyEnds = new Uint32Array(parts.length);
  for (const [at, { length }] of parts.entries()) keyEnds[at] = (at === 0 ? 0 : keyEnds[at - 1]) + length;
  const { hasNulls, hasCommas, quotesLongFractions } = style;
  return (cells, { places, types }, enough, room) =>
    addon.renderJson(cells, places, types, enough, room, keys, keyEnds, hasNulls, hasCommas, quotesLongFractions);
}

/** Reads at least one row of `cells`, and as many as make a block of about `enough` bytes. */
export function readVectors(
  cells: Uint8Array,
  { places, types }: Plan,
  enough: number,
  timestamp: number,
): ReturnType<typeof addon.readVectors> {
  return addon.readVectors(cells, places, types, enough, timestamp);
}

/** A table of one row that holds these texts, with the plan to read it by. */
export function rowOfTexts(texts: readonly string[]): [cells: Buffer, plan: Plan] {
  const [LONG_CELL, TEXT, END_OF_ROW] = [2 ** 14 - 1, 8, 13];
  const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
  const cells = texts.flatMap((text, column) => [
    words((LONG_CELL << 18) | (TEXT << 14) | column, Buffer.byteLength(text)),
    Buffer.from(text),
  ]);
  const places = Uint32Array.from(texts.keys());
  const types = new Uint8Array(texts.length).fill(COLUMN_TYPES.indexOf('text'));
  return [Buffer.concat([...cells, words(END_OF_ROW << 14), Buffer.alloc(CELL_SLACK)]), { places, types }];
}
