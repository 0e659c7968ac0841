import type { Command } from 'commander';
import { badData } from '../failure.js';
import { addSelectionFlags, checkSelector, printSelected } from '../selection.js';

export function addGet(program: Command): void {
  addSelectionFlags(program.command('get'))
    .description('print the value at a JSON Pointer')
    .argument('<pointer>', 'an RFC 6901 pointer, such as /users/0/name')
    .argument('[files...]')
    .action(run);
}

function run(pointer: string, files: string[], _flags: unknown, command: Command): Promise<void> {
  checkSelector((root) => root.at(pointer));
  return printSelected(files, command, (root, name) => {
    const node = root.at(pointer);
    if (node === undefined) throw badData(name, `no value at ${pointer}`);
    return [node];
  });
}
