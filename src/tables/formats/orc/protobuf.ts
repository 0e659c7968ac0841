// Protocol Buffers, as far as ORC's metadata needs them.
import { ByteBuffer } from '../byte-buffer.js';

/** A whole number from 0, text, or a message. */
type Field = number | string | Uint8Array;

/** A message, from its fields by their numbers. An array is a repeated field. */
export function message(fields: Readonly<Record<number, Field | readonly Field[]>>): Buffer {
  const out = new ByteBuffer();
  for (const [number, repeated] of Object.entries(fields)) {
    for (const value of [repeated].flat()) {
      if (typeof value === 'number') {
        out.varint(8 * Number(number));
        out.varint(value);
      } else {
        const bytes = typeof value === 'string' ? Buffer.from(value) : value;
        out.varint(8 * Number(number) + 2);
        out.varint(bytes.length);
        out.append(bytes);
      }
    }
  }
  return out.content();
}

/** The value of a repeated field that is declared as packed. */
export function packed(numbers: readonly number[]): Buffer {
  const out = new ByteBuffer();
  for (const number of numbers) out.varint(number);
  return out.content();
}
