import type { Command } from 'commander';
import { JsonError } from '../index.js';
import { ExitCode, Failure } from './failure.js';
import { nameFlags } from './flags.js';

const MAX_POINTER_LENGTH = 80;

/** Runs `work` on the input called `name`, and turns a `JsonError` into a failure laid out as a compiler's. */
export function diagnosing<T>(name: string, command: Command, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const place = error.pointer ? ` (at ${shorten(error.pointer)})` : '';
    const heading = `${name}:${error.line}:${error.column}: ${causeOf(error, command)}${place}`;
    const excerpt = error.code === 'EMPTY' || !error.excerpt ? [] : error.excerpt.split('\n');
    throw new Failure(ExitCode.badData, heading, ...excerpt.map((line) => `  ${line}`));
  }
}

function causeOf(error: JsonError, command: Command): string {
  // The library goes on to advise how to parse such a number, which is no help to someone who asked to refuse it.
  if (error.code === 'UNSAFE_INTEGER') return error.reason.split(';')[0];
  return nameFlags(error.reason, command);
}

function shorten(pointer: string): string {
  const half = MAX_POINTER_LENGTH / 2;
  return pointer.length <= MAX_POINTER_LENGTH ? pointer : `${pointer.slice(0, half)}…${pointer.slice(-half)}`;
}
