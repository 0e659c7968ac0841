// The files of one conversion. They get their names together, once all are complete.
import { accessSync, type BigIntStats, constants, mkdirSync, rmdirSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { failure } from '../errors/failure.js';
import { printable } from '../errors/printable.js';
import { beforeTheEnd } from '../output/leftovers.js';
import { Replacement } from '../output/replacement.js';
import { ignore } from '../stream/chunks.js';
import type { Output } from './formats/format.js';

export function statsOf(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

export function badOutput(path: string, why: string): Error {
  return failure('JSONLANE_BAD_OUTPUT', `Cannot write ${printable(path)}: ${why}`);
}

export class FileSet {
  private readonly files: Replacement[] = [];
  /** The folders that were made for these files, the innermost first. */
  private readonly folders: string[] = [];
  private readonly stopWatching = beforeTheEnd(() => this.removeFolders());
  private completing: Promise<void> | undefined;

  /** `inputs` are files that must not be replaced. */
  constructor(private readonly inputs: readonly string[]) {}

  /** Makes the folder if need be, and checks that it takes files. */
  useFolder(path: string): void {
    if (statsOf(path)?.isDirectory() === false) throw badOutput(path, 'it is a file, where a folder is needed');
    const missing: string[] = [];
    for (let at = resolve(path); !statsOf(at) && at !== dirname(at); at = dirname(at)) missing.push(at);
    this.folders.unshift(...missing);
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
  }

  /** Throws unless the path is free, or has a file that may be replaced. */
  check(path: string): BigIntStats | undefined {
    const existing = statsOf(path);
    if (existing === undefined) return undefined;
    if (!existing.isFile()) throw badOutput(path, existing.isDirectory() ? 'it is a folder' : 'it is no regular file');
    const isInput = (stats?: BigIntStats): boolean =>
      stats?.ino === existing.ino && stats.dev === existing.dev && stats.ino !== 0n;
    if (this.inputs.map(statsOf).some(isInput)) throw badOutput(path, 'it is the input');
    return existing;
  }

  /** One call at a time. The disk may still be busy with the file when this resolves. */
  async add(path: string, produce: (output: Output) => Promise<void>): Promise<void> {
    const file = await Replacement.open(path, this.check(path));
    this.files.push(file);
    await produce(file);
    await this.completing;
    this.completing = file.complete();
    this.completing.catch(ignore); // whoever comes next awaits it
  }

  async publish(signal: AbortSignal | undefined): Promise<void> {
    await this.completing;
    signal?.throwIfAborted();
    Replacement.publish(this.files);
    this.stopWatching();
  }

  async abandon(): Promise<void> {
    await this.completing?.catch(ignore);
    for (const file of this.files) await file.abandon();
    this.removeFolders();
    this.stopWatching();
  }

  private removeFolders(): void {
    for (const folder of this.folders) {
      try {
        rmdirSync(folder);
      } catch {} // someone else has put something there
    }
  }
}
