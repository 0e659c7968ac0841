// Tells NDJSON from one document.
import { JsonError, type ParseOptions, parseMany } from '../index.js';

export const FRAMINGS = ['single', 'lines', 'auto'] as const;
export type Framing = (typeof FRAMINGS)[number];

export function framingOfName(name: string): Framing | undefined {
  return /\.(ndjson|jsonl)(\.(gz|zst))?$/i.test(name) ? 'lines' : undefined;
}

/** Whether the first line of `head` is a whole document, and something follows it. One document never starts so. */
export function startsAsLines(head: Buffer, options: ParseOptions): boolean {
  let count = 0;
  try {
    for (const _ of parseMany(head, { ...options, framing: 'lines', lazy: true })) if (++count > 1) return true;
    return false;
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    return count > 0;
  }
}
