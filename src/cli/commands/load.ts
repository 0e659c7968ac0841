import { type Command, Option } from 'commander';
import { addReadingFlags } from '../flags.js';

/** The flags of `tables` that say what the records are, and how they become tables. */
const SHAPING =
  /^--(name|path|where|skip-bad|separator|arrays|flatten-depth|ids|id-from|\w+-field|no-include-nulls|stringify-values|input-\w+)$/;

export function addLoad(program: Command): void {
  const ifExists = new Option('--if-exists <deed>', 'what to do about tables that are there (default: error)');
  const load = program
    .command('load')
    .description('load records into PostgreSQL, as the tables that they make or as a config says')
    .argument('[files...]')
    .option(
      '--database <url>',
      'a connection string, or a ./folder for an embedded database (default: the config, the PG* variables, ./jsonlane-db)',
    )
    .option('--config <file>', 'says what to read, and which tables to fill')
    .option('--truncate', 'empty the tables first')
    .option('--no-relations', "leave out the config's relationships, or without one the foreign keys")
    .option('--dry-run', 'print the SQL, and connect to nothing')
    .addOption(ifExists.choices(['error', 'append', 'replace']));
  const tables = program.commands.find((command) => command.name() === 'tables');
  for (const flag of tables?.options ?? []) if (SHAPING.test(flag.long ?? '')) load.addOption(flag);
  addReadingFlags(load).action(async (files, flags, command) => {
    // Loaded late: the other commands start sooner without it.
    const { runLoadCommand } = await import('../load.js');
    await runLoadCommand(files, flags, command);
  });
}
