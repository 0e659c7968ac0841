// A session on a server, by way of pg.
import { userInfo } from 'node:os';
import type { Writable } from 'node:stream';
import type { Client, ClientConfig, Pool, Submittable } from 'pg';
import { failure } from '../../errors/failure.js';
import { printable } from '../../errors/printable.js';
import { ignore } from '../../stream/chunks.js';
import { loadOptional } from '../../tables/optional.js';
import { type CopyData, type CopyFormat, FRAMES, isServerError, type Session, takeTurn } from './session.js';

type CopyStreams = { from(sql: string): Writable & Submittable };

const CONNECT_SECONDS = 30;
const KEEP_ALIVE_MS = 30_000;
const NO_ACTIVE_TRANSACTION = '25P01';

/** Connection exceptions, and a backend that was ended or timed out. */
const ENDS_SESSION = /^(08|57P|25P0[34])/;

const load = <Module>(name: string): Module =>
  loadOptional<Module>(name, 'Loading into a PostgreSQL server', 'pg pg-copy-streams');

/** A host with several addresses fails with an error for each, and no message. */
function reasonOf(error: unknown): string {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  return first instanceof Error ? first.message : String(first);
}

class ServerSession implements Session {
  isInTransaction = false;
  private lost: Error | undefined;
  private onLoss: (error: Error) => void = ignore;

  constructor(
    private readonly client: Client,
    private readonly streams: CopyStreams,
    private readonly release: (isLost: boolean) => unknown,
  ) {
    client.on('error', this.lose);
  }

  /** For a client that the user has had. Only the server can tell, in every version of pg. */
  async findTransaction(): Promise<this> {
    try {
      this.isInTransaction = this.client.getTransactionStatus?.() !== 'I';
      if (this.isInTransaction) await this.run('SAVEPOINT jsonlane; RELEASE jsonlane');
    } catch (error) {
      this.isInTransaction = false;
      if (isServerError(error) && error.code === NO_ACTIVE_TRANSACTION) return this;
      await this.close();
      throw error;
    }
    return this;
  }

  async run(sql: string): Promise<number> {
    const results = await this.attend(() => this.client.query(sql));
    return [results].flat().at(-1)?.rowCount ?? 0;
  }

  async ask(text: string): Promise<string[][]> {
    const types = { getTypeParser: () => String } as ClientConfig['types'];
    return (await this.attend(() => this.client.query({ text, types, rowMode: 'array' }))).rows;
  }

  async copy(target: string, data: CopyData, format: CopyFormat = 'csv'): Promise<void> {
    const [head, tail] = FRAMES[format];
    if (this.lost) throw this.lost;
    const stream = this.client.query(this.streams.from(`COPY ${target} FROM STDIN (FORMAT ${format})`));
    // The stream reports a failure by an event alone, and must not be touched after it.
    let failed: Error | undefined;
    let interrupt: (error: Error) => void = ignore;
    stream.on('error', (error) => {
      failed ??= error;
      interrupt(error);
    });
    const step = (act: (done: () => void) => unknown): Promise<void> =>
      this.attend(
        () =>
          new Promise((resolve, reject) => {
            interrupt = reject;
            if (failed) reject(failed);
            else act(resolve);
          }),
      );
    try {
      for (const chunk of head) await step((done) => stream.write(chunk, done));
      for await (const chunk of data) {
        // The socket may still hold a chunk that was too small to make it wait.
        const mayBeKept = chunk.length <= this.client.connection.stream.writableHighWaterMark;
        await step((done) => stream.write(mayBeKept ? Buffer.from(chunk) : chunk, done));
      }
      for (const chunk of tail) await step((done) => stream.write(chunk, done));
    } catch (error) {
      // Our own failure: ending the COPY frees the connection for the rollback.
      await step((done) => stream.end(done)).catch(ignore);
      throw error;
    }
    await step((done) => stream.end(done));
  }

  async close(): Promise<void> {
    await Promise.resolve(this.release(this.lost !== undefined)).catch(ignore);
    // A connection that has failed reports again when its socket closes, which must not end the process.
    if (!this.lost) this.client.off('error', this.lose);
  }

  private readonly lose = (cause: unknown): void => {
    const message = `The connection to the database was lost: ${printable(reasonOf(cause))}`;
    this.lost ??= failure('JSONLANE_CONNECTION_LOST', message);
    this.onLoss(this.lost);
  };

  /** Runs a step, which a lost connection might never finish. */
  private attend<T>(step: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.lost) throw this.lost;
      this.onLoss = reject;
      step().then(resolve, (error) => {
        if (isServerError(error) && !ENDS_SESSION.test(error.code)) reject(error);
        else if (!/^Query read timeout/.test(reasonOf(error))) this.lose(error);
        else reject(failure('JSONLANE_DATABASE', "A statement took longer than the client's query_timeout"));
      });
    });
  }
}

/** It has no `cause`, and no word of it is the password, whatever the driver or the server says. */
function cannotConnect(error: unknown, config?: Pick<ClientConfig, 'host' | 'port' | 'password'>): Error {
  let reason = reasonOf(error).replace(/^SASL:.*client password must be.*/, 'the server asks for a password');
  const password = config?.password;
  if (typeof password === 'string' && password !== '') {
    const word = password.replace(
      /[^\w]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    reason = reason.replace(new RegExp(`(?<!\\w)${word}(?!\\w)`, 'g'), '***');
  }
  const place = config?.host ? ` at ${config.host}:${config.port ?? 5432}` : '';
  return failure('JSONLANE_CANNOT_CONNECT', printable(`Cannot connect to the database${place}: ${reason}`));
}

/** As psql does. pg asks the environment alone, which in a container may not know. */
function systemUser(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

/** Loads the packages at once, and connects when the result is called. */
export function ownServer(config: ClientConfig): () => Promise<Session> {
  const { Client } = load<typeof import('pg')>('pg');
  const streams = load<CopyStreams>('pg-copy-streams');
  return async () => {
    let client: Client | undefined;
    try {
      client = new Client({
        connectionTimeoutMillis: 1000 * Number(process.env.PGCONNECT_TIMEOUT || CONNECT_SECONDS),
        keepAlive: true,
        keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
        fallback_application_name: 'jsonlane',
        user: process.env.PGUSER || systemUser(),
        ...config,
      });
      client.on('error', ignore);
      await client.connect();
    } catch (error) {
      // After a fault on our side of the handshake, the socket would keep the process alive.
      client?.end().catch(ignore);
      throw cannotConnect(error, client);
    }
    return new ServerSession(client, streams, () => client.end());
  };
}

export function lentPool(pool: Pool): () => Promise<Session> {
  const streams = load<CopyStreams>('pg-copy-streams');
  return async () => {
    const client = await pool.connect().catch((error) => Promise.reject(cannotConnect(error, pool.options)));
    return new ServerSession(client as unknown as Client, streams, (isLost) => client.release(isLost));
  };
}

export function lentClient(client: Client): () => Promise<Session> {
  const streams = load<CopyStreams>('pg-copy-streams');
  // pg would hold the first query for ever.
  const { _connected, _connecting } = client as { _connected?: boolean; _connecting?: boolean };
  if (_connected === false && !_connecting)
    throw new TypeError('The `database` is a client that is not connected; await its connect() first');
  return async () => new ServerSession(client, streams, await takeTurn(client)).findTransaction();
}
