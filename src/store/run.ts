// A run: a file that never changes, with an index's entries for a stretch of the log.
//
//   name        index id - from byte - to byte - from record - to record - count of entries - seal .v1
//   directory   for each bucket: its first entry, its checksum. Then the count of entries, and 0
//   entries     by bucket, which is the top bits of the hash
//
// All are 32-bit words, little-endian. A checksum also covers the name up to the seal, the definition and the bucket's
// number. The seal is the log's at the stretch's end: a copy of a store has the same ids, but may have other records.
import { closeSync, openSync, statSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { checksum } from '../native/store.js';
import { ignore } from '../stream/chunks.js';
import type { Position } from './commits.js';
import type { Definition } from './definition.js';
import { ENTRY_WORDS, Entries } from './entries.js';
import { codeOf, digestOf, isMissing, namesIn, readFully, withFile, writeFully } from './files.js';
import type { Log } from './log.js';

export const INDEX_FOLDER = 'index';

/** Runs of any other version are passed by and rebuilt, so this may change in any release. */
const RUN_VERSION = 1;
const NAME = new RegExp(`^[0-9a-f]{16}${'-(0|[1-9]\\d{0,15})'.repeat(5)}-([0-9a-f]{16})\\.v${RUN_VERSION}$`);
const NAME_OF_ANY_VERSION = /^[0-9a-f]{16}-.*\.v\d+(\.new)?$/;
const ENTRIES_IN_A_BUCKET = 64;
const SEALS_AT_ONCE = 16;

/** A run with fewer entries is quicker to rebuild after a power cut than to sync every time. */
const WORTH_A_SYNC = 1 << 14;

const bytesOf = (words: Uint32Array): Uint8Array => new Uint8Array(words.buffer, words.byteOffset, words.byteLength);

export class Run {
  private readonly stem: string;
  private readonly bits: number;
  private readonly directoryWords: number;

  constructor(
    private readonly folder: string,
    private readonly definition: Definition,
    readonly from: Position,
    readonly to: Position,
    readonly count: number,
    /** Empty until it is published. */
    private seal = '',
  ) {
    const { id, key } = definition.stored;
    this.stem = [id, from.bytes, to.bytes, from.records, to.records, count].join('-');
    this.bits = key === undefined ? 0 : 32 - Math.clz32(count / ENTRIES_IN_A_BUCKET);
    this.directoryWords = 2 * 2 ** this.bits + 2;
  }

  /** Those of one index, by where they start, and the longest first. */
  static list(folder: string, definition: Definition): Run[] {
    const runs = namesIn(join(folder, INDEX_FOLDER)).flatMap((name) => {
      const found = name.startsWith(definition.stored.id) && NAME.exec(name);
      if (!found) return [];
      const [start, end, first, last, count] = found.slice(1).map(Number);
      const [from, to] = [
        { bytes: start, records: first },
        { bytes: end, records: last },
      ];
      return start < end ? new Run(folder, definition, from, to, count, found[6]) : [];
    });
    return runs.sort((a, b) => a.from.bytes - b.from.bytes || b.to.bytes - a.to.bytes);
  }

  /** Those of `list` that were made from this log. */
  static async listFor(log: Log, definition: Definition): Promise<Run[]> {
    const runs = Run.list(log.folder, definition);
    const fitting: Run[] = [];
    for (let at = 0; at < runs.length; at += SEALS_AT_ONCE) {
      const some = runs.slice(at, at + SEALS_AT_ONCE);
      const fits = await Promise.all(some.map((run) => run.isOf(log)));
      fitting.push(...some.filter((_, place) => fits[place]));
    }
    return fitting;
  }

  /** Removes what is a run or was to be one, except for these. */
  static async sweep(folder: string, kept: readonly Run[]): Promise<void> {
    const names = new Set(kept.map(({ name }) => name));
    for (const name of namesIn(join(folder, INDEX_FOLDER))) {
      if (NAME_OF_ANY_VERSION.test(name) && !names.has(name))
        await rm(join(folder, INDEX_FOLDER, name), { force: true });
    }
  }

  get name(): string {
    return `${this.stem}-${this.seal}.v${RUN_VERSION}`;
  }

  get size(): number {
    return 4 * (this.directoryWords + ENTRY_WORDS * this.count);
  }

  get hasItsSize(): boolean {
    return statSync(this.path, { throwIfNoEntry: false })?.size === this.size;
  }

  private get path(): string {
    return join(this.folder, INDEX_FOLDER, this.name);
  }

  private get draftPath(): string {
    return join(this.folder, INDEX_FOLDER, `${this.stem}.v${RUN_VERSION}.new`);
  }

  isOf(log: Log): Promise<boolean> {
    return log.hasSeal(this.to.bytes, this.seal);
  }

  /** Under a name that readers pass by, until `publish`. */
  async write(entries: Entries): Promise<void> {
    const bytes = bytesOf(this.pack(entries.words));
    await mkdir(join(this.folder, INDEX_FOLDER), { recursive: true });
    await withFile(this.draftPath, 'w', async (file) => {
      await writeFully(file, bytes, 0);
      if (this.count >= WORTH_A_SYNC) await file.datasync();
    });
  }

  async publish(log: Log): Promise<void> {
    this.seal = await log.seal(this.to.bytes);
    await rename(this.draftPath, this.path);
  }

  discard(): Promise<void> {
    return rm(this.draftPath, { force: true }).catch(ignore);
  }

  remove(): Promise<void> {
    return rm(this.path, { force: true });
  }

  /** The bucket of a hash, or undefined if the file is damaged or gone. */
  bucketOf(hash: number): Promise<Uint32Array | undefined> {
    const bucket = (hash >>> 1) >>> (31 - this.bits);
    return this.reading(async (read) => {
      const [first, sum, end] = (await read(2 * bucket, 3)) ?? [1, 0, 0];
      if (first > end || end > this.count) return undefined;
      const words = await read(this.directoryWords + ENTRY_WORDS * first, ENTRY_WORDS * (end - first));
      return words && checksum(words, this.seed() ^ BigInt(bucket)) === sum ? words : undefined;
    });
  }

  /** All its entries, or undefined likewise. */
  async read(): Promise<Entries | undefined> {
    const words = this.hasItsSize ? await this.reading((read) => read(0, this.size / 4)) : undefined;
    if (words?.[0] !== 0 || words[this.directoryWords - 2] !== this.count) return undefined;
    if (this.checksums(words).some((sum, bucket) => sum !== words[2 * bucket + 1])) return undefined;
    return new Entries(this.from, this.to, words.subarray(this.directoryWords));
  }

  private seed(): bigint {
    return BigInt(`0x${digestOf(`${this.definition.seed} ${this.stem}.v${RUN_VERSION}`)}`);
  }

  private checksums(file: Uint32Array): number[] {
    const seed = this.seed();
    const startOf = (bucket: number): number => this.directoryWords + ENTRY_WORDS * file[2 * bucket];
    return Array.from({ length: 2 ** this.bits }, (_, bucket) =>
      checksum(file.subarray(startOf(bucket), startOf(bucket + 1)), seed ^ BigInt(bucket)),
    );
  }

  /** A counting sort, which keeps the order within a bucket. */
  private pack(words: Uint32Array): Uint32Array {
    const file = new Uint32Array(this.size / 4);
    const shift = 31 - this.bits;
    const next = new Uint32Array(2 ** this.bits);
    for (let at = 0; at < words.length; at += ENTRY_WORDS) next[(words[at] >>> 1) >>> shift]++;
    for (let bucket = 0; bucket < next.length; bucket++) {
      file[2 * bucket + 2] = file[2 * bucket] + next[bucket];
      next[bucket] = file[2 * bucket];
    }
    const entries = file.subarray(this.directoryWords);
    for (let at = 0; at < words.length; at += ENTRY_WORDS) {
      const out = ENTRY_WORDS * next[(words[at] >>> 1) >>> shift]++;
      for (let word = 0; word < ENTRY_WORDS; word++) entries[out + word] = words[at + word];
    }
    for (const [bucket, sum] of this.checksums(file).entries()) file[2 * bucket + 1] = sum;
    return file;
  }

  private async reading(
    use: (read: (start: number, count: number) => Promise<Uint32Array | undefined>) => Promise<Uint32Array | undefined>,
  ): Promise<Uint32Array | undefined> {
    let file = -1;
    try {
      file = openSync(this.path, 'r');
      return await use(async (start, count) => {
        const words = new Uint32Array(count);
        return (await readFully(file, bytesOf(words), 4 * start)) ? words : undefined;
      });
    } catch (error) {
      // Windows says EPERM of a file that is being deleted.
      if (isMissing(error) || codeOf(error) === 'EIO' || codeOf(error) === 'EPERM') return undefined;
      throw error;
    } finally {
      if (file >= 0) closeSync(file);
    }
  }
}
