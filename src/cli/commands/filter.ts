import type { Command } from 'commander';
import { JsonError, type JsonNode, minify, parseMany } from '../../index.js';
import { recordStream, type TextStreamOptions } from '../../stream/text-stream.js';
import { type Content, withContent } from '../content.js';
import { checkSelector, headingOf } from '../diagnostic.js';
import { ExitCode, Failure, tell } from '../failure.js';
import { addReadingFlags, outputFlag, type ReadingFlags } from '../flags.js';
import { framingOfName } from '../framing.js';
import { listInputs } from '../input.js';
import { type Write, withOutput } from '../output.js';
import { printable, printableJson } from '../printable.js';

interface FilterFlags extends ReadingFlags {
  path?: string;
  skipBad?: boolean;
  output?: string;
}

const HOW_TO_SPLIT = "if the records are the items of an array, pick them with --path, such as --path '$[*]'";

export function addFilter(program: Command): void {
  addReadingFlags(program.command('filter'))
    .description('print the records that pass a test, as written, one a line')
    .argument('<expression>', `an RFC 9535 filter, such as "@.level == 'error' && @.ms > 500"`)
    .argument('[files...]')
    .option('--path <path>', "where the records are in each document, such as '$.rows[*]'")
    .option('--skip-bad', 'report each bad record on standard error, and go on')
    .addOption(outputFlag())
    .action(run);
}

async function run(where: string, files: string[], flags: FilterFlags, command: Command): Promise<void> {
  const { path, skipBad, output, framing } = flags;
  checkSelector(() => parseMany('', { where, path }));
  const inputs = listInputs(files);
  await withOutput(output, async (write) => {
    for (const input of inputs) {
      const { name } = input;
      const report = (error: JsonError): void => tell(printable(`${headingOf(name, command, error)}; skipped`));
      const test: TextStreamOptions = { where, path, onError: skipBad ? report : 'throw' };
      await withContent(input, framing ?? framingOfName(name) ?? 'auto', command, (content) =>
        printMatches(name, content, test, write).catch((error) => {
          if (!(error instanceof JsonError) || error.code !== 'SIZE_LIMIT' || path) throw error;
          throw new Failure(ExitCode.badData, `${headingOf(name, command, error)}; ${HOW_TO_SPLIT}`);
        }),
      );
    }
  });
}

async function printMatches(name: string, content: Content, test: TextStreamOptions, write: Write): Promise<void> {
  let records = 0;
  let hasMatch = false;
  const matches = recordStream<JsonNode>(content.source, {
    ...content.options,
    ...test,
    lazy: true,
    onProgress(progress) {
      records = progress.records;
      content.options.onProgress?.(progress);
    },
  });
  for await (const batch of matches.batches()) {
    hasMatch = true;
    await write(printableJson(batch.map(toLine).join('')));
  }
  if (process.stderr.isTTY && records === 1 && !hasMatch && !test.path) {
    tell(printable(`${name}: its one record does not match; ${HOW_TO_SPLIT}`));
  }
}

function toLine(record: JsonNode): string {
  const text = record.raw();
  return `${text.includes('\n') || text.includes('\r') ? minify(text, { validate: false }) : text}\n`;
}
