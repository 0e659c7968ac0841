// The one writer of a store. Appends wait in one queue and changes of indexes in another, so neither holds the other up.
import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { failure } from '../errors/failure.js';
import { type NativeLock, unlockFile } from '../native/store.js';
import { ignore } from '../stream/chunks.js';
import type { Consumer } from '../tables/records.js';
import { Appending } from './appending.js';
import { Catalog, quoted } from './catalog.js';
import { readCommit } from './commits.js';
import { Definition } from './definition.js';
import { syncFolder } from './files.js';
import { createStore, inspectFolder, lockFolder } from './folder.js';
import { IndexWriter } from './index-writer.js';
import type { Log } from './log.js';
import { LogWriter } from './log-writer.js';
import { NEXT_MANIFEST, writeManifest } from './manifest.js';
import { INDEX_FOLDER, Run } from './run.js';
import type { Misses } from './search.js';
import { watch } from './signals.js';
import type { IndexDefinition } from './types.js';

/** Appends that wait together share one commit, up to these. */
const LARGEST_GROUP = 1024;
const LARGEST_GROUP_BYTES = 4 << 20;

export interface Append {
  /** Hands over the records. */
  feed(consume: Consumer): Promise<unknown>;
  /** Whether `feed` never waits for anything outside, so that earlier appends may wait for it. */
  readonly isAtHand: boolean;
  readonly signal?: AbortSignal | undefined;
}

interface Job extends Append {
  resolve(records: number): void;
  reject(error: unknown): void;
}

/** Keeps a writer's lock and files from the collector. */
const openWriters = new Set<Writer>();

export class Writer {
  /** With the one that is being built, which the catalog does not have yet. */
  private readonly indexes = new Set<IndexWriter>();
  private readonly jobs: Job[] = [];
  private appending: Promise<void> | undefined;
  private changing: Promise<void> = Promise.resolve();
  private isClosing = false;

  private constructor(
    private readonly lock: NativeLock,
    private readonly log: LogWriter,
    public catalog: Catalog,
  ) {
    for (const definition of catalog.definitions) this.addIndex(definition).tidySoon();
    openWriters.add(this);
  }

  static async open(folder: string): Promise<Writer> {
    // Taking the lock may make a file, so first see that it belongs here.
    if (inspectFolder(folder)) readCommit(folder);
    const lock = await lockFolder(folder);
    let log: LogWriter | undefined;
    try {
      const catalog = new Catalog(folder, inspectFolder(folder) ?? (await createStore(folder)));
      log = await LogWriter.open(folder, catalog.manifest.segmentBytes);
      const { bytes } = log.end;
      const runs = catalog.definitions.flatMap((definition) => Run.list(folder, definition));
      const sound = runs.filter((run) => run.to.bytes <= bytes && run.hasItsSize);
      await Run.sweep(folder, sound);
      // A copy of a store in use can have runs past its log. They must not come back once other records are there.
      if (sound.length < runs.length) await syncFolder(join(folder, INDEX_FOLDER));
      await rm(join(folder, NEXT_MANIFEST), { force: true });
      return new Writer(lock, log, catalog);
    } catch (error) {
      await log?.close();
      unlockFile(lock);
      throw error;
    }
  }

  get committed(): Log {
    return this.log.committed;
  }

  /** Resolves to the count of records. */
  append(append: Append): Promise<number> {
    const { signal } = append;
    return new Promise((resolve, reject) => {
      // Once it has begun, the signal is the business of `feed`.
      const stopWatching = signal && watch(signal, reject);
      const feed: Append['feed'] = (consume) => {
        stopWatching?.();
        return append.feed(consume);
      };
      this.jobs.push({ ...append, feed, resolve, reject });
      this.appending ??= Promise.resolve().then(() => this.drain());
    });
  }

  defineIndex(name: string, { key, where }: IndexDefinition): Promise<void> {
    const definition = new Definition({ name, id: randomBytes(8).toString('hex'), key, where });
    return this.change(async () => {
      const known = this.catalog.find(name);
      if (known && (known.stored.key !== key || known.stored.where !== where)) {
        throw failure('JSONLANE_INDEX_EXISTS', `The index ${quoted(name)} has another definition. Drop it first`);
      }
      if (known) return this.indexOf(known)?.build();
      const index = this.addIndex(definition);
      try {
        await index.build();
        await this.publish([...this.catalog.definitions, definition]);
      } catch (error) {
        this.indexes.delete(index);
        await index.drop().catch(ignore);
        throw error;
      }
    });
  }

  dropIndex(name: string): Promise<void> {
    return this.change(async () => {
      const index = this.indexOf(this.catalog.get(name)) as IndexWriter;
      await this.publish(this.catalog.definitions.filter((definition) => definition !== index.definition));
      this.indexes.delete(index);
      await index.drop().catch(ignore);
    });
  }

  /** Rebuilds what a look-up finds wanting. */
  menderOf(definition: Definition): Misses {
    const mend = (offset: number, run?: Run): void => {
      if (!this.isClosing) this.indexOf(definition)?.mend(offset, run);
    };
    return { onBadRun: mend, onGap: (offset) => mend(offset) };
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.all([this.appending, this.changing]);
    await Promise.all([...this.indexes].map((index) => index.close()));
    await this.log.close();
    unlockFile(this.lock);
    openWriters.delete(this);
  }

  private indexOf(definition: Definition): IndexWriter | undefined {
    return [...this.indexes].find((index) => index.definition === definition);
  }

  private addIndex(definition: Definition): IndexWriter {
    const index = new IndexWriter(definition, () => this.committed, this.catalog.manifest.segmentBytes);
    this.indexes.add(index);
    return index;
  }

  private change(work: () => Promise<void>): Promise<void> {
    const done = this.changing.then(work);
    this.changing = done.catch(ignore);
    return done;
  }

  private async publish(definitions: Definition[]): Promise<void> {
    const { folder, manifest } = this.catalog;
    const next = { ...manifest, indexes: definitions.map(({ stored }) => stored) };
    await writeManifest(folder, next);
    this.catalog = new Catalog(folder, next, definitions);
  }

  private async drain(): Promise<void> {
    while (this.jobs.length > 0) {
      const jobs = this.jobs.splice(0, LARGEST_GROUP);
      const group = new Map<Job, Appending>();
      for (const [at, job] of jobs.entries()) {
        const written = await this.write(job).catch(job.reject);
        if (written) group.set(job, written);
        const unsynced = this.log.end.bytes - this.committed.end.bytes;
        if (jobs[at + 1]?.isAtHand && unsynced < LARGEST_GROUP_BYTES) continue;
        await this.commit(group);
        group.clear();
      }
    }
    this.appending = undefined;
  }

  private async write(job: Job): Promise<Appending> {
    const appending = new Appending(this.log, this.indexes);
    try {
      await job.feed(appending.consume);
      await this.log.flush();
      return appending;
    } catch (error) {
      await appending.settle();
      if (this.log.end !== appending.from) await this.log.takeBack(appending.from);
      await appending.discard();
      throw error;
    }
  }

  private async commit(group: ReadonlyMap<Job, Appending>): Promise<void> {
    try {
      await this.log.commit();
    } catch (error) {
      for (const appending of group.values()) await appending.discard();
      for (const job of group.keys()) job.reject(error);
      return;
    }
    for (const { drafts, to } of group.values()) {
      const indexes = new Set([...this.indexes, ...drafts.keys()]);
      await Promise.all([...indexes].map((index) => index.adopt(drafts.get(index), to)));
    }
    for (const [job, { from, to }] of group) job.resolve(to.records - from.records);
  }
}
