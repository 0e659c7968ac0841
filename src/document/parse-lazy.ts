import type { Input } from '../input/bytes.js';
import { textOf } from '../input/text.js';
import type { ParseOptions } from '../parse/options.js';
import { parseSettings, refuseLazySchema } from '../parse/settings.js';
import { openDocument } from './document.js';
import type { JsonNode } from './json-node.js';
import { LazyNode } from './lazy-node.js';

/**
 * Validates a whole document and builds none of it. Only what you then read becomes JS values. The input is copied, so
 * you may reuse its memory.
 *
 * @throws {JsonError} for the first fault in the text. No later read can find another.
 * @example
 * const doc = parseLazy(bytes);
 * doc.get('/statuses/0/user/name');
 * doc.query('$.statuses[?@.retweet_count > 100].id_str');
 */
// biome-ignore lint/suspicious/noExplicitAny: see JsonNode
export function parseLazy<V = any>(input: Input, options?: Omit<ParseOptions, 'schema'>): JsonNode<V>;
export function parseLazy(input: Input, index: number): JsonNode;
export function parseLazy(input: Input, options?: unknown): JsonNode {
  const settings = parseSettings(options);
  refuseLazySchema(settings);
  return new LazyNode(openDocument(textOf(input, settings), settings), 0);
}
