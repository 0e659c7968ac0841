import type { Command } from 'commander';
import { diagnosing } from './diagnostic.js';
import type { ReadingFlags } from './flags.js';
import { listInputs } from './input.js';
import { withOutput } from './output.js';

export interface RewriteFlags extends ReadingFlags {
  output?: string;
}

/** Writes `transform` of each of the command's inputs, and a line feed, to its output. Stops at the first bad one. */
export async function rewriteInputs(command: Command, transform: (bytes: Buffer) => Uint8Array): Promise<void> {
  const inputs = listInputs(command.args);
  await withOutput(command.opts<RewriteFlags>().output, async (write) => {
    for (const input of inputs) {
      const bytes = await input.read();
      await write(diagnosing(input.name, command, () => transform(bytes)));
      await write('\n');
    }
  });
}
