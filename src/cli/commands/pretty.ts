import { type Command, InvalidArgumentError } from 'commander';
import { addReadingFlags, outputFlag } from '../flags.js';
import { rewriteInputs } from '../rewrite.js';

interface PrettyFlags {
  indent?: string;
}

export function addPretty(program: Command): void {
  addReadingFlags(program.command('pretty'))
    .description('lay out as JSON.stringify does, changing white space only')
    .argument('[files...]')
    .option('--indent <width>', 'spaces for each level, from 0 to 10, or "tab" (default: 2)', parseIndent)
    .addOption(outputFlag())
    .action(run);
}

function parseIndent(text: string): string {
  if (text === 'tab') return '\t';
  if (/^(\d|10)$/.test(text)) return ' '.repeat(Number(text));
  throw new InvalidArgumentError('It must be a number from 0 to 10, or "tab".');
}

function run(_files: string[], { indent = '  ' }: PrettyFlags, command: Command): Promise<void> {
  return rewriteInputs(command, indent);
}
