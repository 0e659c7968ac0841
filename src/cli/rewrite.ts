// What `minify` and `pretty` share.
import type { Command } from 'commander';
import { minify, prettify } from '../index.js';
import { printStream } from '../stream/text-stream.js';
import { withContent } from './content.js';
import { type ReadingFlags, textOptions } from './flags.js';
import { framingOfName } from './framing.js';
import { listInputs } from './input.js';
import { withOutput } from './output.js';
import { printableJson } from './printable.js';

/** How much of a document is kept back until it has proved good. */
const MAX_HELD_BYTES = 1 << 20;
const LINE_FEED = 0x0a;

/** `withOutput` for JSON, cut between characters. A terminal gets the controls in its strings as escapes. */
export function withJsonOutput(
  path: string | undefined,
  produce: (put: (json: Buffer) => Promise<void>) => Promise<void>,
): Promise<void> {
  const isShown = process.stdout.isTTY && [undefined, '-', '/dev/stdout'].includes(path);
  return withOutput(path, (write) => produce((json) => write(isShown ? printableJson(json.toString()) : json)));
}

/** Writes each document of the inputs, with this indent or no white space, and a line feed. Stops at the first bad one. */
export async function rewriteInputs(command: Command, indent: string): Promise<void> {
  const { output, framing } = command.opts<ReadingFlags & { output?: string }>();
  const inputs = listInputs(command.args);
  await withJsonOutput(output, async (put) => {
    for (const input of inputs) {
      await withContent(input, framing ?? framingOfName(input.name), command, async ({ whole, source, options }) => {
        if (whole) {
          const reading = textOptions(command);
          await put(indent ? prettify(whole, { ...reading, indent }) : minify(whole, reading));
          return put(Buffer.of(LINE_FEED));
        }
        const pieces = printStream(source, indent, options);
        for await (const piece of options.isSingle ? pieces : inWholeDocuments(pieces)) await put(piece);
      });
    }
  });
}

/** Cuts printed text anew, so that a bad record leaves no part of itself in the output. */
async function* inWholeDocuments(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const piece of pieces) {
    const text = held.length > 0 ? Buffer.concat([held, piece]) : piece;
    const whole = endOfLastDocument(text);
    const end = text.length - whole > MAX_HELD_BYTES ? text.length : whole;
    held = text.subarray(end);
    yield text.subarray(0, end);
  }
  yield held;
}

/** A document ends with a line that is not indented and opens nothing. */
function endOfLastDocument(text: Buffer): number {
  for (let feed = text.lastIndexOf(LINE_FEED); feed > 0; ) {
    const previous = text.lastIndexOf(LINE_FEED, feed - 1);
    const ends = String.fromCharCode(text[previous + 1], text[feed - 1]);
    if (/^[^ \t][^[{]$/.test(ends)) return feed + 1;
    feed = previous;
  }
  return 0;
}
