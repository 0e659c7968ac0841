// Decides how an input is read: one small document whole, and anything else as a stream.
import type { Command } from 'commander';
import { file, JsonError, type Source } from '../index.js';
import type { TextStreamOptions } from '../stream/text-stream.js';
import { diagnose } from './diagnostic.js';
import { badData, describeError, errorCode, wrongCall } from './failure.js';
import { textOptions } from './flags.js';
import { type Framing, startsAsLines } from './framing.js';
import { type Input, type OpenInput, resumed } from './input.js';
import { clearProgress, progressBar } from './progress.js';

/** A document up to this size is checked in full before anything of it is written. */
export const MAX_WHOLE_BYTES = 16 << 20;

const MAX_BENCH_BYTES = 2 ** 30;

/** Up to this size, a pipe is looked at again after every chunk; from there, each time it has doubled. */
const EAGER_BYTES = 256 << 10;

export interface Content {
  /** Set if it is one small document. */
  readonly whole: Buffer | undefined;
  readonly source: Source;
  /** To read `source` with. They hold the framing, the reading flags and the progress bar. */
  readonly options: TextStreamOptions;
}

/**
 * Runs `work` on the content of `input`, and turns what goes wrong with it into a failure. With no `framing`, a file
 * holds one document, and a pipe, whose name tells nothing, is judged by its first line.
 */
export function withContent(
  input: Input,
  framing: Framing | undefined,
  command: Command,
  work: (content: Content) => Promise<void>,
): Promise<void> {
  return withOpen(input, async (open) => {
    const { fileSize, chunks } = open;
    const isGuessed = framing === undefined && fileSize === undefined;
    const isLines = (head: Buffer[]): boolean => isGuessed && startsAsLines(Buffer.concat(head), textOptions(command));
    let chosen = framing ?? 'single';
    let head: Buffer[] = [];
    let whole: Buffer | undefined;
    if (chosen === 'single' && (fileSize ?? 0) <= MAX_WHOLE_BYTES) {
      const start = await readStart(input.name, chunks, MAX_WHOLE_BYTES, isLines);
      if (isLines(start.head)) chosen = 'lines';
      else if (start.isAll) whole = Buffer.concat(start.head);
      head = start.head;
    }
    const source = whole ?? (fileSize === undefined ? resumed(head, chunks) : file(input.name));
    if (whole || fileSize !== undefined) head.length = 0;
    const options: TextStreamOptions = {
      ...textOptions(command),
      ...(chosen === 'single' ? { isSingle: true } : { framing: chosen }),
      onProgress: progressBar(input.name),
    };
    try {
      await work({ whole, source, options });
    } catch (error) {
      throw error instanceof JsonError ? diagnose(input.name, command, error) : error;
    } finally {
      clearProgress();
    }
  });
}

/** For `bench`, which measures a document in memory. */
export function readWhole(input: Input): Promise<Buffer> {
  return withOpen(input, async ({ fileSize = 0, chunks }) => {
    const start = fileSize > MAX_BENCH_BYTES ? undefined : await readStart(input.name, chunks, MAX_BENCH_BYTES);
    if (!start?.isAll) throw badData(input.name, 'too large to measure');
    return Buffer.concat(start.head);
  });
}

/** Runs `work` on the opened input, and turns a failure to read it into one that names it. */
export async function withOpen<T>(input: Input, work: (open: OpenInput) => Promise<T>): Promise<T> {
  let open: OpenInput | undefined;
  try {
    open = await input.open();
    return await work(open);
  } catch (error) {
    if (errorCode(error) === 'JSONLANE_BAD_COMPRESSION') throw badData(input.name, describeError(error));
    const isUnreadable = errorCode(error) === 'JSONLANE_NO_ZSTD' || (error instanceof Error && 'syscall' in error);
    throw isUnreadable ? wrongCall(`cannot read ${input.name}: ${describeError(error)}`) : error;
  } finally {
    await open?.close();
  }
}

/** Reads to the end, or past `limit` bytes, or until it `isEnough`. */
async function readStart(
  name: string,
  chunks: AsyncIterator<Buffer>,
  limit: number,
  isEnough?: (head: Buffer[]) => boolean,
): Promise<{ head: Buffer[]; isAll: boolean }> {
  const head: Buffer[] = [];
  for (let size = 0, asked = 0; size <= limit; ) {
    const { done, value } = await chunks.next().catch((error) => {
      throw error instanceof JsonError ? badData(name, error.reason) : error;
    });
    if (done) return { head, isAll: true };
    head.push(value);
    size += value.length;
    if (size > EAGER_BYTES && size < 2 * asked) continue;
    if (isEnough?.(head)) break;
    asked = size;
  }
  return { head, isAll: false };
}
