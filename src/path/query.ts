// The way in to JSONPath (RFC 9535).
import type { Tape } from '../document/tape.js';
import { kindOf } from '../input/bytes.js';
import { toFilter, toQuery } from './compiler.js';
import { pathFault } from './fault.js';
import { parseFilter, parsePath } from './parser.js';

/** The nodes that match, in order. `root` is `$`. */
export type Query = (tape: Tape, root: number) => number[];

/** Whether a record passes. It is both `@` and `$`. */
export type Filter = (tape: Tape, record: number) => boolean;

const MAX_CACHED_QUERIES = 64;
const MAX_CACHED_LENGTH = 1024;
const queries = new Map<string, Query>();

function checkString(text: unknown, what: string): void {
  if (typeof text !== 'string') throw new TypeError(`${what} must be a string, but it is ${kindOf(text)}`);
}

/** Throws `INVALID_PATH` for a bad path. The query itself may throw `SIZE_LIMIT`. */
export function compileQuery(path: string): Query {
  const known = queries.get(path);
  if (known) return known;
  checkString(path, 'A JSONPath');
  const query = toQuery(parsePath(path));
  if (path.length <= MAX_CACHED_LENGTH) {
    if (queries.size === MAX_CACHED_QUERIES) queries.clear();
    queries.set(path, query);
  }
  return query;
}

/** Takes what would follow the `?` in a path. */
export function compileFilter(expression: string): Filter {
  checkString(expression, 'A filter');
  return toFilter(parseFilter(expression));
}

/** A path that can be followed while the text goes by: names, indexes, and `null` for a wildcard. */
export function streamSteps(path: string): (string | number | null)[] {
  checkString(path, 'A JSONPath');
  return parsePath(path).map(({ descends, selectors: [selector, ...others], offset }) => {
    if (!descends && others.length === 0) {
      if (selector.type === 'name') return selector.name;
      if (selector.type === 'index' && selector.index >= 0) return selector.index;
      if (selector.type === 'wildcard') return null;
    }
    const hint = selector.type === 'filter' ? '; filter its records with the `where` option' : '';
    throw pathFault(path, offset, `a stream allows only names, indexes from 0 and wildcards, one to a step${hint}`);
  });
}
