// Turns a transformation's logic into a function.
import { shortened } from '../../errors/printable.js';
import { kindOf } from '../../input/bytes.js';
import { ignore } from '../../stream/chunks.js';
import { configError, keyOf } from '../errors.js';
import type { TransformationConfig, ValueKind } from './types.js';

type Step = (value: unknown) => unknown;
export type UserSteps = ReadonlyMap<string, Step>;

export interface Transformation {
  readonly name: string;
  readonly input: ValueKind;
  /** The names of its outputs, if it has several. `apply` then gives a list in this order. */
  readonly outputs: readonly string[] | undefined;
  readonly apply: Step;
}

/** Why a value cannot go into its column. Whoever catches it knows the record. */
export class BadValue extends Error {}

/** The last part is all that is left, as it was written. */
function splitBySpace(text: string, most: number): string[] {
  const parts: string[] = [];
  const whole = text.trim();
  for (const { 0: word, index } of whole.matchAll(/\S+/g)) {
    if (parts.push(parts.length + 1 < most ? word : whole.slice(index)) === most) break;
  }
  return parts;
}

const BUILT_IN = new Map<string, (text: string, outputs: number) => unknown>([
  ['split_by_space', splitBySpace],
  ['trim', (text) => text.trim()],
  ['uppercase', (text) => text.toUpperCase()],
  ['lowercase', (text) => text.toLowerCase()],
]);

function builtInStep(name: string, change: (text: string, outputs: number) => unknown, outputs: number): Step {
  const step: Step = (value) => {
    if (typeof value === 'string') return change(value, outputs);
    if (value === null || value === undefined) return null;
    if (Array.isArray(value)) return value.map(step);
    throw new BadValue(`${name} takes text, but it got ${kindOf(value)}`);
  };
  return step;
}

function userStep(name: string, change: Step): Step {
  return (value) => {
    let result: unknown;
    try {
      result = change(value);
    } catch (cause) {
      const reason = shortened(cause instanceof Error ? cause.message : String(cause));
      throw new BadValue(`the function ${shortened(name)} threw: ${reason}`, { cause });
    }
    if (!(result instanceof Promise)) return result;
    result.catch(ignore);
    throw new BadValue(`the function ${shortened(name)} returned a promise, but has to return its result`);
  };
}

function outputCheck(name: string, output: TransformationConfig['output'] = 'any'): Step {
  const refuse = (wanted: string, found: string): never => {
    throw new BadValue(`the transformation ${shortened(name)} has to give ${wanted}, but it gave ${found}`);
  };
  if (typeof output === 'string') {
    return (value) => {
      const kind = typeof value === 'bigint' ? 'number' : typeof value;
      return output === 'any' || kind === output ? value : refuse(`a ${output}`, kindOf(value));
    };
  }
  const wanted = `a list or an object of ${output.length} outputs`;
  return (value) => {
    if (Array.isArray(value)) return value.length <= output.length ? value : refuse(wanted, `${value.length}`);
    if (kindOf(value) !== 'an object') return output.length === 1 ? [value] : refuse(wanted, kindOf(value));
    return output.map((part) => (value as Record<string, unknown>)[part]);
  };
}

/** `key` is where the logic stands. */
function compile(
  name: string,
  config: TransformationConfig,
  own: UserSteps,
  key: string,
  others: string[],
): Transformation {
  const outputs = typeof config.output === 'object' ? config.output : undefined;
  const names = config.logic.split('&&').map((step) => step.trim());
  const steps = names.map((step) => {
    const [user, builtIn] = [own.get(step), BUILT_IN.get(step)];
    if (user) return userStep(step, user);
    if (builtIn) return builtInStep(step, builtIn, outputs?.length ?? Infinity);
    const known = [...others, ...BUILT_IN.keys(), ...own.keys()].join(', ');
    throw configError(
      key,
      `names '${shortened(step, 60)}', which is none of ${known}. Functions come from runLoad's transforms`,
    );
  });
  steps.push(outputCheck(name, config.output));
  return {
    name,
    input: config.input ?? (own.has(names[0]) ? 'any' : 'string'),
    outputs,
    apply: (value) => steps.reduce((last, step) => (last === null || last === undefined ? null : step(last)), value),
  };
}

/** The result gives the transformation that a column names, or makes one of its steps. */
export function transformationsOf(
  configs: Readonly<Record<string, TransformationConfig>>,
  own: UserSteps,
): (text: string, key: string) => Transformation {
  const declared = new Map<string, Transformation>();
  for (const [name, config] of Object.entries(configs))
    declared.set(name, compile(name, config, own, `${keyOf('transformations', name)}.logic`, []));
  return (text, key) => declared.get(text) ?? compile(text, { logic: text }, own, key, [...declared.keys()]);
}
