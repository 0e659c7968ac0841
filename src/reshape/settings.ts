/// <reference lib="es2024.string" />
// Checks the options, and turns them into the engine's plan.
import { availableParallelism } from 'node:os';
import { types } from 'node:util';
import { JsonError, START } from '../errors/json-error.js';
import { shortened } from '../errors/printable.js';
import { Collisions, type Host, Mode, type Plan, Switch } from '../native/reshaper.js';
import {
  badOption,
  type OptionReaders,
  oneOf,
  optionReaders,
  readOptions,
  Settings,
  TEXT_OPTIONS,
  trueOrFalse,
  wholeNumber,
} from '../parse/settings.js';
import { STREAM_OPTIONS, StreamSettings } from '../stream/settings.js';
import type { Replacement } from './options.js';

/** The size of Node's pool of threads, unless the user has changed it. */
const USUAL_POOL = 4;
const MOST_THREADS = 1024;
const MOST_GAPS = 100_000_000;

const MODES = ['flatten', 'unflatten', 'clean'];
const COLLISIONS = ['error', 'collect', 'last'];
const CONVERSIONS = new Map([
  ['dates', Switch.ConvertDates],
  ['nulls', Switch.ConvertNulls],
  ['booleans', Switch.ConvertBooleans],
  ['numbers', Switch.ConvertNumbers],
]);
const ANY_CONVERSION = [...CONVERSIONS.values()].reduce((all, one) => all | one, 0);
const NONE: readonly never[] = [];

/** The options that are about reshaping, as they were given. */
class Choices {
  switches: number = Switch.EscapeKeys;
  collisions = Collisions.Error;
  separator = '.';
  maxArrayIndex = 100_000;
  replaceKeys: readonly Replacement[] = NONE;
  replaceValues: readonly Replacement[] = NONE;
  threads: number | undefined = undefined;
}

type Choosing = { readonly choices: Choices };

/** All that one call needs to know. */
export interface Job<S extends Settings = Settings> {
  readonly settings: S;
  readonly plan: Plan;
  readonly threads: number | undefined;
}

function switchReader(bit: Switch) {
  return ({ choices }: Choosing, value: unknown, name: string): void => {
    choices.switches = trueOrFalse(name, value) ? choices.switches | bit : choices.switches & ~bit;
  };
}

function replacementsOf(name: string, value: unknown): Replacement[] {
  if (!Array.isArray(value)) throw badOption(name, 'a list of [pattern, replacement] pairs', value);
  return Array.from(value, (pair, index): Replacement => {
    if (!Array.isArray(pair) || pair.length !== 2) throw badOption(`${name}[${index}]`, '[pattern, replacement]', pair);
    const [pattern, text] = pair;
    if (typeof text !== 'string') throw badOption(`${name}[${index}][1]`, 'a string', text);
    // A copy has no code of the user's, and its `lastIndex` is ours.
    if (types.isRegExp(pattern)) return [new RegExp(pattern.source, pattern.flags), text];
    if (typeof pattern === 'string' && pattern !== '') return [pattern, text];
    throw badOption(`${name}[${index}][0]`, 'a RegExp, or a string that is not empty', pattern);
  });
}

function conversionsOf(name: string, value: unknown): number {
  if (typeof value === 'boolean') return value ? ANY_CONVERSION : 0;
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw badOption(name, 'true, false or an object', value);
  let on = 0;
  let off = 0;
  let mark = 0;
  for (const [key, choice] of Object.entries(value)) {
    const bit = CONVERSIONS.get(key);
    if (bit === undefined && key !== 'decimal') {
      const known = [...CONVERSIONS.keys(), 'decimal'].join(', ');
      throw new TypeError(`Unknown option \`${name}.${shortened(key, 40)}\`. The options are: ${known}`);
    }
    if (choice === undefined) continue;
    if (bit === undefined)
      mark = oneOf(`${name}.${key}`, choice, ['.', ',']) === '.' ? Switch.DecimalPoint : Switch.DecimalComma;
    else if (trueOrFalse(`${name}.${key}`, choice)) on |= bit;
    else off |= bit;
  }
  return (on || ANY_CONVERSION & ~off) | mark;
}

const CHOICES = optionReaders<Choosing>({
  separator({ choices }, value, name) {
    if (typeof value !== 'string' || value === '' || !value.isWellFormed())
      throw badOption(name, 'one or more whole characters', value);
    choices.separator = value;
  },
  escapeKeys: switchReader(Switch.EscapeKeys),
  replaceKeys({ choices }, value, name) {
    choices.replaceKeys = replacementsOf(name, value);
  },
  lowercaseKeys: switchReader(Switch.LowercaseKeys),
  replaceValues({ choices }, value, name) {
    choices.replaceValues = replacementsOf(name, value);
  },
  convertTypes({ choices }, value, name) {
    choices.switches |= conversionsOf(name, value);
  },
  removeNulls: switchReader(Switch.RemoveNulls),
  removeEmptyStrings: switchReader(Switch.RemoveEmptyStrings),
  removeEmptyObjects: switchReader(Switch.RemoveEmptyObjects),
  removeEmptyArrays: switchReader(Switch.RemoveEmptyArrays),
  collisions({ choices }, value, name) {
    choices.collisions = COLLISIONS.indexOf(oneOf(name, value, COLLISIONS));
  },
  maxArrayIndex({ choices }, value, name) {
    choices.maxArrayIndex = wholeNumber(name, value, MOST_GAPS);
  },
  threads({ choices }, value, name) {
    if (!Number.isInteger(value) || (value as number) < 1 || (value as number) > MOST_THREADS)
      throw badOption(name, `a whole number from 1 to ${MOST_THREADS}`, value);
    choices.threads = value as number;
  },
});

