import { type Command, Option } from 'commander';
import { addReadingFlags, outputFlag } from '../flags.js';
import type * as actions from '../store/actions.js';

/** Loaded late: the other commands start sooner without it. */
function late(name: keyof typeof actions): (...args: unknown[]) => Promise<void> {
  return async (...args) => Reflect.apply((await import('../store/actions.js'))[name], undefined, args);
}

export function addStore(program: Command): void {
  const store = program.command('store').description('keep records in an append-only log, and find them by index');
  const command = (name: string, description: string): Command =>
    store.command(name).description(description).argument('<folder>', 'the store');
  const where = (): Option => new Option('--where <expression>', 'only the records that pass this RFC 9535 filter');

  addReadingFlags(command('append', 'add the records of all the files, or of none; makes the store if need be'))
    .argument('[files...]')
    .option('--path <path>', "where the records are in each document, such as '$.rows[*]'")
    .addOption(where())
    .option('--skip-bad', 'report each bad record on standard error, and go on')
    .option('--live', 'commit records as they arrive, for a pipe that does not end')
    .option('--input-format <format>', 'json, json5, jsonc, hjson, csv or tsv (default: by the extension, or json)')
    .option('--input-delimiter <character>', 'between the cells of CSV input (default: found from its first lines)')
    .action(late('append'));

  command('index', 'define an index, or drop one; with no flags, check and mend one')
    .argument('<name>')
    .option('--key <path>', "find records by the values at this JSONPath, such as '$.tags[*]'")
    .addOption(where())
    .addOption(new Option('--drop', 'remove the index').conflicts(['key', 'where']))
    .action(late('index'));

  command('lookup', 'print the records of an index, or of one of its keys')
    .argument('<index>')
    .argument('[key]', `as JSON, or else a plain string: 42 is a number, '"42"' and ada are strings`)
    .addOption(where())
    .addOption(outputFlag())
    .action(late('lookup'));

  command('scan', 'print the records, reading the whole log')
    .addOption(where())
    .addOption(outputFlag())
    .action(late('scan'));

  command('info', "show the store's size and its indexes").action(late('info'));
}
