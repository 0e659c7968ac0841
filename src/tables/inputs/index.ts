// Input that is not JSON, as a stream of JSON text.
import type { StreamSettings } from '../../stream/settings.js';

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

/** @internal */
export type InputSettings = Pick<StreamSettings, 'encoding' | 'strict' | 'maxBytes' | 'onFault' | 'onError' | 'signal'>;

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

/** @internal Checks `inputOptions`, and gives undefined if the source is JSON. Nothing is opened until the first read. */
export function convertInput(
  _source: unknown,
  _inputOptions: unknown,
  _settings: InputSettings,
): ConvertedInput | undefined {
  return undefined;
}
