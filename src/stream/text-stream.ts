// Checks and lays out text of any size, for the command. None of this is public.
import { Framing, Product } from '../native/splitter.js';
import type { StreamOptions } from './options.js';
import { Pump } from './pump.js';
import { Records } from './record-stream.js';
import { type StreamSettings, streamSettings } from './settings.js';
import type { Source } from './source.js';

/** Of the options, those that refuse text apply; so do `framing`, `signal` and `onProgress`. */
export interface TextStreamOptions extends StreamOptions {
  /** Exactly one document, whatever `framing` says. */
  isSingle?: boolean;
}

function settingsFor({ isSingle, ...options }: TextStreamOptions, product?: Product): StreamSettings {
  const settings = streamSettings(options);
  settings.product = product ?? settings.product;
  if (isSingle) settings.framing = Framing.Single;
  return settings;
}

/** Rejects with the first fault. Nothing is held but the key or number being read. */
export async function checkStream(source: Source, options: TextStreamOptions): Promise<void> {
  await new Pump(source, settingsFor(options, Product.Nothing)).next();
}

/** Each document, with this indent or else no white space, and a line feed. A string is held whole, but nothing larger. */
export function printStream(source: Source, indent: string, options: TextStreamOptions): AsyncIterable<Buffer> {
  const settings = settingsFor(options, Product.Printed);
  settings.indent = indent;
  return new Records(new Pump(source, settings), settings.signal);
}

/** `parseStream`, which can also insist on one document. */
export function recordStream<T>(source: Source, options: TextStreamOptions): Records<T> {
  const settings = settingsFor(options);
  return new Records(new Pump(source, settings), settings.signal);
}
