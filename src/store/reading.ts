// Builds the records of a scan or a look-up, under the options of streams.
import { hide, JsonError } from '../errors/json-error.js';
import { Framing, OnFault } from '../native/splitter.js';
import { badOption, optionReaders, readOptions } from '../parse/settings.js';
import type { Envelope, RecordStream } from '../stream/options.js';
import { Pump } from '../stream/pump.js';
import { Records } from '../stream/record-stream.js';
import { chooseProduct, STREAM_OPTIONS } from '../stream/settings.js';
import { LogSettings } from './log-batches.js';
import type { LogSource } from './sources.js';

export class ReadSettings extends LogSettings {
  key: unknown = undefined;
}

const LOOKUP_OPTIONS = optionReaders<ReadSettings>(
  {
    key(settings, value) {
      settings.key = value;
    },
  },
  STREAM_OPTIONS,
);

export function readSettings(options: unknown, takesKey: boolean): ReadSettings {
  if (options !== undefined && Object(options) !== options) {
    throw new TypeError(`The options must be an object, such as ${takesKey ? '{ key }' : '{ where }'}`);
  }
  const settings = readOptions(options, takesKey ? LOOKUP_OPTIONS : STREAM_OPTIONS, new ReadSettings());
  if (settings.encoding !== 'utf-8') throw badOption('encoding', "'utf-8', as the log is", settings.encoding);
  settings.framing = Framing.Lines;
  chooseProduct(settings);
  return settings;
}

/** Every line was valid when it was appended. Any other fault comes of the reader's options. */
function isDamage({ code, reason }: JsonError): boolean {
  return /^(EMPTY|UNEXPECTED_|TRAILING_|INVALID_)/.test(code) && !reason.includes('`strict` option');
}

/** Does with a bad record what `onError` says. */
export function refusalOf({ onFault, onError }: ReadSettings): (error: JsonError, text: string) => void {
  return (error, text) => {
    if (onFault === OnFault.Skip) return;
    if (!onError) throw error;
    onError(error, text);
  };
}

/** Offsets, lines and the numbers of records are those of the whole log. The settings are used up. */
export function readLog(source: LogSource, settings: ReadSettings): RecordStream<unknown> {
  const { onProgress, hasEnvelope } = settings;
  const refuse = refusalOf(settings);
  const hasPath = settings.path.length > 0;
  const numberOf = (line: number, count: number | undefined) => (hasPath ? count : line - 1);
  let isClosed = false;

  settings.onFault = OnFault.Report;
  settings.onError = (error, text) => {
    const place = source.place(error.offset, error.line);
    if (isDamage(error)) throw source.log.damagedAt(place.offset, error.reason);
    const { code, reason, column, pointer, excerpt, issues, record } = error;
    const placed = new JsonError(code, reason, { ...place, column, pointer, excerpt }, numberOf(place.line, record));
    if (issues) hide(placed, 'issues', issues);
    refuse(placed, text);
  };
  settings.onProgress = (progress) => {
    source.advance(progress.bytes);
    onProgress?.(progress);
  };

  const pump = new Pump(undefined, settings, source);
  const next = async (): Promise<unknown[] | undefined> => {
    const batch = await pump.next();
    if (!batch && !isClosed && source.damage) throw source.damage;
    for (const envelope of hasEnvelope && batch ? (batch as Envelope<unknown>[]) : []) {
      Object.assign(envelope, source.place(envelope.offset, envelope.line));
      envelope.index = numberOf(envelope.line, envelope.index) as number;
    }
    return batch;
  };
  const close = (): Promise<void> => {
    isClosed = true;
    return pump.close();
  };
  return new Records({ next, close }, settings.signal);
}
