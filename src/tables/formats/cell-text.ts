// What the formats that are text (XML, XLSX, SQL) share.
import { isAscii } from 'node:buffer';
import type { Vector } from '../columns.js';

/** So much text is gathered before it is written. */
export const PIECE_LENGTH = 1 << 16;

/** Gives the cell of a row that is present, as JSON writes it but without quotes. A timestamp is in ISO 8601. */
export function cellText(vector: Vector): (row: number) => string {
  switch (vector.type) {
    case 'boolean':
      return (row) => (vector.values[row] ? 'true' : 'false');
    case 'int64':
      return (row) => String(vector.values[row]);
    case 'double':
      return (row) => (Object.is(vector.values[row], -0) ? '-0' : String(vector.values[row]));
    case 'timestamp':
      return (row) => new Date(Number(vector.values[row])).toISOString();
    default: {
      const { bytes, offsets } = vector;
      if (!isAscii(bytes)) return (row) => bytes.toString('utf8', offsets[row], offsets[row + 1]);
      const text = bytes.toString('latin1');
      return (row) => text.slice(offsets[row], offsets[row + 1]);
    }
  }
}

/** `_xHHHH_` for each UTF-16 unit: how SQL/XML and Office Open XML write a character that may not stand there. */
export function hexEscape(character: string): string {
  return character.replace(/./gs, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`);
}
