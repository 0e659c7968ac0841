// What the command `tables` does.
import type { Command } from 'commander';
import type { FormatOptions, WriteOptions, WriteReport } from '../tables/index.js';
import { type TableSettings, tableSettings, WRITE_OPTIONS } from '../tables/settings.js';
import { writeFiles } from '../tables/write.js';
import { checkSelector } from './diagnostic.js';
import { describeError, ExitCode, errorCode, Failure, tell, wrongCall } from './failure.js';
import type { ReadingFlags } from './flags.js';
import { listInputs } from './input.js';
import { clearProgress, progressBar } from './progress.js';
import { delimiterOf, feedOf, inFlags } from './record-feed.js';
import { summaryOf } from './tables-summary.js';

export interface TablesFlags extends ReadingFlags, Omit<WriteOptions, keyof ReadingFlags>, FormatOptions {
  output: string;
  skipBad?: boolean;
  idFrom?: string[];
  inputFormat?: string;
  inputDelimiter?: string;
}

const ABOUT_THE_DATA = /^JSONLANE_(TOO_MANY_|DUPLICATE_ID|FORMAT_LIMIT)/;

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

function failureOf(error: unknown, output: string, command: Command): unknown {
  if (!(error instanceof Error) || error instanceof Failure) return error;
  const message = inFlags(error.message, command);
  if (ABOUT_THE_DATA.test(errorCode(error) ?? '')) return new Failure(ExitCode.badData, `jsonlane: ${message}`);
  return wrongCall('syscall' in error ? `cannot write ${output}: ${describeError(error)}` : message);
}

function holdsOnlyArrays({ tables }: WriteReport, { name, separator, timestampField }: TableSettings): boolean {
  return tables[0].columns === (timestampField ? 2 : 1) && tables[1]?.name === `${name}${separator}value`;
}

export async function runTables(files: string[], flags: TablesFlags, command: Command): Promise<void> {
  const { output } = flags;
  if (output === '' || output === '-') throw wrongCall('tables are written to files; give --output a folder or a name');
  try {
    const settings = checkSelector(() => tableSettings(optionsOf(flags), WRITE_OPTIONS));
    const feed = feedOf(listInputs(files), flags, command, (reading) =>
      tableSettings({ ...optionsOf(flags), ...reading }, WRITE_OPTIONS),
    );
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
    if (holdsOnlyArrays(report, settings)) {
      const advice = flags.path ? 'add [*] to --path' : "pass --path '$[*]'";
      tell(`Each record was an array. To make its items the records, ${advice}.`);
    }
  } catch (error) {
    throw failureOf(error, output, command);
  } finally {
    clearProgress();
  }
}
