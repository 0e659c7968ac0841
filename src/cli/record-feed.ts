// Reads a command's inputs as the data of tables: JSON in any layout, or another format.
import type { Command } from 'commander';
import { file, JsonError, type StreamOptions } from '../index.js';
import { Framing } from '../native/splitter.js';
import { jsonInput } from '../tables/data.js';
import type { TableSettings } from '../tables/settings.js';
import type { Feed } from '../tables/shredding.js';
import { withOpen } from './content.js';
import { diagnose, headingOf } from './diagnostic.js';
import { ExitCode, Failure, tell } from './failure.js';
import { nameFlags, type ReadingFlags } from './flags.js';
import { framingOfName } from './framing.js';
import type { Input } from './input.js';
import { printable } from './printable.js';
import { progressBar } from './progress.js';

export interface FeedFlags extends ReadingFlags {
  path?: string | undefined;
  skipBad?: boolean;
  inputFormat?: string;
  inputDelimiter?: string;
}

const HOW_TO_SPLIT = "if the records are inside it, pick them with --path, such as --path '$.rows[*]'";
const HOW_TO_CONVERT = 'If it is JSON5, JSONC, Hjson, CSV or TSV, say so with --input-format.';
const NOT_JSON = /^(Comments are|Single quotes|Trailing comma before|Unquoted key|Unexpected unquoted text)/;

/** A shell makes a tab hard to type. */
export const delimiterOf = (text: string | undefined): string | undefined => (text === '\\t' ? '\t' : text);

/** Rewrites the library's advice as flags. */
export function inFlags(message: string, command: Command): string {
  const plain = message
    .replace(/`inputOptions\.(\w)/g, (_, letter) => `\`input${letter.toUpperCase()}`)
    .replaceAll('`formatOptions.', '`')
    .replace(/`(\w+): '?(\w+)'?`/g, '`$1` $2');
  return nameFlags(plain, command);
}

export function feedOf(
  inputs: Input[],
  flags: FeedFlags,
  command: Command,
  settingsOf: (reading: StreamOptions) => TableSettings,
): Feed {
  const readOne = (input: Input, read: Parameters<Feed>[0]): Promise<void> =>
    withOpen(input, async ({ fileSize, chunks }) => {
      const { name } = input;
      const framing = flags.framing ?? framingOfName(name);
      const report = (error: JsonError): void => tell(printable(`${headingOf(name, command, error)}; skipped`));
      const settings = settingsOf({ onError: flags.skipBad ? report : 'throw', onProgress: progressBar(name) });
      if (framing === 'lines') settings.framing = Framing.Lines;
      const json = jsonInput(fileSize === undefined ? chunks : file(name), settings);
      if (framing === 'single') json.settings.framing = Framing.Single;
      try {
        await read(json, inputs.length > 1 ? name : undefined);
      } catch (error) {
        if (!(error instanceof JsonError)) throw error;
        if (!json.converted && !error.record && NOT_JSON.test(error.reason))
          throw diagnose(name, command, error, HOW_TO_CONVERT);
        if (error.code !== 'SIZE_LIMIT' || flags.path) throw diagnose(name, command, error);
        throw new Failure(ExitCode.badData, `${headingOf(name, command, error)}; ${HOW_TO_SPLIT}`);
      }
    });
  return async (read) => {
    for (const input of inputs) await readOne(input, read);
  };
}
