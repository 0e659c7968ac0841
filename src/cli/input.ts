import { constants } from 'node:buffer';
import { fstatSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { isatty } from 'node:tty';
import { badData, describeError, Failure, wrongCall } from './failure.js';

/** The largest document that the engine takes. */
const MAX_BYTES = Math.min(2 ** 32 - 1, constants.MAX_LENGTH);

/** One system call moves less than 2 GiB, which is also why `fs.readFile` will not do. */
const MAX_READ_BYTES = 2 ** 30;

/** A file, or standard input. */
export interface Input {
  /** What messages call it. */
  readonly name: string;
  /** Reads all of it, or throws a {@link Failure}. */
  read(): Promise<Buffer>;
}

/** The inputs that a command's operands name. `-`, or no operand, is standard input. Nothing is opened yet. */
export function listInputs(operands: string[]): Input[] {
  if (operands.length === 0 && isatty(0)) throw wrongCall('no input: name a file, pipe JSON in, or give - to type it');
  if (operands.filter(isStandardInput).length > 1) throw wrongCall('standard input can be read only once');
  return (operands.length > 0 ? operands : ['-']).map(toInput);
}

function isStandardInput(operand: string): boolean {
  return operand === '-' || operand === '/dev/stdin';
}

function toInput(operand: string): Input {
  const name = isStandardInput(operand) ? '<stdin>' : operand;
  return {
    name,
    async read() {
      try {
        return await (isStandardInput(operand) ? readStandardInput(name) : readPath(operand));
      } catch (error) {
        throw error instanceof Failure ? error : wrongCall(`cannot read ${name}: ${describeError(error)}`);
      }
    },
  };
}

function readStandardInput(name: string): Promise<Buffer> {
  // Node would present a directory as an empty stream.
  if (fstatSync(0).isDirectory()) throw new Error('it is a directory');
  return readChunks(name, process.stdin);
}

async function readPath(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw new Error('it is a directory');
    // Pipes, devices and the files of /proc do not know their size.
    if (!stats.isFile() || stats.size === 0) return await readChunks(path, file.createReadStream({ autoClose: false }));
    checkSize(path, stats.size);
    return await readSized(file, stats.size);
  } finally {
    await file.close();
  }
}

async function readSized(file: FileHandle, size: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(size);
  let filled = 0;
  while (filled < size) {
    const { bytesRead } = await file.read(bytes.subarray(filled), 0, Math.min(size - filled, MAX_READ_BYTES), null);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

async function readChunks(name: string, source: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    checkSize(name, size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

function checkSize(name: string, size: number): void {
  if (size > MAX_BYTES) throw badData(name, `too large: a document holds at most ${MAX_BYTES} bytes`);
}
