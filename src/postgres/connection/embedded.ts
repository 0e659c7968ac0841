// A session on PGlite, which is PostgreSQL inside this process.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { PGlite } from '@electric-sql/pglite';
import { failure } from '../../errors/failure.js';
import { printable } from '../../errors/printable.js';
import { ignore } from '../../stream/chunks.js';
import { loadOptional } from '../../tables/optional.js';
import { isLockFile, lockFolder } from './folder-lock.js';
import { type CopyData, type CopyFormat, FRAMES, type Session, takeTurn } from './session.js';

/** PGlite reads a COPY from a Blob, so the rows go in statements of about this size. */
const BLOB_BYTES = 8 << 20;

/** A new database is made in this folder inside its own, and moved up when it is whole. */
const NURSERY = 'jsonlane-new';
const VERSION_FILE = 'PG_VERSION';

class EmbeddedSession implements Session {
  readonly isInTransaction: boolean;

  constructor(
    private readonly database: PGlite,
    readonly close: () => Promise<void>,
  ) {
    this.isInTransaction = database.isInTransaction();
  }

  async run(sql: string): Promise<number> {
    await breathe();
    return (await this.database.exec(sql)).at(-1)?.rowCount ?? 0;
  }

  async ask(sql: string): Promise<string[][]> {
    return (await this.database.query<string[]>(sql, [], { rowMode: 'array' })).rows;
  }

  async copy(target: string, data: CopyData, format: CopyFormat = 'csv'): Promise<void> {
    const [head, tail] = FRAMES[format];
    const chunks: Blob[] = [];
    let size = 0;
    const send = async (): Promise<void> => {
      size = 0;
      await breathe();
      await this.database.query(`COPY ${target} FROM '/dev/blob' (FORMAT ${format})`, [], {
        blob: new Blob([...head, ...chunks.splice(0), ...tail]),
      });
    };
    for await (const chunk of data) {
      chunks.push(new Blob([chunk]));
      size += chunk.length;
      if (size >= BLOB_BYTES) await send();
    }
    if (size > 0) await send();
  }
}

/** PGlite never yields to the event loop, so without this no signal or timer would be heard during a load. */
const breathe = (): Promise<void> => new Promise(setImmediate);

function cannotOpen(folder: string, reason: string, cause?: unknown): Error {
  return failure('JSONLANE_CANNOT_CONNECT', printable(`Cannot open the embedded database ${folder}: ${reason}`), cause);
}

export const holdsDatabase = (folder: string): boolean => existsSync(join(folder, VERSION_FILE));

/** Whatever a killed process leaves of this is cleared away by the next, as the version file comes last. */
async function create(engine: typeof PGlite, folder: string): Promise<void> {
  const nursery = join(folder, NURSERY);
  const whole = `${nursery}-whole`;
  if (!existsSync(whole)) {
    rmSync(nursery, { recursive: true, force: true });
    await (await engine.create(nursery)).close();
    renameSync(nursery, whole);
  }
  const names = readdirSync(whole).filter((name) => name !== VERSION_FILE);
  for (const name of [...names, VERSION_FILE]) renameSync(join(whole, name), join(folder, name));
  rmSync(whole, { recursive: true });
}

function checkFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  const names = readdirSync(folder);
  if (names.includes('postmaster.opts'))
    throw new Error("it is a server's data folder; connect to that server instead");
  const isOurs = names.includes(VERSION_FILE) || names.some((name) => name.startsWith(NURSERY));
  if (!isOurs && !names.every(isLockFile)) throw new Error('the folder holds other files; name a new or empty one');
}

/** Loads the package at once, and opens the folder when the result is called. */
export function ownFolder(given: string): () => Promise<Session> {
  const engine = loadOptional<{ PGlite: typeof PGlite }>('@electric-sql/pglite', 'An embedded database').PGlite;
  // PGlite takes a name such as memory://x for something else than a folder.
  const folder = resolve(given);
  return async () => {
    const endTurn = await takeTurn(folder);
    let unlock = ignore;
    const leave = (): void => {
      unlock();
      endTurn();
    };
    try {
      checkFolder(folder);
      unlock = lockFolder(folder);
      if (!holdsDatabase(folder)) await create(engine, folder);
      const database = await engine.create(folder);
      return new EmbeddedSession(database, () => database.close().catch(ignore).then(leave));
    } catch (error) {
      leave();
      throw cannotOpen(folder, (error as Error)?.message ?? 'PGlite failed to start', error);
    }
  };
}

export function lentEmbedded(database: PGlite): () => Promise<Session> {
  return async () => {
    await database.waitReady;
    if (database.closed) throw new TypeError('The `database` is a PGlite that has been closed');
    const endTurn = await takeTurn(database);
    return new EmbeddedSession(database, async () => endTurn());
  };
}
