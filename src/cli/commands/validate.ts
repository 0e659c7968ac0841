import { type Command, Option } from 'commander';
import { type ParseOptions, validate } from '../../index.js';
import { diagnosing } from '../diagnostic.js';
import { reportingFailure } from '../failure.js';
import { addReadingFlags, type ReadingFlags } from '../flags.js';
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

async function run(files: string[], flags: ValidateFlags, command: Command): Promise<void> {
  for (const input of listInputs(files)) {
    await reportingFailure(async () => {
      const bytes = await input.read();
      diagnosing(input.name, command, () => validate(bytes, flags));
    });
  }
}
