// Writes the tables of some records to files.
import { dirname, join } from 'node:path';
import type { Progress } from '../stream/options.js';
import { fileNames } from './file-names.js';
import { badOutput, FileSet, statsOf } from './file-set.js';
import type { Changes } from './formats/format.js';
import { type ChosenFormat, chooseFormat } from './formats/index.js';
import type { Rename } from './layout.js';
import type { TableFormat, WriteReport } from './options.js';
import type { TableSettings } from './settings.js';
import type { ShreddedTable } from './shredded-table.js';
import { type Feed, type Shredded, withTables } from './shredding.js';

export interface WriteJob {
  readonly feed: Feed;
  /** The paths of the inputs that are files. */
  readonly inputs: readonly string[];
  readonly output: string;
  readonly settings: TableSettings;
  /** How far the writing has come, which begins when the input has ended. */
  readonly onWriting?: ((progress: Progress) => void) | undefined;
}

export interface FullReport extends WriteReport {
  format: TableFormat;
  /** Of the escaped cells, those that had a lone surrogate. */
  broken: number;
  renames: Rename[];
}

/** The file of each table. */
function pathsOf(tables: readonly ShreddedTable[], output: string, isFileName: boolean, format: ChosenFormat) {
  if (isFileName && (format.holdsAllTables || tables.length === 1)) return tables.map(() => output);
  if (statsOf(output)?.isDirectory() === false)
    throw badOutput(output, `it is a file, and ${tables.length} tables need a folder`);
  const names = fileNames(
    tables.map(({ name }) => name),
    format.extension,
  );
  return names.map((name) => join(output, format.holdsAllTables ? names[0] : name));
}

async function writeAll(job: WriteJob, shredded: Shredded, paths: string[], format: ChosenFormat, files: FileSet) {
  const { tables, skipped } = shredded;
  const keepsSurrogates = format.name === 'json' || format.name === 'ndjson';
  const broken = keepsSurrogates ? 0 : tables.reduce((sum, { brokenCells }) => sum + brokenCells, 0);
  const report: FullReport = {
    tables: tables.map(({ name, rows, columns }, at) => ({ name, file: paths[at], rows, columns: columns.length })),
    skipped,
    escaped: broken,
    format: format.name,
    broken,
    renames: [...shredded.renames],
  };
  const changes: Changes = {
    escaped(cells) {
      report.escaped += cells;
    },
    renamed: ({ name }, from, to) => void report.renames.push({ table: from === name ? undefined : name, from, to }),
  };

  for (const path of paths) files.check(path);
  for (const [at, group] of (format.holdsAllTables ? [tables] : tables.map((table) => [table])).entries()) {
    await files.add(paths[at], (file) => {
      const write = (bytes: Uint8Array): Promise<void> => {
        job.onWriting?.({ ...shredded.progress(), records: tables[0].rows });
        return file.write(bytes);
      };
      return format.write(group, { write }, changes);
    });
  }
  return report;
}

export async function writeFiles(job: WriteJob): Promise<FullReport> {
  const { output, settings } = job;
  const format = await chooseFormat(output, settings);
  const isFileName = format.isFileName && !statsOf(output)?.isDirectory();
  const files = new FileSet(job.inputs);
  try {
    // What can be known to fail does so before the input is read.
    files.useFolder(isFileName ? dirname(output) : output);
    if (isFileName) files.check(output);
    const report = await withTables(job.feed, settings, (shredded) => {
      const paths = pathsOf(shredded.tables, output, isFileName, format);
      files.useFolder(dirname(paths[0]));
      return writeAll(job, shredded, paths, format, files);
    });
    await files.publish(settings.signal);
    return report;
  } catch (error) {
    await files.abandon();
    throw error;
  }
}
