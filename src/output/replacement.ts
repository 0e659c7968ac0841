import { randomBytes } from 'node:crypto';
import { type BigIntStats, constants, linkSync, renameSync, rmSync } from 'node:fs';
import { access, type FileHandle, lstat, open, readlink, realpath } from 'node:fs/promises';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { beforeTheEnd } from './leftovers.js';

/** A temporary file beside its target, whose place it takes when published, so that nobody sees half a result. */
export class Replacement {
  private readonly stopWatching = beforeTheEnd(() => remove(this.temporary));
  private file: FileHandle | undefined;

  private constructor(
    readonly target: string,
    private readonly temporary: string,
    private readonly existing: BigIntStats | undefined,
  ) {}

  /** `existing` describes the file that is there now, whose mode and owner are kept. */
  static async open(path: string, existing?: BigIntStats): Promise<Replacement> {
    const target = await followLinks(path);
    // A rename asks only the folder, and would replace a read-only file.
    if (existing) await access(target, constants.W_OK);

    const temporary = join(await realpath(dirname(target)), `.jsonlane-${randomBytes(6).toString('hex')}.tmp`);
    const replacement = new Replacement(target, temporary, existing);
    try {
      replacement.file = await open(temporary, 'wx', existing ? 0o600 : 0o666);
    } catch (error) {
      replacement.stopWatching();
      throw error;
    }
    return replacement;
  }

  /** Gives complete files their names: all of them, or none. It is synchronous, so that no signal comes between. */
  static publish(files: readonly Replacement[]): void {
    const undo: (() => void)[] = [];
    const backups: string[] = [];
    try {
      for (const file of files) {
        const { target, temporary, existing } = file;
        if (existing && file !== files.at(-1)) {
          const backup = `${temporary}.old`;
          setAside(target, backup);
          backups.push(backup);
          undo.push(() => {
            renameSync(backup, target);
            remove(backup); // a rename between two links to one file leaves both
          });
        }
        renameSync(temporary, target);
        if (!existing) undo.push(() => remove(target));
      }
    } catch (error) {
      for (const step of undo) step();
      throw error;
    }
    for (const backup of backups) remove(backup);
    for (const file of files) file.stopWatching();
  }

  write(bytes: Uint8Array): Promise<void> {
    return (this.file as FileHandle).writeFile(bytes);
  }

  /** Puts all of it on the disk, and closes it. */
  async complete(): Promise<void> {
    const file = this.file as FileHandle;
    if (this.existing) await copyOwnerAndMode(this.existing, file);
    await file.sync();
    await file.close();
  }

  /** May follow anything but a `publish` that went well. */
  async abandon(): Promise<void> {
    await this.file?.close().catch(() => {});
    remove(this.temporary);
    this.stopWatching();
  }
}

/** Tidying up must not hide the failure that called for it. */
function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {}
}

/** With a second link where the file system has those, so that the name is never missing. */
function setAside(path: string, backup: string): void {
  try {
    linkSync(path, backup);
  } catch {
    renameSync(path, backup);
  }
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
