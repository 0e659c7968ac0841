// Input that is not JSON, as a stream of JSON text.
import { failure } from '../../errors/failure.js';
import { shortened } from '../../errors/printable.js';
import { badOption, oneOf } from '../../parse/settings.js';
import { FileSource } from '../../stream/file.js';
import { CsvConverter } from './csv.js';
import { RelaxedConverter } from './relaxed.js';
import { type Converter, type InputSettings, SourceText } from './source-text.js';

/** @internal */
export type { InputSettings };

/**
 * How to read input that is not JSON.
 *
 * @example
 * const inputOptions: InputOptions = { format: 'csv', delimiter: ';' };
 */
export interface InputOptions {
  /** By default what the extension of a `file()` says, and otherwise `'json'`. */
  format?: 'json' | 'json5' | 'jsonc' | 'hjson' | 'csv' | 'tsv' | undefined;
  /** What separates cells. By default it is found from the first lines. */
  delimiter?: string | undefined;
}

/**
 * @internal A source of JSON text that can be read once. Read it as UTF-8 with `framing: 'auto'`, whatever the user's
 * options say. Each value stands on the line that it has in the user's file. A fault of the user's text rejects with a
 * `JsonError` that is placed there already, and that must be passed on as it is.
 */
export interface ConvertedInput extends AsyncIterable<Uint8Array> {
  /** The bad rows that `onError` has let pass so far. They are not in the JSON text. */
  readonly skipped: number;
  /** For progress, as a `ByteReader` counts them. */
  readonly bytesRead: number;
  readonly totalBytes: number | undefined;
}

const FORMATS = ['json', 'json5', 'jsonc', 'hjson', 'csv', 'tsv'] as const;
type InputFormat = (typeof FORMATS)[number];

function formatOfName(source: unknown): InputFormat {
  const extension = source instanceof FileSource ? /\.(\w+?)(?:\.gz|\.zst)?$/.exec(source.path.toLowerCase())?.[1] : '';
  return FORMATS.find((format) => format === extension) ?? 'json';
}

function checked(source: unknown, options: unknown = {}): { format: InputFormat; delimiter: string | undefined } {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw badOption('inputOptions', 'an object such as { format, delimiter }', options);
  }
  const other = Object.keys(options).find((name) => name !== 'format' && name !== 'delimiter');
  if (other !== undefined) {
    throw new TypeError(`Unknown option \`inputOptions.${shortened(other, 40)}\`. The options are: format, delimiter`);
  }
  const { format: given, delimiter } = options as InputOptions;
  const format = given === undefined ? formatOfName(source) : oneOf('inputOptions.format', given, FORMATS);
  if (delimiter === undefined || format === 'csv' || format === 'tsv') {
    if (delimiter === undefined || (typeof delimiter === 'string' && /^[^"\r\n]$/.test(delimiter))) {
      return { format, delimiter };
    }
    throw badOption('inputOptions.delimiter', 'one character, other than a quote or a line break', delimiter);
  }
  throw new TypeError(
    `\`inputOptions.delimiter\` is for CSV and TSV, but the input is read as ${format}. Set \`inputOptions.format\``,
  );
}

class Conversion implements ConvertedInput {
  constructor(
    private readonly source: SourceText,
    private readonly converter: Converter,
  ) {}

  get skipped(): number {
    return this.converter.skipped;
  }

  get bytesRead(): number {
    return this.source.reader.bytesRead;
  }

  get totalBytes(): number | undefined {
    return this.source.reader.totalBytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const { source, converter } = this;
    try {
      while (!source.isLast) {
        await source.readMore();
        for (const json of converter.convert()) if (json !== '') yield Buffer.from(json);
      }
    } finally {
      await source.reader.close();
    }
  }
}

/** @internal Checks `inputOptions`, and gives undefined if the source is JSON. Nothing is opened until the first read. */
export function convertInput(
  source: unknown,
  inputOptions: unknown,
  settings: InputSettings,
): ConvertedInput | undefined {
  const { format, delimiter } = checked(source, inputOptions);
  if (format === 'json') return undefined;
  if (source instanceof FileSource && source.range) {
    throw failure('JSONLANE_BAD_RANGE', `A range needs lines of JSON, but ${source.path} is read as ${format}`);
  }
  const text = new SourceText(source, settings);
  const isTable = format === 'csv' || format === 'tsv';
  return new Conversion(
    text,
    isTable ? new CsvConverter(text, format, delimiter, settings) : new RelaxedConverter(text, format === 'hjson'),
  );
}
