// What the command `load` does.
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { file, JsonError } from '../index.js';
import { readConfig } from '../postgres/config/read.js';
import { databaseOf, loadConfigured } from '../postgres/configured/load.js';
import { Script } from '../postgres/connection/script.js';
import { environmentNamesDatabase, refuseOption, targetOf } from '../postgres/connection/target.js';
import { loadInferred } from '../postgres/inferred/load.js';
import { tableSettings, WRITE_OPTIONS } from '../tables/settings.js';
import { checkSelector, diagnose } from './diagnostic.js';
import { describeError, ExitCode, errorCode, Failure, OutputClosed, tell, wrongCall } from './failure.js';
import { listInputs } from './input.js';
import { type Outcome, summaryOf } from './load-summary.js';
import { withOutput } from './output.js';
import { printableLines } from './printable.js';
import { clearProgress, progressBar } from './progress.js';
import { feedOf, inFlags } from './record-feed.js';
import { optionsOf, type TablesFlags } from './tables.js';

interface LoadFlags extends TablesFlags {
  database?: string;
  config?: string;
  truncate?: boolean;
  relations: boolean;
  dryRun?: boolean;
  ifExists?: 'error' | 'append' | 'replace';
}

const DEFAULT_FOLDER = 'jsonlane-db';
const WITH_A_CONFIG = ['database', 'config', 'truncate', 'relations', 'dryRun'];
const ABOUT_THE_DATA =
  /^JSONLANE_(NO_RECORDS|TOO_MANY_|DUPLICATE_ID|BAD_VALUE|BAD_COMPRESSION|CONSTRAINT|MISSING_REFERENCE)/;

/** A bare word is refused: psql would take it for a database's name, and a slip should make no folder. */
function databaseOfFlag(text: string): unknown {
  if (/^postgres(ql)?:\/\/|^\s*\w+\s*=|^\$\{/i.test(text)) return text;
  if (/^(\.\.?|[a-z]:)?[\\/]/i.test(text) || (existsSync(text) && statSync(text).isDirectory()))
    return { embedded: text };
  throw wrongCall('--database must be a connection string such as postgres://user@host/name, or a folder such as ./db');
}

/** As a file that is not there it would be quoted, and with it any password. */
function needNoAddress(path: string): void {
  if (!/^[a-z][a-z\d+]+:\/\/|\bpassword\s*=/i.test(path) || existsSync(path)) return;
  throw wrongCall(
    /^https?:/i.test(path)
      ? "a URL is no file: pipe its content in, or make it one of a config's dataSources"
      : 'a connection string is no file: give it after --database',
  );
}

function chooseDatabase(
  flag: string | undefined,
  configured?: unknown,
): { database: unknown; folder: string | undefined } {
  const isNamed = configured !== undefined || environmentNamesDatabase();
  const database = flag === undefined ? (isNamed ? undefined : { embedded: DEFAULT_FOLDER }) : databaseOfFlag(flag);
  const { embedded } = (database ?? configured ?? {}) as { embedded?: string };
  return { database, folder: embedded && resolve(embedded) };
}

async function byConfig(path: string, files: string[], flags: LoadFlags, command: Command): Promise<Outcome> {
  if (files.length > 0) throw wrongCall('with --config, the files to read are its dataSources');
  const isStray = (name: string): boolean =>
    !WITH_A_CONFIG.includes(name) && command.getOptionValueSource(name) === 'cli';
  const stray = command.options.find((flag) => isStray(flag.attributeName()));
  if (stray) throw wrongCall(`${stray.long} does not combine with --config`);
  const config = await readConfig(file(path));
  const { database, folder } = chooseDatabase(flags.database, databaseOf(config));
  const { truncate, relations, dryRun } = flags;
  return { ...(await loadConfigured(config, { database, truncate, relations, dryRun })), folder };
}

async function byShape(files: string[], flags: LoadFlags, command: Command): Promise<Outcome> {
  const { database: flag, truncate, relations, dryRun, ifExists = 'error', ...shaping } = flags;
  if (truncate && flags.ifExists) throw wrongCall('--truncate does not combine with --if-exists');
  const settings = checkSelector(() => tableSettings(optionsOf(shaping), WRITE_OPTIONS));
  const inputs = listInputs(files);
  const { database, folder } = chooseDatabase(flag);
  const script = dryRun ? new Script() : undefined;
  let bar: ReturnType<typeof progressBar>;
  const report = await loadInferred({
    feed: feedOf(inputs, shaping, command, (reading) =>
      tableSettings({ ...optionsOf(shaping), ...reading }, WRITE_OPTIONS),
    ),
    source: inputs[0].name,
    target: script ?? targetOf(database, refuseOption),
    settings,
    ifExists: truncate ? 'truncate' : ifExists,
    hasForeignKeys: relations,
    onSending(progress) {
      bar ??= progressBar('loading');
      bar?.(progress);
    },
  });
  return { ...report, folder, sql: script?.text };
}

function failureOf(error: unknown, flags: LoadFlags, command: Command): unknown {
  if (!(error instanceof Error) || error instanceof Failure || error instanceof OutputClosed) return error;
  const { file, source, path, detail } = error as { file?: string; source?: string; path?: string; detail?: string };
  if (error instanceof JsonError) return diagnose(file ?? source ?? '', command, error);
  if ('syscall' in error && path) return wrongCall(`cannot read ${path}: ${describeError(error)}`);
  // What a config's error has in backticks is a key of the config, and no option.
  const message = flags.config === undefined ? inFlags(error.message, command) : error.message;
  const exitCode =
    source !== undefined || ABOUT_THE_DATA.test(errorCode(error) ?? '') ? ExitCode.badData : ExitCode.wrongCall;
  return new Failure(exitCode, `jsonlane: ${message}`, ...(detail ? [`  ${detail}`] : []));
}

export async function runLoadCommand(files: string[], flags: LoadFlags, command: Command): Promise<void> {
  try {
    const { config } = flags;
    for (const path of [config ?? [], files].flat()) needNoAddress(path);
    const outcome = await (config === undefined
      ? byShape(files, flags, command)
      : byConfig(config, files, flags, command));
    const { sql } = outcome;
    if (sql !== undefined) await withOutput(undefined, (write) => write(printableLines(sql)));
    tell(summaryOf(outcome).join('\n'));
  } catch (error) {
    throw failureOf(error, flags, command);
  } finally {
    clearProgress();
  }
}
