import type { Command } from 'commander';
import { minify } from '../../index.js';
import { addReadingFlags, outputFlag } from '../flags.js';
import { type RewriteFlags, rewriteInputs } from '../rewrite.js';

export function addMinify(program: Command): void {
  addReadingFlags(program.command('minify'))
    .description('remove white space, which leaves each file on one line')
    .argument('[files...]')
    .addOption(outputFlag())
    .action(run);
}

function run(_files: string[], { output: _, ...options }: RewriteFlags, command: Command): Promise<void> {
  return rewriteInputs(command, (bytes) => minify(bytes, options));
}
