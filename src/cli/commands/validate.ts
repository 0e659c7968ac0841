import { type Command, Option } from 'commander';
import { type ParseOptions, validate } from '../../index.js';
import { checkStream } from '../../stream/text-stream.js';
import { withContent } from '../content.js';
import { reportingFailure } from '../failure.js';
import { addReadingFlags, type ReadingFlags } from '../flags.js';
import { framingOfName } from '../framing.js';
import { listInputs } from '../input.js';

type ValidateFlags = ReadingFlags & Pick<ParseOptions, 'duplicateKeys' | 'protoKeys' | 'bigInts'>;

export function addValidate(program: Command): void {
  addReadingFlags(program.command('validate'))
    .description('check that each file is JSON, and show the first fault in each that is not')
    .argument('[files...]')
    .addOption(policy('--duplicate-keys', 'refuse an object that repeats a key'))
    .addOption(policy('--proto-keys', 'refuse __proto__, and constructor holding prototype'))
    .addOption(policy('--big-ints', 'refuse an integer outside ±(2^53 - 1)'))
    .action(run);
}

/** Of the library's values for these options, only `error` changes what is valid. */
function policy(flag: string, description: string): Option {
  return new Option(`${flag} <policy>`, description).choices(['error']);
}

async function run(files: string[], { framing, ...rules }: ValidateFlags, command: Command): Promise<void> {
  for (const input of listInputs(files)) {
    // Never guessed from the content: a second document may be the very fault that is looked for.
    await reportingFailure(() =>
      withContent(
        input,
        framing ?? framingOfName(input.name) ?? 'single',
        command,
        async ({ whole, source, options }) =>
          whole ? validate(whole, rules) : checkStream(source, { ...options, ...rules }),
      ),
    );
  }
}
