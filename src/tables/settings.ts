// Checks the options of tables.
import { tokensOf } from '../document/pointer.js';
import { shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import { ARRAY_MODES, DEEPEST, type ShredderSettings, WideIntegers } from '../native/shredder.js';
import {
  badOption,
  type OptionReaders,
  oneOf,
  optionReaders,
  readOptions,
  trueOrFalse,
  wholeNumber,
} from '../parse/settings.js';
import { STREAM_OPTIONS, StreamSettings, text } from '../stream/settings.js';
import type { TableFormat } from './options.js';

export const INDEX_FIELD = '_index';

export const FORMAT_NAMES: readonly TableFormat[] = [
  'csv',
  'tsv',
  'json',
  'ndjson',
  'parquet',
  'arrow',
  'avro',
  'orc',
  'xlsx',
  'xml',
  'sql',
];

export class TableSettings extends StreamSettings implements ShredderSettings {
  name = 'data';
  separator = '_';
  arrays: ShredderSettings['arrays'] = 'smart';
  ids: ShredderSettings['ids'] = 'sequence';
  idFields: string[][] = [];
  idField = '_id';
  parentField = '_parent_id';
  timestampField: string | undefined = undefined;
  includeNulls = true;
  stringifyValues = false;
  flattenDepth = DEEPEST;
  wideIntegers = WideIntegers.Exact;
  hasPath = false;
  inputOptions: unknown = undefined;
  format: TableFormat | undefined = undefined;
  formatOptions: Readonly<Record<string, unknown>> = {};
  escapeFormulas = true;
}

function someText(name: string, value: unknown): string {
  if (value === '') throw badOption(name, 'a string that is not empty', value);
  return text(name, value);
}

function idFieldsOf(ids: object): string[][] {
  const other = Object.keys(ids).find((key) => key !== 'fields');
  if (other !== undefined) throw new TypeError(`Unknown option \`ids.${shortened(other, 40)}\`. There is only: fields`);
  const { fields } = ids as { fields?: unknown };
  if (!Array.isArray(fields) || fields.length === 0 || [...fields].some((field) => typeof field !== 'string'))
    throw badOption('ids.fields', 'a list of one or more keys or JSON Pointers', fields);
  return fields.map((field: string) => (field[0] === '/' ? tokensOf(field).map(({ name }) => name) : [field]));
}

const readAsStream: (settings: TableSettings, value: unknown, name: string) => void = (settings, value, name) =>
  STREAM_OPTIONS.get(name)?.(settings, value, name);

export const TABLE_OPTIONS = optionReaders<TableSettings>(
  {
    name(settings, value, name) {
      settings.name = someText(name, value);
    },
    separator(settings, value, name) {
      settings.separator = text(name, value);
    },
    arrays(settings, value, name) {
      settings.arrays = oneOf(name, value, ARRAY_MODES);
    },
    ids(settings, value, name) {
      if (value === 'sequence' || value === 'random' || value === 'hash') settings.ids = value;
      else if (kindOf(value) !== 'an object')
        throw badOption(name, "'sequence', 'random', 'hash' or { fields }", value);
      else [settings.ids, settings.idFields] = ['fields', idFieldsOf(value as object)];
    },
    idField(settings, value, name) {
      settings.idField = someText(name, value);
    },
    parentField(settings, value, name) {
      settings.parentField = someText(name, value);
    },
    timestampField(settings, value, name) {
      settings.timestampField = someText(name, value);
    },
    includeNulls(settings, value, name) {
      settings.includeNulls = trueOrFalse(name, value);
    },
    stringifyValues(settings, value, name) {
      settings.stringifyValues = trueOrFalse(name, value);
    },
    flattenDepth(settings, value, name) {
      settings.flattenDepth = wholeNumber(name, value, DEEPEST);
    },
    inputOptions(settings, value) {
      settings.inputOptions = value;
    },
    path(settings, value, name) {
      readAsStream(settings, value, name);
      settings.hasPath = true;
    },
    bigInts(settings, value, name) {
      readAsStream(settings, value, name);
      if (value === 'double') settings.wideIntegers = WideIntegers.Double;
      if (value === 'string') settings.wideIntegers = WideIntegers.Text;
    },
  },
  new Map([...STREAM_OPTIONS].filter(([name]) => name !== 'lazy' && name !== 'envelope')),
);

export const WRITE_OPTIONS = optionReaders<TableSettings>(
  {
    format(settings, value, name) {
      settings.format = oneOf(name, value, FORMAT_NAMES);
    },
    formatOptions(settings, value, name) {
      if (kindOf(value) !== 'an object') throw badOption(name, 'an object', value);
      settings.formatOptions = { ...(value as object) };
    },
    escapeFormulas(settings, value, name) {
      settings.escapeFormulas = trueOrFalse(name, value);
    },
  },
  TABLE_OPTIONS,
);

export function tableSettings(options: unknown, readers: OptionReaders<TableSettings>): TableSettings {
  if (typeof options === 'string') throw new TypeError('The options must be an object, but they are a string');
  const settings = readOptions(options, readers, new TableSettings());
  const own = [settings.idField, settings.parentField, settings.timestampField, INDEX_FIELD];
  if (new Set(own).size < own.length)
    throw new TypeError(`\`idField\`, \`parentField\`, \`timestampField\` and '${INDEX_FIELD}' must all differ`);
  return settings;
}
