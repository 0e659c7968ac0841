import { type Command, InvalidArgumentError, Option } from 'commander';
import { type JsonError, parseMany } from '../../index.js';
import { reshapeDocument } from '../../reshape/document.js';
import type { Replacement, ReshapeMode, ReshapeOptions } from '../../reshape/options.js';
import { documentJob, modeOf, streamJob } from '../../reshape/settings.js';
import { reshapeRecords } from '../../reshape/stream.js';
import { withContent } from '../content.js';
import { checkSelector, headingOf } from '../diagnostic.js';
import { tell, wrongCall } from '../failure.js';
import { addReadingFlags, nameFlags, outputFlag, type ReadingFlags, wholeNumber } from '../flags.js';
import { framingOfName } from '../framing.js';
import { listInputs } from '../input.js';
import { printable } from '../printable.js';
import { withJsonOutput } from '../rewrite.js';

interface ReshapeFlags extends ReadingFlags, Omit<ReshapeOptions, keyof ReadingFlags | 'convertTypes'> {
  convertTypes?: boolean;
  convertOnly?: Record<string, true>;
  decimal?: '.' | ',';
  path?: string;
  skipBad?: boolean;
  output?: string;
}

const DESCRIPTIONS: Record<ReshapeMode, string> = {
  flatten: 'turn nesting into keys such as "user.tags.0"',
  unflatten: 'turn keys such as "user.tags.0" into nesting',
  clean: 'rename keys, convert strings and remove empty values, and keep the nesting',
};
const KINDS = ['dates', 'nulls', 'booleans', 'numbers'];

export function addReshape(program: Command): void {
  for (const [mode, description] of Object.entries(DESCRIPTIONS)) {
    const command = addReadingFlags(program.command(mode)).description(description).argument('[files...]');
    if (mode !== 'clean') {
      command
        .option('--separator <text>', 'between the parts of a flat key (default: ".")')
        .option('--no-escape-keys', 'join and split keys as they are, which may not round-trip');
    }
    if (mode === 'unflatten') {
      command.option('--max-array-index <index>', 'the limit for arrays with gaps (default: 100000)', wholeNumber);
    }
    command
      .option('--replace-keys <rule>', 'OLD=NEW, or /REGEXP/FLAGS=NEW; may be repeated', addReplacement)
      .option('--lowercase-keys', 'put keys in lower case')
      .option('--replace-values <rule>', 'as --replace-keys, for strings', addReplacement)
      .option('--convert-types', 'turn strings into the dates, nulls, booleans and numbers that they spell')
      .option('--convert-only <kinds>', `the same, for some of ${KINDS.join(',')}`, parseKinds)
      .addOption(new Option('--decimal <mark>', 'the decimal mark of the numbers to convert').choices(['.', ',']))
      .option('--remove-nulls', 'remove null')
      .option('--remove-empty-strings', 'remove ""')
      .option('--remove-empty-objects', 'remove {}, also where removal leaves one')
      .option('--remove-empty-arrays', 'remove [], also where removal leaves one')
      .addOption(new Option('--collisions <policy>', 'when two keys become one').choices(['error', 'collect', 'last']))
      .option('--path <path>', "where the records are in each document, such as '$[*]'")
      .option('--skip-bad', 'report each bad record on standard error, and go on')
      .option('--threads <count>', 'how many threads share the records (default: the cores, up to 4)', wholeNumber)
      .addOption(outputFlag())
      .action(run);
  }
}

function addReplacement(rule: string, earlier: Replacement[] = []): Replacement[] {
  const [, source, flags, replacement] = /^\/((?:\\.|[^\\])+?)\/([dgimsuvy]*)=(.*)$/s.exec(rule) ?? [];
  if (source !== undefined) {
    try {
      return [...earlier, [new RegExp(source, flags), replacement]];
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message}.`);
    }
  }
  const at = rule.indexOf('=', 1);
  if (at < 0) throw new InvalidArgumentError('It must be OLD=NEW, or /REGEXP/FLAGS=NEW.');
  return [...earlier, [rule.slice(0, at), rule.slice(at + 1)]];
}

function parseKinds(text: string): Record<string, true> {
  const kinds = text.split(',');
  if (kinds.every((kind) => KINDS.includes(kind))) return Object.fromEntries(kinds.map((kind) => [kind, true]));
  throw new InvalidArgumentError(`It must be some of ${KINDS.join(',')}.`);
}

async function run(files: string[], flags: ReshapeFlags, command: Command): Promise<void> {
  const { framing, path, skipBad, output, convertTypes, convertOnly, decimal, ...rest } = flags;
  const converts = convertTypes || convertOnly;
  if (decimal && !converts) throw wrongCall('--decimal needs --convert-types or --convert-only');
  const options: ReshapeOptions = { ...rest, convertTypes: converts && { ...convertOnly, decimal } };
  const mode = modeOf(command.name());
  checkSelector(() => parseMany('', { path }));
  const job = checked(command, () => documentJob(mode, options));
  const inputs = listInputs(files);
  await withJsonOutput(output, async (put) => {
    for (const input of inputs) {
      const { name } = input;
      const report = (error: JsonError): void => tell(printable(`${headingOf(name, command, error)}; skipped`));
      await withContent(input, framing ?? framingOfName(name), command, async (content) => {
        if (content.whole && path === undefined && !skipBad) {
          await put(reshapeDocument(content.whole, job) as Buffer);
          return put(Buffer.from('\n'));
        }
        const { isSingle, ...reading } = content.options;
        const all = { ...options, ...reading, path, onError: skipBad ? report : 'throw' };
        for await (const lines of reshapeRecords(content.source, streamJob(mode, all), isSingle)) await put(lines);
      });
    }
  });
}

/** Lets the library judge the flags' values before any input is read. */
function checked<T>(command: Command, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof TypeError ? wrongCall(nameFlags(error.message, command)) : error;
  }
}
