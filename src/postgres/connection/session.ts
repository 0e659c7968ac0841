/** Rows, whole ones in each chunk. A chunk's memory may be used again once the next is asked for. */
export type CopyData = AsyncIterable<Buffer>;

export type CopyFormat = 'csv' | 'binary';

/** What a COPY has before its rows, and after them. */
export const FRAMES: Readonly<Record<CopyFormat, readonly [head: Buffer[], tail: Buffer[]]>> = {
  csv: [[], []],
  binary: [[Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1')], [Buffer.of(0xff, 0xff)]],
};

/** One connection, to a server, to PGlite or to nothing. It does one thing at a time. */
export interface Session {
  /** Whether there is no database, and the statements are only written down. */
  readonly isDry?: boolean;
  /** Whether the user has a transaction open on it, which is theirs to end. */
  readonly isInTransaction: boolean;
  /** Runs statements, and gives the number of rows that the last one took or made. */
  run(sql: string): Promise<number>;
  /** Runs a query whose columns are all of the type `text`. */
  ask(sql: string): Promise<string[][]>;
  /** `target` is a table and its columns, quoted. */
  copy(target: string, data: CopyData, format?: CopyFormat): Promise<void>;
  /** Never rejects. */
  close(): Promise<void>;
}

/** The fields of an ErrorResponse, as both drivers give them. */
export interface ServerError extends Error {
  readonly code: string;
  readonly severity: string;
  readonly detail?: string | undefined;
  readonly where?: string | undefined;
  readonly table?: string | undefined;
  readonly column?: string | undefined;
  readonly constraint?: string | undefined;
}

export function isServerError(error: unknown): error is ServerError {
  return error instanceof Error && 'severity' in error && /^\w{5}$/.test((error as ServerError).code);
}

const turns = new Map<unknown, Promise<void>>();

/** Waits until the earlier loads on a client or a folder have ended. The result ends this one's turn. */
export async function takeTurn(subject: unknown): Promise<() => void> {
  const earlier = turns.get(subject);
  let end = (): void => {};
  const turn = new Promise<void>((resolve) => {
    end = resolve;
  });
  turns.set(subject, turn);
  await earlier;
  return () => {
    if (turns.get(subject) === turn) turns.delete(subject);
    end();
  };
}
