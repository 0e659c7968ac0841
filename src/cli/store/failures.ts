// Turns what goes wrong with a store into the command's failures.
import type { Command } from 'commander';
import { JsonError } from '../../index.js';
import { describeError, ExitCode, errorCode, Failure, OutputClosed, wrongCall } from '../failure.js';
import { clearProgress } from '../progress.js';
import { inFlags } from '../record-feed.js';

export function failureOf(error: unknown, folder: string, command: Command): unknown {
  if (!(error instanceof Error) || error instanceof Failure || error instanceof OutputClosed) return error;
  if ('syscall' in error) return wrongCall(`cannot use ${folder}: ${describeError(error)}`);
  if (errorCode(error) === 'JSONLANE_STORE_LOCKED') return wrongCall(`${folder} has a writer already`);
  const isBadData = error instanceof JsonError || errorCode(error) === 'JSONLANE_STORE_DAMAGED';
  return isBadData
    ? new Failure(ExitCode.badData, `jsonlane: ${error.message}`)
    : wrongCall(inFlags(error.message.replace('`key`', 'key'), command));
}

export async function inStore(folder: string, command: Command, work: () => Promise<void>): Promise<void> {
  if (folder === '') throw wrongCall("the store's name is empty");
  try {
    await work();
  } catch (error) {
    throw failureOf(error, folder, command);
  } finally {
    clearProgress();
  }
}
