import { getSystemErrorMap } from 'node:util';
import { printable, printableLines } from './printable.js';
import { clearProgress } from './progress.js';

/** `wrongCall` covers all that is not the data's fault: a bad flag, a missing file, a full disk. */
export const ExitCode = { badData: 1, wrongCall: 2 } as const;
export type ExitCode = (typeof ExitCode)[keyof typeof ExitCode];

/** A failure that is ready to show. Each line is made printable, so it may quote anything. */
export class Failure extends Error {
  constructor(
    readonly exitCode: ExitCode,
    ...lines: string[]
  ) {
    super(lines.map(printable).join('\n'));
  }
}

/** Whoever read our output has gone, as `head` does. It ends the command, and is not a failure. */
export class OutputClosed extends Error {}

export function wrongCall(message: string): Failure {
  return new Failure(ExitCode.wrongCall, `jsonlane: ${message}`);
}

/** A fault of the file `name` as a whole, with no position. */
export function badData(name: string, message: string): Failure {
  return new Failure(ExitCode.badData, `${name}: ${message}`);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** An error in plain words. For a system call that is "permission denied", without Node's code and path. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message;
}

/** Prints a message, which must be printable already, to standard error. */
export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`${message}\n`);
}

/** Prints `error` to standard error and raises the exit code to match. The highest code reported wins. */
export function reportFailure(error: unknown): void {
  if (error instanceof OutputClosed) return;
  const expected = error instanceof Failure;
  tell(expected ? error.message : `jsonlane: ${printableLines(describeError(error))}`);
  process.exitCode = Math.max(Number(process.exitCode ?? 0), expected ? error.exitCode : ExitCode.wrongCall);
}

/** Runs `work`. A {@link Failure} is reported instead of thrown, so that the caller goes on to its next file. */
export async function reportingFailure(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    reportFailure(error);
  }
}
