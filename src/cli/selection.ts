// What `get` and `query` share: they pick nodes from each input, and print one a line.
import type { Command } from 'commander';
import { JsonError, type JsonNode, minify, parseLazy } from '../index.js';
import { diagnosing } from './diagnostic.js';
import { ExitCode, Failure } from './failure.js';
import { addReadingFlags, outputFlag, type ReadingFlags } from './flags.js';
import { listInputs } from './input.js';
import { withOutput } from './output.js';
import { printable, printableText } from './printable.js';

interface SelectionFlags extends ReadingFlags {
  output?: string;
  raw?: boolean;
  paths?: boolean;
}

/** Picks nodes from the document of the input called `name`. */
export type Select = (root: JsonNode, name: string) => JsonNode[];

/** Lines are gathered until they are this long, and then written at once. */
const BATCH_LENGTH = 2 ** 16;

export function addSelectionFlags(command: Command): Command {
  return addReadingFlags(command)
    .option('-r, --raw', 'print a string as its text, without quotes and escapes')
    .addOption(outputFlag());
}

/** Tries a pointer or a path on a tiny document, so that a bad one is refused before any input is read. */
export function checkSelector(use: (root: JsonNode) => unknown): void {
  try {
    use(parseLazy('0'));
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    const excerpt = error.excerpt.split('\n').map((line) => `  ${line}`);
    throw new Failure(ExitCode.wrongCall, `jsonlane: ${error.reason}`, ...excerpt);
  }
}

/** Stops at the first bad input. */
export async function printSelected(files: string[], command: Command, select: Select): Promise<void> {
  const { output, raw = false, paths = false, ...options } = command.opts<SelectionFlags>();
  const inputs = listInputs(files);
  await withOutput(output, async (write) => {
    for (const input of inputs) {
      const bytes = await input.read();
      const nodes = diagnosing(input.name, command, () => select(parseLazy(bytes, options), input.name));
      let batch = '';
      for (const node of nodes) {
        if (paths) batch += `${printable(node.path)}\t`;
        batch += `${diagnosing(input.name, command, () => format(node, raw))}\n`;
        if (batch.length < BATCH_LENGTH) continue;
        await write(batch);
        batch = '';
      }
      await write(batch);
    }
  });
}

function format(node: JsonNode, raw: boolean): string {
  if (raw && node.type === 'string') return printableText(node.value<string>());
  const isContainer = node.type === 'array' || node.type === 'object';
  // Minified JSON has controls only inside its strings, where an escape means the same.
  return printable(isContainer ? minify(node.raw(), { validate: false }) : node.raw());
}
