// Opens a path as a regular file, which can be read at any place, or as something that can only be read in order.
import type { FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';

export interface OpenFile {
  /** Set for a regular file only. */
  readonly regular: { readonly handle: FileHandle; readonly size: number } | undefined;
  /** The whole content. A chunk lasts until the next is asked for. */
  chunks(): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

const CHUNK = 1 << 18;

async function* chunksOfHandle(handle: FileHandle): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK);
  for (;;) {
    const { bytesRead } = await handle.read(buffer, 0, CHUNK, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Polled, so that a silent pipe holds no thread and can be closed. Only Linux then waits for a first writer. */
async function openPipe(path: string): Promise<OpenFile> {
  const fs: typeof import('node:fs') = require('node:fs');
  const net: typeof import('node:net') = require('node:net');
  const fd = await promisify(fs.open)(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  const pipe = new net.Socket({ fd, readable: true, writable: false });
  const closed = new Promise<void>((resolve) => pipe.once('close', () => resolve()));
  return {
    regular: undefined,
    chunks: () => pipe,
    close() {
      pipe.destroy();
      return closed;
    },
  };
}

export async function openFile(path: string): Promise<OpenFile> {
  const fs: typeof import('node:fs/promises') = require('node:fs/promises');
  const stats = await fs.stat(path);
  if (stats.isFIFO() && process.platform === 'linux') return openPipe(path);
  const handle = await fs.open(path, 'r');
  return {
    regular: stats.isFile() ? { handle, size: stats.size } : undefined,
    chunks: () => chunksOfHandle(handle),
    async close() {
      // Closing waits for a read that is under way, which on a device may never end.
      const closed = handle.close();
      if (stats.isFile()) await closed;
      else closed.catch(() => {});
    },
  };
}
