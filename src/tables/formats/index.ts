// Chooses a format, by its name or by a file's.
import type { TableFormat } from '../options.js';
import { FORMAT_NAMES, type TableSettings } from '../settings.js';
import type { ShreddedTable } from '../shredded-table.js';
import { arrow } from './arrow.js';
import { avro } from './avro.js';
import type { Writer } from './format.js';
import { orc } from './orc/index.js';
import { parquet } from './parquet/index.js';
import { sql } from './sql/index.js';
import { prepareText, type TextFormat } from './text.js';
import { xlsx } from './xlsx/index.js';
import { xml } from './xml.js';

const OF_VECTORS = { parquet, arrow, avro, orc, xlsx, xml, sql };

const EXTENSIONS = new Map<string, TableFormat>([
  ...FORMAT_NAMES.map((name) => [name, name] as const),
  ['jsonl', 'ndjson'],
  ['feather', 'arrow'],
]);

export interface ChosenFormat {
  readonly name: TableFormat;
  readonly extension: string;
  readonly holdsAllTables: boolean;
  /** Whether the output is named as a file of this format might be. */
  readonly isFileName: boolean;
  readonly write: Writer<ShreddedTable>;
}

const isText = (name: TableFormat): name is TextFormat => !Object.hasOwn(OF_VECTORS, name);

/** Checks the format's options and loads what it needs. */
export async function chooseFormat(output: string, settings: TableSettings): Promise<ChosenFormat> {
  const [, extension = '', gz] = /[^/\\]\.([a-z]\w*?)(\.gz)?$/.exec(output.toLowerCase()) ?? [];
  const name = settings.format ?? EXTENSIONS.get(extension) ?? 'csv';
  const isKnown = EXTENSIONS.has(extension) || extension === 'txt';
  if (isText(name)) {
    const options = { ...settings.formatOptions };
    if (gz && isKnown) options.compression ??= 'gzip';
    return { name, holdsAllTables: false, isFileName: isKnown, ...prepareText(name, options, settings) };
  }
  if (gz && isKnown)
    throw new TypeError(`The output's name ends in .gz, but the ${name} format is not written as gzip`);
  const format = OF_VECTORS[name];
  const { holdsAllTables } = format;
  const isFileName = holdsAllTables ? extension !== '' : isKnown;
  const write = await format.prepare(settings.formatOptions);
  return { name, extension: format.extension, holdsAllTables, isFileName, write };
}
