// PGlite has no lock of its own, and two processes in one folder would ruin it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

const LOCK_FILE = /^jsonlane-(\d+)-\d+\.lock$/;

export const isLockFile = (name: string): boolean => LOCK_FILE.test(name);

/** What tells a process from a later one with its number, or '' where the system does not say. */
function birthOf(pid: number): string {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return state === 'Z' ? 'dead' : fields[18];
  } catch {
    return '';
  }
}

function isHeld(path: string, pid: number): boolean {
  try {
    process.kill(pid, 0);
    const [then, now] = [readFileSync(path, 'latin1'), birthOf(pid)];
    return then === '' || now === '' || then === now;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Each comer leaves a file, and then looks for those of living others, so of two at once at least one gives way. The
 * result gives the lock back.
 */
export function lockFolder(folder: string): () => void {
  const own = `jsonlane-${process.pid}-${threadId}.lock`;
  const remove = (name: string): void => rmSync(join(folder, name), { force: true });
  writeFileSync(join(folder, own), birthOf(process.pid));
  for (const name of readdirSync(folder)) {
    const pid = Number(LOCK_FILE.exec(name)?.[1]);
    if (!pid || name === own) continue;
    const isTaken = isHeld(join(folder, name), pid);
    remove(isTaken ? own : name);
    if (isTaken) throw new Error(`process ${pid} is loading into it`);
  }
  return () => remove(own);
}
