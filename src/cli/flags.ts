import { type Command, InvalidArgumentError, Option } from 'commander';
import { isValid } from '../index.js';
import { wrongCall } from './failure.js';
import { FRAMINGS, type Framing } from './framing.js';

/** The values of the flags that {@link addReadingFlags} adds. Each is named as the library's option. */
export interface ReadingFlags {
  framing?: Framing;
  encoding?: string;
  strict?: boolean;
  maxDepth?: number;
}

/** Adds the flags that say how the text of a document is read. */
export function addReadingFlags(command: Command): Command {
  const framing = 'one document, one on each line (default for .ndjson and .jsonl), or many in any layout';
  return command
    .addOption(new Option('--framing <kind>', framing).choices(FRAMINGS))
    .option('--encoding <label>', 'the encoding of input that is not UTF-8, such as windows-1252')
    .option('--strict', 'allow only UTF-8, with no byte-order mark and no lone surrogates')
    .option('--max-depth <levels>', 'the deepest nesting to allow (default: 1024)', wholeNumber)
    .hook('preAction', checkReadingFlags);
}

/** The flags that the library takes as they are. */
export function textOptions(command: Command): Omit<ReadingFlags, 'framing'> {
  const { encoding, strict, maxDepth } = command.opts<ReadingFlags>();
  return { encoding, strict, maxDepth };
}

export function outputFlag(): Option {
  return new Option('-o, --output <file>', 'write to this file, which may be an input, once all has gone well');
}

/** Parses a flag's value. */
export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** Rewrites a library message so that each option it names in backticks becomes the flag of `command` for it. */
export function nameFlags(message: string, command: Command): string {
  return message.replace(/the `(\w+)` option|`(\w+)`/gi, (mention, inPhrase, alone) => {
    return command.options.find((flag) => flag.attributeName() === (inPhrase ?? alone))?.long ?? mention;
  });
}

/** Lets the library judge the values on a tiny document, so that a bad one is refused before any input is read. */
function checkReadingFlags(command: Command): void {
  try {
    isValid(Buffer.from('0'), textOptions(command));
  } catch (error) {
    throw error instanceof TypeError ? wrongCall(nameFlags(error.message, command)) : error;
  }
}
