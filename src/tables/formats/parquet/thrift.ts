// Thrift's compact protocol, as far as Parquet's metadata needs it.
import { ByteBuffer } from '../byte-buffer.js';

enum Type {
  True = 1,
  I32 = 5,
  I64 = 6,
  Binary = 8,
  List = 9,
  Struct = 12,
}

/** A value that is encoded already. */
export interface Value {
  readonly type: Type;
  readonly bytes: Uint8Array;
}

const scratch = new ByteBuffer();

const taken = (type: Type): Value => ({ type, bytes: Buffer.from(scratch.take()) });

function integer(type: Type, value: number): Value {
  scratch.zigzag(value | 0, Math.floor(value / 2 ** 32));
  return taken(type);
}

export const TRUE: Value = { type: Type.True, bytes: new Uint8Array(0) };
export const i32 = (value: number): Value => integer(Type.I32, value);
export const i64 = (value: number): Value => integer(Type.I64, value);

export function binary(value: string | Uint8Array): Value {
  const bytes = Buffer.from(value);
  scratch.varint(bytes.length);
  return { type: Type.Binary, bytes: Buffer.concat([scratch.take(), bytes]) };
}

/** The items have one type. An empty list is one of structs. */
export function list(items: readonly Value[]): Value {
  scratch.byte((Math.min(items.length, 15) << 4) | (items[0]?.type ?? Type.Struct));
  if (items.length >= 15) scratch.varint(items.length);
  return { type: Type.List, bytes: Buffer.concat([scratch.take(), ...items.map(({ bytes }) => bytes)]) };
}

/** Fields by their ids, which must be at most 15 apart. */
export function struct(fields: Readonly<Record<number, Value | undefined>>): Value {
  const pieces: Uint8Array[] = [];
  let lastId = 0;
  for (const [id, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    pieces.push(Uint8Array.of(((Number(id) - lastId) << 4) | value.type), value.bytes);
    lastId = Number(id);
  }
  return { type: Type.Struct, bytes: Buffer.concat([...pieces, Uint8Array.of(0)]) };
}
