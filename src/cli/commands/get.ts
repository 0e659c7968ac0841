import type { Command } from 'commander';
import { checkSelector } from '../diagnostic.js';
import { addSelectionFlags, printSelected } from '../selection.js';
import { pointerSelector } from '../selector.js';

export function addGet(program: Command): void {
  addSelectionFlags(program.command('get'))
    .description('print the value at a JSON Pointer')
    .argument('<pointer>', 'an RFC 6901 pointer, such as /users/0/name')
    .argument('[files...]')
    .action(run);
}

function run(pointer: string, files: string[], _flags: unknown, command: Command): Promise<void> {
  const selector = checkSelector(() => pointerSelector(pointer));
  return printSelected(files, command, selector, `no value at ${pointer}`);
}
