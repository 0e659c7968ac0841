import { Command, CommanderError } from 'commander';
import { addBench } from './commands/bench.js';
import { addFilter } from './commands/filter.js';
import { addGet } from './commands/get.js';
import { addInfo } from './commands/info.js';
import { addLoad } from './commands/load.js';
import { addMinify } from './commands/minify.js';
import { addPretty } from './commands/pretty.js';
import { addQuery } from './commands/query.js';
import { addReshape } from './commands/reshape.js';
import { addStore } from './commands/store.js';
import { addTables } from './commands/tables.js';
import { addValidate } from './commands/validate.js';
import { ExitCode } from './failure.js';
import { printableLines } from './printable.js';
import { version } from './version.js';

const COMMANDS: ((program: Command) => void)[] = [
  addValidate,
  addMinify,
  addPretty,
  addGet,
  addQuery,
  addFilter,
  addReshape,
  addTables,
  addLoad,
  addStore,
  addBench,
  addInfo,
];

/** A connection string may follow a misspelt flag. */
const withoutPasswords = (text: string): string =>
  text.replace(/(:\/\/[^\s:/]*:).*@/s, '$1***@').replace(/(\bpassword\s*=).*'/s, "$1***'");

/** Runs the command that `argv`, laid out as `process.argv`, names. */
export async function runProgram(argv: string[]): Promise<void> {
  const program = new Command('jsonlane')
    .description(
      'Check, reformat and query JSON with a SIMD engine. Commands read their files, or else standard input.',
    )
    .version(version)
    .addHelpText('after', '\nExit status: 0 on success, 1 for bad data, 2 for a wrong call.')
    .configureOutput({
      // Commander quotes the arguments it rejects, and one may be a file name from a glob.
      outputError: (text, write) => write(printableLines(withoutPasswords(text).replace(/^error:/, 'jsonlane:'))),
    })
    .exitOverride();
  for (const add of COMMANDS) add(program);

  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) process.exitCode = ExitCode.wrongCall;
  }
}
