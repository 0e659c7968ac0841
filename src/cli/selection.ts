// What `get` and `query` share: they apply a selector to each document of each input.
import type { Command } from 'commander';
import { type Envelope, JsonError, type JsonNode, parseAsync, parseLazy } from '../index.js';
import { printStream, recordStream } from '../stream/text-stream.js';
import { type Content, MAX_WHOLE_BYTES, withContent } from './content.js';
import { descend, HOW_TO_STREAM } from './descent.js';
import { badData } from './failure.js';
import { addReadingFlags, outputFlag, type ReadingFlags, textOptions } from './flags.js';
import { framingOfName } from './framing.js';
import { listInputs } from './input.js';
import { withOutput } from './output.js';
import { type ResultFlags, Results } from './results.js';
import type { Selector } from './selector.js';

interface SelectionFlags extends ReadingFlags, ResultFlags {
  output?: string;
}

interface Job {
  readonly name: string;
  readonly command: Command;
  readonly selector: Selector;
  readonly results: Results;
  readonly ifNone: string | undefined;
}

export function addSelectionFlags(command: Command): Command {
  return addReadingFlags(command)
    .option('-r, --raw', 'print a string as its text, without quotes and escapes')
    .addOption(outputFlag());
}

/** Stops at the first bad document. With `ifNone`, one that gives no result is bad, and this is the message. */
export async function printSelected(
  files: string[],
  command: Command,
  selector: Selector,
  ifNone?: string,
): Promise<void> {
  const flags = command.opts<SelectionFlags>();
  const inputs = listInputs(files);
  await withOutput(flags.output, async (write) => {
    for (const input of inputs) {
      const job = { name: input.name, command, selector, results: new Results(write, flags), ifNone };
      await withContent(input, flags.framing ?? framingOfName(input.name), command, (content) =>
        (content.options.isSingle ? inDocument : inRecords)(content, job).finally(() => job.results.flush()),
      );
    }
  });
}

async function inRecords({ source, options }: Content, { name, selector, results, ifNone }: Job): Promise<void> {
  const records = recordStream<Envelope<JsonNode>>(source, { ...options, lazy: true, envelope: true });
  for await (const batch of records.batches()) {
    for (const { value, line } of batch) {
      const nodes = selector.select(value, 0);
      if (nodes.length > 0) await results.add(nodes);
      else if (ifNone) throw badData(`${name}:${line}`, ifNone);
    }
    await results.flush();
  }
}

async function inDocument({ whole, source, options }: Content, job: Job): Promise<void> {
  const { name, command, selector, results, ifNone } = job;
  const reading = textOptions(command);
  if (whole) {
    await results.add(selector.select(parseLazy(whole, reading), 0));
  } else if (selector.steps.length > 0 || selector.isAllSteps) {
    const descent = { name, selector, results, limit: MAX_WHOLE_BYTES, maxDepth: reading.maxDepth };
    await descend(printStream(source, '', options), descent);
  } else {
    const root = await parseAsync(source, { ...reading, lazy: true }).catch((error) => {
      if (!(error instanceof JsonError) || error.code !== 'SIZE_LIMIT') throw error;
      throw badData(name, `too large: the path needs the whole document in memory, where 4 GiB fit; ${HOW_TO_STREAM}`);
    });
    await results.add(selector.select(root, 0));
  }
  if (ifNone && results.count === 0) throw badData(name, ifNone);
}
