// All of a load happens in one transaction, on one connection.
import { failure } from '../../errors/failure.js';
import { ignore } from '../../stream/chunks.js';
import { databaseError } from '../errors.js';
import { literal } from '../sql.js';
import { type CopyData, isServerError, type Session } from './session.js';
import type { Target } from './target.js';

/** The first half of our advisory locks' keys: "json". */
const LOCK_CLASS = 0x6a736f6e;

/** Joining references and building keys spill to the disk much later than with the defaults. */
const BEGIN =
  "BEGIN ISOLATION LEVEL READ COMMITTED;\nSET LOCAL work_mem = '64MB';\nSET LOCAL maintenance_work_mem = '256MB'";

/** Doubles are converted and compared by their text, which some servers are set to round. */
const EXACT_DOUBLES = 'SET LOCAL extra_float_digits = 3';

const isLost = (error: unknown): error is Error => (error as { code?: unknown })?.code === 'JSONLANE_CONNECTION_LOST';

/** A session that takes no further step once the signal has fired. */
function heeding(session: Session, signal: AbortSignal | undefined): Session {
  if (!signal) return session;
  async function* watched(data: CopyData): CopyData {
    for await (const chunk of data) {
      signal?.throwIfAborted();
      yield chunk;
    }
  }
  const next = (): Session => {
    signal.throwIfAborted();
    return session;
  };
  return {
    ...{ isDry: session.isDry, isInTransaction: session.isInTransaction, close: () => session.close() },
    run: async (sql) => next().run(sql),
    ask: async (sql) => next().ask(sql),
    copy: async (target, data, format) => next().copy(target, watched(data), format),
  };
}

export class Connection {
  private session: Promise<Session> | undefined;

  constructor(
    private readonly target: Target,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Connects and runs `check`, unless that has to wait until the input has been read. */
  async tryEarly(check?: (session: Session) => Promise<void>): Promise<void> {
    this.signal?.throwIfAborted();
    if (!this.target.opensEarly) return;
    const session = await this.open();
    await check?.(session);
  }

  /** Commits what `work` does, or none of it. Loads that name one of the same `tables` wait for each other. */
  async transact<T>(tables: readonly string[], work: (session: Session) => Promise<T>): Promise<T> {
    const session = await this.open();
    const [begin, commit, rollBack] = session.isInTransaction
      ? ['SAVEPOINT jsonlane', 'RELEASE jsonlane', 'ROLLBACK TO jsonlane; RELEASE jsonlane']
      : [BEGIN, 'COMMIT', 'ROLLBACK'];
    let result: T;
    try {
      await session.run(`${begin};\n${EXACT_DOUBLES}`);
      for (const name of tables.toSorted()) {
        const key = `hashtext(concat(current_schema, '.', ${literal(name)}))`;
        await session.ask(`SELECT pg_advisory_xact_lock(${LOCK_CLASS}, ${key})::text`);
      }
      result = await work(heeding(session, this.signal));
      this.signal?.throwIfAborted();
    } catch (error) {
      await session.run(rollBack).catch(ignore);
      throw isLost(error) ? failure('JSONLANE_CONNECTION_LOST', `${error.message}. Nothing was loaded`) : error;
    }
    await session.run(commit).catch((error) => {
      if (!isLost(error) || session.isInTransaction) throw error;
      const outcome = 'That was during the commit, so either all was loaded or nothing; look before you load again';
      throw failure('JSONLANE_COMMIT_UNKNOWN', `${error.message}. ${outcome}`);
    });
    return result;
  }

  async close(): Promise<void> {
    await this.session?.then((session) => session.close(), ignore);
  }

  private open(): Promise<Session> {
    this.session ??= this.target.open();
    return this.session;
  }
}

/** Calls `use`, gives any error of the server's a code of ours, and closes what was opened. */
export async function withConnection<T>(
  target: Target,
  signal: AbortSignal | undefined,
  use: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = new Connection(target, signal);
  try {
    return await use(connection);
  } catch (error) {
    throw isServerError(error) ? databaseError(error) : error;
  } finally {
    await connection.close();
  }
}
