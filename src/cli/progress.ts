// A progress bar on standard error, if that is a terminal. There is one at most, on the line of the cursor.
import type { Progress } from '../index.js';
import { printable } from './printable.js';

const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
/** Less than this is someone typing, or a slow trickle of lines. */
const LEAST_BYTES = 1e6;
const BAR_WIDTH = 20;
const ERASE_LINE = '\r\x1b[K';

let isShown = false;

/** Makes way for other text. The bar comes back with the next report. */
export function clearProgress(): void {
  if (isShown) process.stderr.write(ERASE_LINE);
  isShown = false;
}

/** An `onProgress` for the input called `name`. Work that is soon done shows nothing. */
export function progressBar(name: string): ((progress: Progress) => void) | undefined {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  const start = performance.now();
  let due = start + FIRST_DRAW_MS;
  return (progress) => {
    const now = performance.now();
    if (now < due || progress.bytes < LEAST_BYTES) return;
    due = now + REDRAW_MS;
    isShown = true;
    process.stderr.write(ERASE_LINE + formatProgress(name, progress, (now - start) / 1000, process.stderr.columns));
  };
}

/** A line narrower than `columns`: one that wrapped could not be erased. */
export function formatProgress(name: string, { bytes, totalBytes }: Progress, seconds: number, columns = 0): string {
  let line = `${megabytes(bytes)}  ${megabytes(bytes / seconds)}/s  `;
  if (totalBytes) {
    const share = Math.min(1, bytes / totalBytes);
    const bar = '#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    line = `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%  ${line}`;
  }
  let room = (columns || 80) - 1;
  // Any character outside ASCII may be two columns wide.
  const fits = (character: string): boolean => {
    room -= character < '\x80' ? 1 : 2;
    return room >= 0;
  };
  return [...(line + printable(name))].filter(fits).join('');
}

function megabytes(bytes: number): string {
  return `${Math.round(bytes / 1e6)} MB`;
}
