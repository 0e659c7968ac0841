import type { Command } from 'commander';
import { addReadingFlags, outputFlag } from '../flags.js';
import { rewriteInputs } from '../rewrite.js';

export function addMinify(program: Command): void {
  addReadingFlags(program.command('minify'))
    .description('remove white space, which leaves each document on one line')
    .argument('[files...]')
    .addOption(outputFlag())
    .action(run);
}

function run(_files: string[], _flags: unknown, command: Command): Promise<void> {
  return rewriteInputs(command, '');
}
