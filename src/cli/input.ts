import { fstatSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import { decompressed } from '../stream/decompress.js';
import { openFile } from '../stream/open-file.js';
import { wrongCall } from './failure.js';

/** A file, or standard input. */
export interface Input {
  /** What messages call it. For a file, its path. */
  readonly name: string;
  open(): Promise<OpenInput>;
}

export interface OpenInput {
  /** Known for a regular file, which can be opened again by its name. */
  readonly fileSize: number | undefined;
  /** The content, decompressed. Each chunk is the caller's to keep. */
  readonly chunks: AsyncGenerator<Buffer>;
  /** Does not wait for a pipe that is silent. */
  close(): Promise<void>;
}

/** The inputs that a command's operands name. `-`, or no operand, is standard input. Nothing is opened yet. */
export function listInputs(operands: string[]): Input[] {
  if (operands.length === 0 && isatty(0)) throw wrongCall('no input: name a file, pipe JSON in, or give - to type it');
  if (operands.filter(isStandardInput).length > 1) throw wrongCall('standard input can be read only once');
  return (operands.length > 0 ? operands : ['-']).map((name) =>
    isStandardInput(name) ? { name: '<stdin>', open: openStandardInput } : { name, open: () => openPath(name) },
  );
}

/** The chunks that were read already, and then the others. It empties `head`, so as not to keep them. */
export async function* resumed(head: Buffer[], rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for (let chunk = head.shift(); chunk; chunk = head.shift()) yield chunk;
  yield* rest;
}

function isStandardInput(operand: string): boolean {
  return operand === '-' || operand === '/dev/stdin';
}

async function openStandardInput(): Promise<OpenInput> {
  // Node would present a directory as an empty stream.
  if (fstatSync(0).isDirectory()) throw wrongCall('cannot read <stdin>: it is a directory');
  return {
    fileSize: undefined,
    chunks: decompressed(process.stdin[Symbol.asyncIterator]()),
    close: async () => void process.stdin.destroy(),
  };
}

async function openPath(path: string): Promise<OpenInput> {
  if (statSync(path).isDirectory()) throw wrongCall(`cannot read ${path}: it is a directory`);
  const file = await openFile(path);
  return { fileSize: file.regular?.size, chunks: decompressed(copies(file.chunks())), close: file.close };
}

async function* copies(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}
