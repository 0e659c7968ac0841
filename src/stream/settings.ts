// Checks the options of streams.
import type { JsonError } from '../errors/json-error.js';
import { encodeWtf8 } from '../input/wtf8.js';
import { Framing, OnFault, Product } from '../native/splitter.js';
import {
  badOption,
  callback,
  oneOf,
  optionReaders,
  PARSE_OPTIONS,
  readOptions,
  refuseLazySchema,
  Settings,
  trueOrFalse,
} from '../parse/settings.js';
import { compileFilter, type Filter, streamSteps } from '../path/query.js';
import type { Delivery, Taker } from './delivery.js';
import type { Progress } from './options.js';
import type { Places } from './places.js';

export class StreamSettings extends Settings {
  override maxBytes = 2 ** 30;
  product = Product.Values;
  framing = Framing.Auto;
  onFault = OnFault.Stop;
  path: (Uint8Array | number | null)[] = [];
  spreadsArrays = false;
  indent = '';
  where: Filter | undefined = undefined;
  /** For `parseAsync`: the one record is the whole text, which is read before it is split. */
  readsAll = false;
  /** For a reader of the node tape, which takes the records itself. */
  take: Taker | undefined = undefined;
  isLazy = false;
  hasEnvelope = false;
  onError: ((error: JsonError, text: string) => void) | undefined = undefined;
  onProgress: ((progress: Progress) => void) | undefined = undefined;
  signal: AbortSignal | undefined = undefined;
  /** For a stream that yields something other than its records. */
  deliveryTo: ((places: Places) => Delivery) | undefined = undefined;
  /** Whether the splitter must not use another thread. */
  staysOnThread = false;
  /** Whether the delivery may use the text of a pass until it has delivered the next. */
  holdsPass = false;
}

export function text(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw badOption(name, 'a string', value);
}

const ASYNC_OPTIONS = optionReaders<StreamSettings>(
  {
    lazy(settings, value, name) {
      settings.isLazy = trueOrFalse(name, value);
    },
    signal(settings, value, name) {
      if (typeof (value as AbortSignal | null)?.throwIfAborted !== 'function')
        throw badOption(name, 'an AbortSignal', value);
      settings.signal = value as AbortSignal;
    },
  },
  PARSE_OPTIONS,
);

export const STREAM_OPTIONS = optionReaders<StreamSettings>(
  {
    framing(settings, value, name) {
      settings.framing = oneOf(name, value, ['auto', 'lines']) === 'auto' ? Framing.Auto : Framing.Lines;
    },
    path(settings, value, name) {
      settings.path = streamSteps(text(name, value)).map((step) =>
        typeof step === 'string' ? encodeWtf8(step) : step,
      );
    },
    where(settings, value, name) {
      settings.where = compileFilter(text(name, value));
    },
    envelope(settings, value, name) {
      settings.hasEnvelope = trueOrFalse(name, value);
    },
    onError(settings, value, name) {
      if (typeof value === 'function') settings.onError = callback(name, value);
      else if (value !== 'throw' && value !== 'skip') throw badOption(name, "'throw', 'skip' or a function", value);
      settings.onFault = value === 'throw' ? OnFault.Stop : value === 'skip' ? OnFault.Skip : OnFault.Report;
    },
    onProgress(settings, value, name) {
      settings.onProgress = callback(name, value);
    },
  },
  ASYNC_OPTIONS,
);

/** The splitter builds the values itself unless something has to come between finding a record and building it. */
export function chooseProduct(settings: StreamSettings): StreamSettings {
  if (settings.isLazy) refuseLazySchema(settings);
  if (settings.where || (settings.isLazy && settings.readsAll)) settings.product = Product.Nodes;
  else if (settings.isLazy || settings.reviver || settings.parseNumber) settings.product = Product.Bounds;
  return settings;
}

export function streamSettings(options: unknown): StreamSettings {
  return chooseProduct(readOptions(options, STREAM_OPTIONS, new StreamSettings()));
}

export function asyncSettings(options: unknown): StreamSettings {
  const settings = new StreamSettings();
  settings.framing = Framing.Single;
  settings.readsAll = true;
  settings.maxBytes = new Settings().maxBytes;
  return chooseProduct(readOptions(options, ASYNC_OPTIONS, settings));
}
