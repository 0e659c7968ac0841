import { type Command, InvalidArgumentError } from 'commander';
import { prettify } from '../../index.js';
import { addReadingFlags, outputFlag } from '../flags.js';
import { type RewriteFlags, rewriteInputs } from '../rewrite.js';

interface PrettyFlags extends RewriteFlags {
  indent?: number | string;
}

export function addPretty(program: Command): void {
  addReadingFlags(program.command('pretty'))
    .description('lay out as JSON.stringify does, changing white space only')
    .argument('[files...]')
    .option('--indent <width>', 'spaces for each level, from 0 to 10, or "tab" (default: 2)', parseIndent)
    .addOption(outputFlag())
    .action(run);
}

function parseIndent(text: string): number | string {
  if (text === 'tab') return '\t';
  if (/^(\d|10)$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 10, or "tab".');
}

function run(_files: string[], { output: _, ...options }: PrettyFlags, command: Command): Promise<void> {
  return rewriteInputs(command, (bytes) => prettify(bytes, options));
}
