import { type Command, Option } from 'commander';
import { ARRAY_MODES } from '../../native/shredder.js';
import { FORMAT_NAMES } from '../../tables/settings.js';
import { addReadingFlags, wholeNumber } from '../flags.js';

export function addTables(program: Command): void {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices);
  addReadingFlags(program.command('tables'))
    .description('turn nested records into related tables, as CSV, Parquet, Excel and more')
    .argument('[files...]')
    .requiredOption('-o, --output <path>', 'a folder, or a file for xlsx, sql or a single table')
    .addOption(choice('--format <format>', "by default what the output's extension says, or csv", FORMAT_NAMES))
    .option('--name <name>', 'of the table of records (default: data)')
    .option('--path <path>', "where the records are in each document, such as '$.rows[*]'")
    .option('--where <expression>', 'take only the records that pass this RFC 9535 filter')
    .option('--skip-bad', 'report each bad record on standard error, and go on')
    .option('--separator <text>', 'joins keys into names (default: _)')
    .addOption(choice('--arrays <mode>', 'which become child tables (default: smart, those of objects)', ARRAY_MODES))
    .option('--flatten-depth <keys>', 'keep objects and arrays this far down as JSON text', wholeNumber)
    .addOption(choice('--ids <kind>', 'how rows get their ids (default: sequence)', ['sequence', 'random', 'hash']))
    .addOption(
      new Option('--id-from <field>', 'make ids from this key or JSON Pointer; may be repeated')
        .argParser((field, fields: string[] = []) => [...fields, field])
        .conflicts('ids'),
    )
    .option('--id-field <name>', 'of the id column (default: _id)')
    .option('--parent-field <name>', "of the column with the parent's id (default: _parent_id)")
    .option('--timestamp-field <name>', 'add a column with the time of this run')
    .option('--no-include-nulls', 'leave out columns of nothing but nulls, and nulls in JSON rows')
    .option('--stringify-values', 'make every column of the data text')
    .option('--no-escape-formulas', "do not put ' before CSV text that a spreadsheet would run")
    .option('--delimiter <character>', 'between the cells of CSV output')
    .option('--quoting <mode>', 'of CSV output: minimal (default), strings or all')
    .option('--line-ending <kind>', 'of CSV output: lf (default) or crlf')
    .option('--bom', 'start CSV output with a byte-order mark, as Excel needs for UTF-8')
    .option('--compression <method>', 'such as gzip, snappy or none; each format has its own list')
    .option('--input-format <format>', 'json, json5, jsonc, hjson, csv or tsv (default: by the extension, or json)')
    .option('--input-delimiter <character>', 'between the cells of CSV input (default: found from its first lines)')
    .action(async (files, flags, command) => {
      // Loaded late: the other commands start sooner without the formats.
      const { runTables } = await import('../tables.js');
      await runTables(files, flags, command);
    });
}
