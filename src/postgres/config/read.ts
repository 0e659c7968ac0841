// Gets a config from wherever it is.
import { dirname, resolve } from 'node:path';
import { failure } from '../../errors/failure.js';
import { JsonError } from '../../errors/json-error.js';
import { printable } from '../../errors/printable.js';
import { kindOf } from '../../input/bytes.js';
import { FileSource } from '../../stream/file.js';
import { parseAsync } from '../../stream/parse-stream.js';
import { convertInput } from '../../tables/inputs/index.js';
import { TableSettings } from '../../tables/settings.js';
import { checkConfig } from './check.js';
import type { LoadConfig } from './types.js';

const MOST_BYTES = 16 << 20;

export interface ConfigInPlace {
  readonly config: LoadConfig;
  /** What its paths are relative to. */
  readonly folder: string;
}

async function parseFile(source: FileSource): Promise<unknown> {
  try {
    const text = convertInput(source, undefined, new TableSettings()) ?? source;
    return await parseAsync(text, { duplicateKeys: 'error', maxBytes: MOST_BYTES });
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    // Not the JsonError itself: its excerpt may show a password.
    const { line, column, message } = error;
    const fault = failure('JSONLANE_BAD_CONFIG', `Cannot read the config ${printable(source.path)}: ${message}`);
    throw Object.assign(fault, { key: '', line, column });
  }
}

export async function readConfig(given: unknown): Promise<ConfigInPlace> {
  if (given instanceof FileSource)
    return { config: checkConfig(await parseFile(given)), folder: resolve(dirname(given.path)) };
  if (kindOf(given) === 'an object') return { config: checkConfig(given), folder: resolve() };
  const hint = typeof given === 'string' || given instanceof URL ? '; for a path, pass file(path)' : '';
  throw new TypeError(`The config must be an object or a file(), but it is ${kindOf(given)}${hint}`);
}
