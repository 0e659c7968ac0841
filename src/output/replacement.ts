import { randomBytes } from 'node:crypto';
import { type BigIntStats, constants, rmSync } from 'node:fs';
import { access, type FileHandle, lstat, open, readlink, realpath, rename } from 'node:fs/promises';
import { dirname, isAbsolute, join, sep } from 'node:path';
import type { Destination } from './output.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Opens a temporary file beside `path` that takes its place on `finish`, so that nobody sees half a result.
 * `existing` describes the file that is there now, whose mode and owner are kept.
 */
export async function openReplacement(path: string, existing?: BigIntStats): Promise<Destination> {
  const target = await followLinks(path);
  // A rename asks only the folder, and would replace a read-only file.
  if (existing) await access(target, constants.W_OK);

  const temporary = join(await realpath(dirname(target)), `.jsonlane-${randomBytes(6).toString('hex')}.tmp`);
  const file = await open(temporary, 'wx', existing ? 0o600 : 0o666);
  const removeTemporary = (): void => rmSync(temporary, { force: true });
  const stopWatching = beforeFatalSignal(removeTemporary);

  return {
    write: (bytes) => file.writeFile(bytes),
    async finish() {
      if (existing) await copyOwnerAndMode(existing, file);
      await file.sync();
      await file.close();
      await rename(temporary, target);
      stopWatching();
    },
    async abandon() {
      await file.close().finally(removeTemporary);
      stopWatching();
    },
  };
}

/** The end of a chain of symbolic links. Unlike with `realpath`, it need not exist yet. */
async function followLinks(path: string): Promise<string> {
  const stats = await lstat(path).catch(() => undefined);
  if (!stats?.isSymbolicLink()) return path;
  const link = await readlink(path);
  // Not `join`: it would cancel a `..` against a folder that may itself be a link.
  return followLinks(isAbsolute(link) ? link : `${dirname(path)}${sep}${link}`);
}

/** As far as we may: only root can give a file away, and some file systems have neither owners nor modes. */
async function copyOwnerAndMode({ uid, gid, mode }: BigIntStats, file: FileHandle): Promise<void> {
  await file
    .chown(Number(uid), Number(gid))
    .catch(() => file.chown(-1, Number(gid)))
    .catch(() => {});
  await file.chmod(Number(mode) & 0o777).catch(() => {});
}

/** Runs `cleanUp` before a signal ends the process, until the returned function is called. */
function beforeFatalSignal(cleanUp: () => void): () => void {
  const stop = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    stop();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return stop;
}
