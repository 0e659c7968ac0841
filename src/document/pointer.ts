// JSON Pointer, RFC 6901.
import { excerpt } from '../errors/excerpt.js';
import { JsonError } from '../errors/json-error.js';
import { kindOf } from '../input/bytes.js';
import { arrayIndexOf, Key } from './key.js';
import { Kind, NONE, type Tape } from './tape.js';

/** One token of a pointer: a key in an object, and in an array an index, or -1 if it spells none. */
export class Token extends Key {
  readonly index = arrayIndexOf(this.name);
}

function badPointer(pointer: string, offset: number, reason: string): JsonError {
  const before = pointer.slice(0, offset);
  const shown = excerpt(Buffer.from(before.slice(-256)), Buffer.from(pointer.slice(offset, offset + 256)));
  const place = { offset, line: 1, column: [...before].length + 1, pointer: '', excerpt: shown };
  return new JsonError('INVALID_POINTER', `Invalid JSON Pointer: ${reason}`, place);
}

function parsePointer(pointer: string): Token[] {
  if (pointer !== '' && pointer[0] !== '/') {
    const hint =
      pointer[0] === '$' ? '; for a JSONPath, use query' : pointer[0] === '#' ? ', and not with the # of a URI' : '';
    throw badPointer(pointer, 0, `it must start with '/'${hint}`);
  }
  const tilde = pointer.search(/~(?![01])/);
  if (tilde >= 0) throw badPointer(pointer, tilde, "'~' must be followed by 0 (for '~') or 1 (for '/')");
  const tokens = pointer.split('/').slice(1);
  return tokens.map(
    (token) => new Token(token.includes('~') ? token.replaceAll('~1', '/').replaceAll('~0', '~') : token),
  );
}

const MOST_CACHED = 512;
const LONGEST_CACHED = 256;
const cache = new Map<string, Token[]>();

export function tokensOf(pointer: string): readonly Token[] {
  if (typeof pointer !== 'string') throw new TypeError(`A pointer must be a string, but it is ${kindOf(pointer)}`);
  let tokens = cache.get(pointer);
  if (tokens) return tokens;
  tokens = parsePointer(pointer);
  if (cache.size >= MOST_CACHED) cache.clear();
  if (pointer.length <= LONGEST_CACHED) cache.set(pointer, tokens);
  return tokens;
}

/** The child of a node that a token names, or NONE. */
export function step(tape: Tape, node: number, token: Token): number {
  const kind = tape.kind(node);
  if (kind === Kind.Object) return tape.member(node, token);
  return kind === Kind.Array && token.index >= 0 ? tape.item(node, token.index) : NONE;
}

/** The node that a pointer or an index leads to from `node`, or NONE. */
export function follow(tape: Tape, node: number, pointer: string | number): number {
  if (typeof pointer === 'number') {
    if (!Number.isInteger(pointer)) throw new TypeError(`An index must be a whole number, but it is ${pointer}`);
    return tape.kind(node) === Kind.Array ? tape.item(node, pointer) : NONE;
  }
  const tokens = tokensOf(pointer);
  let at = node;
  for (let i = 0; i < tokens.length && at !== NONE; i++) at = step(tape, at, tokens[i]);
  return at;
}