/** The replacements as the engine takes them, or undefined if they need the rules of JS. */
function literally(replacements: readonly Replacement[]): readonly string[] | undefined {
  if (replacements.length === 0) return NONE;
  const parts = replacements.flat();
  return parts.every((part): part is string => typeof part === 'string' && part.isWellFormed()) ? parts : undefined;
}

function hostOf({ replaceKeys, replaceValues, switches }: Choices): Host {
  return (text, isKey) => {
    if (text === null) throw new JsonError('SIZE_LIMIT', 'A string is too long for JS to replace in', START);
    let result = text;
    for (const [pattern, replacement] of isKey ? replaceKeys : replaceValues) {
      if (typeof pattern === 'string') {
        result = result.replaceAll(pattern, () => replacement);
      } else {
        pattern.lastIndex = 0;
        result = result.replace(pattern, replacement);
      }
    }
    if (isKey && switches & Switch.LowercaseKeys) result = result.toLowerCase();
    return result === text ? undefined : result;
  };
}

function spell(replacements: readonly Replacement[]): string {
  if (replacements.length === 0) return '[]';
  return JSON.stringify(replacements.map(([pattern, text]) => [typeof pattern, String(pattern), text]));
}

function planOf(mode: Mode, choices: Choices): Plan {
  const { collisions, separator, maxArrayIndex, replaceKeys, replaceValues } = choices;
  if (choices.switches & Switch.EscapeKeys && /[\\\de]/.test(separator)) {
    throw badOption('separator', "free of backslashes, digits and 'e' while keys are escaped", separator);
  }
  const keys = literally(replaceKeys);
  const values = literally(replaceValues);
  const switches = choices.switches | (keys ? 0 : Switch.HostRenames) | (values ? 0 : Switch.HostReplaces);
  return {
    mode,
    collisions,
    switches,
    maxArrayIndex,
    separator,
    keyReplacements: keys ?? NONE,
    valueReplacements: values ?? NONE,
    host: hostOf(choices),
    identity: `${mode} ${collisions} ${switches} ${maxArrayIndex}${spell(replaceKeys)}${spell(replaceValues)}${separator}`,
  };
}

/** Calls in a loop pass the same options, and making a plan takes as long as reshaping a small value. */
const lastPlans: (Plan | undefined)[] = [undefined, undefined, undefined];

function recentPlan(mode: Mode, choices: Choices): Plan {
  if (choices.replaceKeys !== NONE || choices.replaceValues !== NONE) return planOf(mode, choices);
  const last = lastPlans[mode];
  const isSame =
    last?.switches === choices.switches &&
    last.separator === choices.separator &&
    last.collisions === choices.collisions &&
    last.maxArrayIndex === choices.maxArrayIndex;
  const plan = isSame ? last : planOf(mode, choices);
  lastPlans[mode] = plan;
  return plan;
}

function readJob<S extends Settings & Choosing>(
  mode: Mode,
  options: unknown,
  readers: OptionReaders<S>,
  into: S,
): Job<S> {
  const settings = readOptions(options, readers, into);
  return { settings, plan: recentPlan(mode, settings.choices), threads: settings.choices.threads };
}

class DocumentSettings extends Settings {
  readonly choices = new Choices();
}

class RecordSettings extends StreamSettings {
  readonly choices = new Choices();
}

const DOCUMENT_OPTIONS = optionReaders<DocumentSettings>({}, CHOICES, TEXT_OPTIONS);
const FINDING_RECORDS = ['framing', 'path', 'onError', 'signal', 'onProgress'];
const RECORD_OPTIONS = optionReaders<RecordSettings>(
  {},
  DOCUMENT_OPTIONS,
  new Map([...STREAM_OPTIONS].filter(([name]) => FINDING_RECORDS.includes(name))),
);

const DEFAULT_JOBS = [Mode.Flatten, Mode.Unflatten, Mode.Clean].map((mode) =>
  readJob(mode, undefined, DOCUMENT_OPTIONS, new DocumentSettings()),
);

export function modeOf(name: unknown): Mode {
  const mode = MODES.indexOf(name as string);
  if (mode >= 0) return mode;
  throw new TypeError(`The mode must be one of ${MODES.map((known) => `'${known}'`).join(', ')}`);
}

export function documentJob(mode: Mode, options: unknown): Job {
  if (Object(options) !== options) return DEFAULT_JOBS[mode];
  return readJob(mode, options, DOCUMENT_OPTIONS, new DocumentSettings());
}

export function streamJob(mode: Mode, options: unknown): Job<StreamSettings> {
  return readJob(mode, options, RECORD_OPTIONS, new RecordSettings());
}

export function threadsOf({ threads }: Job): number {
  return threads ?? Math.min(availableParallelism(), USUAL_POOL);
}
