// The paths of a config: a JSONPath, or keys joined by dots.
import { Key } from '../../document/key.js';
import { Kind, NONE, type Tape } from '../../document/tape.js';
import { JsonError } from '../../errors/json-error.js';
import { parsePath } from '../../path/parser.js';
import { compileQuery, type Query } from '../../path/query.js';
import { configError } from '../errors.js';

export interface Selection {
  readonly text: string;
  readonly all: Query;
  /** If it is nothing but names and indexes. */
  readonly steps?: readonly (Key | number)[];
  /** For a path of names and indexes, which selects at most one node: that node, or NONE. */
  readonly one: ((tape: Tape, node: number) => number) | undefined;
}

export const pathOfKey = (name: string): string => `$[${JSON.stringify(name)}]`;

/** As a JSONPath. Between the dots, a key may have any other character, and `[0]` or `[*]` after it. */
export function jsonPathOf(text: string): string {
  if (/^\$($|[.[])/.test(text)) return text;
  const steps = text.split('.').map((step) => {
    const name = step.replace(/(\[(\*|\d+)\])+$/, '');
    return (name === '' && step !== '' ? '' : pathOfKey(name).slice(1)) + step.slice(name.length);
  });
  return `$${steps.join('')}`;
}

/** Runs `compile`, and blames the key for a bad path. */
export function checkPath<T>(key: string, compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    throw error instanceof JsonError ? configError(key, `is a bad path. ${error.reason.split('; filter')[0]}`) : error;
  }
}

export function selectionOf(path: string, key: string): Selection {
  const text = jsonPathOf(path);
  const all = checkPath(key, () => compileQuery(text));
  const steps: (Key | number)[] = [];
  for (const { descends, selectors } of parsePath(text)) {
    const [only] = selectors;
    if (descends || selectors.length > 1 || (only.type !== 'name' && only.type !== 'index'))
      return { text, all, one: undefined };
    steps.push(only.type === 'name' ? new Key(only.name) : only.index);
  }
  const one = (tape: Tape, node: number): number => {
    let at = node;
    for (let next = 0; next < steps.length && at !== NONE; next++) {
      const step = steps[next];
      if (typeof step === 'number') at = tape.kind(at) === Kind.Array ? tape.item(at, step) : NONE;
      else at = tape.kind(at) === Kind.Object ? tape.member(at, step) : NONE;
    }
    return at;
  };
  return { text, all, one, steps };
}

/** What a path selects, or the items of the array that it names. Nulls are left out. */
export function itemsAt({ one, all }: Selection, tape: Tape, from: number): number[] {
  const node = one?.(tape, from);
  if (node === NONE) return [];
  const isList = node !== undefined && tape.kind(node) === Kind.Array;
  const nodes = node === undefined ? all(tape, from) : isList ? tape.children(node) : [node];
  const items: number[] = [];
  for (let at = 0; at < nodes.length; at++) if (tape.kind(nodes[at]) !== Kind.Null) items.push(nodes[at]);
  return items;
}
