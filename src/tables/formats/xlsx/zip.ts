// A zip archive that is written once from start to end, after PKWARE's APPNOTE. The streaming libraries announce
// zip64 only after an entry, and Excel calls a file damaged unless the entry's own header does.
import { pipeline } from 'node:stream/promises';
import { crc32, createDeflateRaw } from 'node:zlib';
import { DEFLATE_LEVEL } from '../compression.js';
import type { Output } from '../format.js';

/** In a field of 32 bits, this says that the value is in a zip64 field. */
const SEE_ZIP64 = 0xffffffff;
const SIZES_FOLLOW = 8;
const DEFLATED = 8;
/** 1 January 1980, so that equal tables make equal files. */
const DOS_DATE = 0x21;

function u64(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes;
}

const u32 = (value: number): Buffer => u64(value).subarray(0, 4);
const u16 = (value: number): Buffer => u64(value).subarray(0, 2);

function zip64Field(values: readonly number[]): Buffer {
  if (values.length === 0) return Buffer.alloc(0);
  return Buffer.concat([u16(1), u16(8 * values.length), ...values.map(u64)]);
}

/** The fields that an entry's two headers share. */
function entryFields(
  isZip64: boolean,
  crc: number,
  stored: number,
  size: number,
  name: Buffer,
  extra: Buffer,
): Buffer[] {
  return [
    u16(isZip64 ? 45 : 20),
    u16(SIZES_FOLLOW),
    u16(DEFLATED),
    u16(0),
    u16(DOS_DATE),
    u32(crc),
    u32(stored),
    u32(size),
    u16(name.length),
    u16(extra.length),
  ];
}

export class ZipWriter {
  private offset = 0;
  private readonly directory: Buffer[] = [];

  constructor(private readonly output: Output) {}

  /** Adds a file with an ASCII name. It takes the zip64 form if `mostBytes`, a bound on its size, nears 4 GiB. */
  async add(path: string, content: Iterable<string> | AsyncIterable<string>, mostBytes = 0): Promise<void> {
    const name = Buffer.from(path);
    const isLarge = mostBytes >= 0.99 * SEE_ZIP64;
    const start = this.offset;
    const unknown = isLarge ? SEE_ZIP64 : 0;
    const announced = zip64Field(isLarge ? [0, 0] : []);
    await this.write(
      Buffer.concat([u32(0x04034b50), ...entryFields(isLarge, 0, unknown, unknown, name, announced), name, announced]),
    );
    const { crc, stored, size } = await this.deflate(content);
    const sized = isLarge ? u64 : u32;
    await this.write(Buffer.concat([u32(0x08074b50), u32(crc), sized(stored), sized(size)]));

    const isFar = start >= SEE_ZIP64;
    const extra = zip64Field([...(isLarge ? [size, stored] : []), ...(isFar ? [start] : [])]);
    const fields = entryFields(isLarge || isFar, crc, unknown || stored, unknown || size, name, extra);
    const place = [u64(0), u16(0), u32(Math.min(start, SEE_ZIP64))]; // no comment, disk or attributes
    this.directory.push(Buffer.concat([u32(0x02014b50), u16(45), ...fields, ...place, name, extra]));
  }

  async end(): Promise<void> {
    const start = this.offset;
    const count = this.directory.length;
    await this.write(Buffer.concat(this.directory));
    const end = this.offset;
    const size = end - start;
    if (start >= SEE_ZIP64 || count >= 0xffff) {
      const head = [u32(0x06064b50), u64(44), u16(45), u16(45), u64(0)];
      await this.write(Buffer.concat([...head, u64(count), u64(count), u64(size), u64(start)]));
      await this.write(Buffer.concat([u32(0x07064b50), u32(0), u64(end), u32(1)]));
    }
    const shown = u16(Math.min(count, 0xffff));
    await this.write(
      Buffer.concat([u32(0x06054b50), u32(0), shown, shown, u32(size), u32(Math.min(start, SEE_ZIP64)), u16(0)]),
    );
  }

  private async deflate(
    content: Iterable<string> | AsyncIterable<string>,
  ): Promise<{ crc: number; stored: number; size: number }> {
    const start = this.offset;
    let crc = 0;
    let size = 0;
    await pipeline(
      async function* () {
        for await (const text of content) {
          const bytes = Buffer.from(text);
          if (bytes.length === 0) continue;
          crc = crc32(bytes, crc);
          size += bytes.length;
          yield bytes;
        }
      },
      createDeflateRaw({ level: DEFLATE_LEVEL, chunkSize: 1 << 16 }),
      async (pieces) => {
        for await (const piece of pieces) await this.write(piece);
      },
    );
    return { crc, stored: this.offset - start, size };
  }

  private write(bytes: Buffer): Promise<void> {
    this.offset += bytes.length;
    return this.output.write(bytes);
  }
}
