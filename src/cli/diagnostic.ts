// Shows the library's errors as a compiler would, and in the command's own terms.
import type { Command } from 'commander';
import { JsonError } from '../index.js';
import { ExitCode, Failure } from './failure.js';
import { nameFlags } from './flags.js';

const MAX_POINTER_LENGTH = 80;

/** Advice that only a program could follow, and what takes its place. */
const REWORDINGS: [RegExp, string][] = [
  [/parseMany and parseStream read several/, 'use --framing lines for NDJSON, or --framing auto for any layout'],
  [/`framing: '(\w+)'`/, '--framing $1'],
  [/`collisions: '(\w+)'`/g, '--collisions $1'],
  [/the (\d+) bytes that `maxBytes` allows/, 'the limit of $1 bytes'],
  [/the `where` option/, 'the expression'],
  [/`inputOptions\.(\w+)`/, '--input-$1'],
];

/** Runs `work` on the input called `name`, and turns a `JsonError` into a failure. */
export function diagnosing<T>(name: string, command: Command, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof JsonError ? diagnose(name, command, error) : error;
  }
}

export function diagnose(name: string, command: Command, error: JsonError, ...advice: string[]): Failure {
  return new Failure(ExitCode.badData, headingOf(name, command, error), ...excerptOf(error), ...advice);
}

/** The place and the cause, on one line that is not printable yet. */
export function headingOf(name: string, command: Command, error: JsonError): string {
  const place = error.pointer ? ` (at ${shorten(error.pointer)})` : '';
  return `${name}:${error.line}:${error.column}: ${nameFlags(causeOf(error), command)}${place}`;
}

/** Runs `compile` on a pointer, a path or a filter, so that a bad one is refused before any input is read. */
export function checkSelector<T>(compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw new Failure(ExitCode.wrongCall, `jsonlane: ${causeOf(error)}`, ...excerptOf(error));
  }
}

function excerptOf({ code, excerpt }: JsonError): string[] {
  return code === 'EMPTY' || !excerpt ? [] : excerpt.split('\n').map((line) => `  ${line}`);
}

function causeOf({ code, reason, record }: JsonError): string {
  // The library goes on to advise how to parse such a number, which is no help to someone who asked to refuse it.
  if (code === 'UNSAFE_INTEGER') return reason.split(';')[0];
  // If the very first line is not one document, the input is probably not NDJSON, whatever its name says.
  if (record === 0 && /^The line ends|on its line$/.test(reason)) {
    return `${reason}; --framing auto reads documents that are not one to a line`;
  }
  return REWORDINGS.reduce((text, [advice, replacement]) => text.replace(advice, replacement), reason);
}

function shorten(pointer: string): string {
  const half = MAX_POINTER_LENGTH / 2;
  return pointer.length <= MAX_POINTER_LENGTH ? pointer : `${pointer.slice(0, half)}…${pointer.slice(-half)}`;
}
