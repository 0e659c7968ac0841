// Finds the record that the database refuses. The server tells no row for most faults, and tells the rest in its own
// language, so the rows are tried again by halves. The good halves stay, which makes it one more pass in all.
import { isServerError, type ServerError, type Session } from './connection/session.js';
import { detailOf, type Origin, reasonOf, rowError } from './errors.js';
import { literal, relation } from './sql.js';

/** Bad data, a violated constraint, a row or an index entry too large, a view's check, and a trigger's objection. */
const ABOUT_A_ROW = /^(21|22|23|27|44|54|P0)/;

/** Rows, numbered from 0, on their way into a table. */
export interface Attempt {
  readonly table: string;
  readonly rows: number;
  /** Stores the rows in `[from, to)`. */
  store(from: number, to: number): Promise<unknown>;
  /** The constraints of a new table, which are quicker to add after the rows. */
  constrain?: (() => Promise<unknown>) | undefined;
  /** The columns that are filled: each one's name in the statement, and for the user. */
  readonly columns: readonly (readonly [sent: string, shown: string])[];
  originOf(row: number): Promise<Origin>;
}

async function columnsOf(session: Session, error: ServerError, { columns }: Attempt): Promise<string[]> {
  if (error.column) return [error.column];
  if (error.constraint && error.table) {
    const [table, name] = [relation(error.table), literal(error.constraint)];
    const rows = await session.ask(
      `SELECT attname::text FROM pg_attribute WHERE attrelid = ${table} AND attnum IN (
         SELECT unnest(conkey) FROM pg_constraint WHERE conrelid = attrelid AND conname = ${name} UNION
         SELECT unnest(indkey) FROM pg_index JOIN pg_class ON oid = indexrelid WHERE indrelid = attrelid AND relname = ${name}
       ) ORDER BY attnum`,
    );
    return rows.flat();
  }
  // In any language: COPY table, line 2, column name: "value"
  const context = /COPY .*?, \S+ \d+, \S+ (.*)/s.exec(error.where ?? '')?.[1] ?? '';
  const found = columns.filter(([sent]) => context.startsWith(sent) && /^ ?:/.test(context.slice(sent.length)));
  return found.slice(0, 1).map(([, shown]) => shown);
}

/** Gives the server's objection to a row, after undoing the step. Any other failure is thrown. */
export async function objectionTo(session: Session, step: () => Promise<unknown>): Promise<ServerError | undefined> {
  await session.run('SAVEPOINT jsonlane_rows');
  try {
    await step();
  } catch (error) {
    if (!isServerError(error) || !ABOUT_A_ROW.test(error.code)) throw error;
    await session.run('ROLLBACK TO jsonlane_rows; RELEASE jsonlane_rows');
    return error;
  }
  await session.run('RELEASE jsonlane_rows');
  return undefined;
}

/** Stores all the rows, or throws an error that names the first bad one. */
export async function storeOrBlame(session: Session, attempt: Attempt): Promise<void> {
  const { table, rows, store, constrain } = attempt;
  const storeAll = async (): Promise<void> => {
    if (rows > 0) await store(0, rows);
    await constrain?.();
  };
  if (session.isDry) return storeAll();
  const first = await objectionTo(session, storeAll);
  if (!first) return;

  await constrain?.();
  let [from, to] = [0, rows];
  while (to - from > 1) {
    const middle = Math.floor((from + to) / 2);
    if (await objectionTo(session, () => store(from, middle))) to = middle;
    else from = middle;
  }
  const error = rows > 0 && (await objectionTo(session, () => store(from, to)));
  if (!error) throw first;
  const culprit = { ...(await attempt.originOf(from)), table, columns: await columnsOf(session, error, attempt) };
  const code = error.code.startsWith('22') ? 'JSONLANE_BAD_VALUE' : 'JSONLANE_CONSTRAINT';
  throw Object.assign(rowError(code, reasonOf(error), culprit, { detail: detailOf(error) }), { sqlState: error.code });
}
