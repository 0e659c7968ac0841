import { type BigIntStats, fstatSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { Replacement } from '../output/replacement.js';
import { describeError, errorCode, OutputClosed, wrongCall } from './failure.js';
import { clearProgress } from './progress.js';

/** One system call moves less than 2 GiB. */
const MAX_WRITE_BYTES = 2 ** 28;

/** A descriptor that the shell opened for us. Whatever is behind it is not ours to replace. */
const DESCRIPTOR_PATH = /^\/(dev|proc\/self)\/fd\/\d+$/;

/** Writes a piece of the result, and waits until it has been taken. */
export type Write = (data: string | Uint8Array) => Promise<void>;

/** Where bytes go. It ends with `finish`, or else with `abandon`, which may also follow a failed `finish`. */
export interface Destination {
  write(bytes: Uint8Array): Promise<void>;
  finish?(): Promise<void>;
  abandon?(): Promise<void>;
}

/**
 * Runs `produce` with a function that writes to `path`, or to standard output when that is missing or `-`.
 * A regular file changes only if `produce` succeeds, and then all at once.
 */
export async function withOutput(path: string | undefined, produce: (write: Write) => Promise<void>): Promise<void> {
  const target = path === '-' ? undefined : path;
  const fail = (error: unknown): never => {
    if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') throw new OutputClosed();
    throw wrongCall(`cannot write ${target ?? '<stdout>'}: ${describeError(error)}`);
  };

  const destination = target === undefined ? toStream(process.stdout) : await openPath(target).catch(fail);
  try {
    await produce(async (data) => {
      const bytes = typeof data === 'string' ? Buffer.from(data) : data;
      for (let start = 0; start < bytes.length; start += MAX_WRITE_BYTES) {
        await destination.write(bytes.subarray(start, start + MAX_WRITE_BYTES)).catch(fail);
      }
    });
    await destination.finish?.().catch(fail);
  } catch (error) {
    await destination.abandon?.();
    throw error;
  }
}

/** Writes lines of text to standard output. */
export function print(...lines: string[]): Promise<void> {
  return withOutput(undefined, (write) => write(`${lines.join('\n')}\n`));
}

async function openPath(path: string): Promise<Destination> {
  if (path === '') throw new Error('the name is empty');
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (stats === undefined) return openReplacement(path);
  if (stats.isDirectory()) throw new Error('it is a directory');
  if (isOpenAs(1, stats)) return toStream(process.stdout);
  if (isOpenAs(2, stats)) return toStream(process.stderr);
  return stats.isFile() && !DESCRIPTOR_PATH.test(path) ? openReplacement(path, stats) : openDevice(path);
}

async function openReplacement(path: string, existing?: BigIntStats): Promise<Destination> {
  const file = await Replacement.open(path, existing);
  return {
    write: (bytes) => file.write(bytes),
    finish: () => file.complete().then(() => Replacement.publish([file])),
    abandon: () => file.abandon(),
  };
}

function isOpenAs(descriptor: number, stats: BigIntStats): boolean {
  const { dev, ino } = fstatSync(descriptor, { bigint: true });
  return ino !== 0n && ino === stats.ino && dev === stats.dev;
}

function toStream(stream: NodeJS.WriteStream): Destination {
  return {
    write(bytes) {
      if (stream.isTTY) clearProgress();
      return new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
    },
  };
}

async function openDevice(path: string): Promise<Destination> {
  const file = await open(path, 'a');
  return { write: (bytes) => file.writeFile(bytes), finish: () => file.close(), abandon: () => file.close() };
}
