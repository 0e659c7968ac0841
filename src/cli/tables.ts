// What the command `tables` does.
import type { Command } from 'commander';
import { file, JsonError } from '../index.js';
import { Framing } from '../native/splitter.js';
import { jsonInput } from '../tables/data.js';
import type { FormatOptions, WriteOptions } from '../tables/index.js';
import { tableSettings, WRITE_OPTIONS } from '../tables/settings.js';
import type { Feed } from '../tables/shredding.js';
import { writeFiles } from '../tables/write.js';
import { withOpen } from './content.js';
import { checkSelector, diagnose, headingOf } from './diagnostic.js';
import { describeError, ExitCode, errorCode, Failure, tell, wrongCall } from './failure.js';
import { nameFlags, type ReadingFlags } from './flags.js';
import { framingOfName } from './framing.js';
import { type Input, listInputs } from './input.js';
import { printable } from './printable.js';
import { clearProgress, progressBar } from './progress.js';
import { summaryOf } from './tables-summary.js';

export interface TablesFlags extends ReadingFlags, Omit<WriteOptions, keyof ReadingFlags>, FormatOptions {
  output: string;
  skipBad?: boolean;
  idFrom?: string[];
  inputFormat?: string;
  inputDelimiter?: string;
}

const HOW_TO_SPLIT = "if the records are inside it, pick them with --path, such as --path '$.rows[*]'";
const ABOUT_THE_DATA = /^JSONLANE_(TOO_MANY_|DUPLICATE_ID|FORMAT_LIMIT)/;

/** A shell makes a tab hard to type. */
const delimiterOf = (text: string | undefined): string | undefined => (text === '\\t' ? '\t' : text);

export function optionsOf(flags: TablesFlags): Record<string, unknown> {
  const { output, framing, skipBad, idFrom, inputFormat, inputDelimiter, ...rest } = flags;
  const { delimiter, quoting, lineEnding, bom, compression, ...options } = rest;
  return {
    ...options,
    ids: idFrom ? { fields: idFrom } : flags.ids,
    formatOptions: { delimiter: delimiterOf(delimiter), quoting, lineEnding, bom, compression },
    inputOptions: { format: inputFormat, delimiter: delimiterOf(inputDelimiter) },
  };
}

/** Rewrites the library's advice as flags. */
export function inFlags(message: string, command: Command): string {
  const plain = message
    .replace(/`inputOptions\.(\w)/g, (_, letter) => `\`input${letter.toUpperCase()}`)
    .replaceAll('`formatOptions.', '`')
    .replace(/`(\w+): '?(\w+)'?`/g, '`$1` $2');
  return nameFlags(plain, command);
}

function failureOf(error: unknown, output: string, command: Command): unknown {
  if (!(error instanceof Error) || error instanceof Failure) return error;
  const message = inFlags(error.message, command);
  if (ABOUT_THE_DATA.test(errorCode(error) ?? '')) return new Failure(ExitCode.badData, `jsonlane: ${message}`);
  return wrongCall('syscall' in error ? `cannot write ${output}: ${describeError(error)}` : message);
}

export function feedOf(inputs: Input[], flags: TablesFlags, command: Command): Feed {
  const readOne = (input: Input, read: Parameters<Feed>[0]): Promise<void> =>
    withOpen(input, async ({ fileSize, chunks }) => {
      const { name } = input;
      const framing = flags.framing ?? framingOfName(name);
      const report = (error: JsonError): void => tell(printable(`${headingOf(name, command, error)}; skipped`));
      const reading = { onError: flags.skipBad ? report : 'throw', onProgress: progressBar(name) };
      const settings = tableSettings({ ...optionsOf(flags), ...reading }, WRITE_OPTIONS);
      if (framing === 'lines') settings.framing = Framing.Lines;
      const json = jsonInput(fileSize === undefined ? chunks : file(name), settings);
      if (framing === 'single') json.settings.framing = Framing.Single;
      try {
        await read(json, inputs.length > 1 ? name : undefined);
      } catch (error) {
        if (!(error instanceof JsonError)) throw error;
        if (error.code !== 'SIZE_LIMIT' || flags.path) throw diagnose(name, command, error);
        throw new Failure(ExitCode.badData, `${headingOf(name, command, error)}; ${HOW_TO_SPLIT}`);
      }
    });
  return async (read) => {
    for (const input of inputs) await readOne(input, read);
  };
}

export async function runTables(files: string[], flags: TablesFlags, command: Command): Promise<void> {
  const { output } = flags;
  if (output === '' || output === '-') throw wrongCall('tables are written to files; give --output a folder or a name');
  try {
    const settings = checkSelector(() => tableSettings(optionsOf(flags), WRITE_OPTIONS));
    const feed = feedOf(listInputs(files), flags, command);
    let bar: ReturnType<typeof progressBar>;
    const report = await writeFiles({
      feed,
      inputs: files,
      output,
      settings,
      onWriting(progress) {
        bar ??= progressBar(`writing ${output}`);
        bar?.(progress);
      },
    });
    tell(summaryOf(report).join('\n'));
  } catch (error) {
    throw failureOf(error, output, command);
  } finally {
    clearProgress();
  }
}
