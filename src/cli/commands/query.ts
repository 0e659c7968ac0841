import type { Command } from 'commander';
import { checkSelector } from '../diagnostic.js';
import { addSelectionFlags, printSelected } from '../selection.js';
import { pathSelector } from '../selector.js';

export function addQuery(program: Command): void {
  addSelectionFlags(program.command('query'))
    .description('print each value that a JSONPath selects, one a line')
    .argument('<path>', "an RFC 9535 path, such as '$.users[?@.age > 30].name'")
    .argument('[files...]')
    .option('--paths', 'put the normalized path of each value, and a tab, before it')
    .action(run);
}

function run(path: string, files: string[], _flags: unknown, command: Command): Promise<void> {
  const selector = checkSelector(() => pathSelector(path));
  return printSelected(files, command, selector);
}
