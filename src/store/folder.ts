// Recognises a store's folder, makes a new one, and locks it.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join, toNamespacedPath } from 'node:path';
import { failure } from '../errors/failure.js';
import { lockFile, type NativeLock, TAKEN } from '../native/store.js';
import { COMMIT_FILES, CommitWriter, commitIn, LOG_START } from './commits.js';
import { damaged, digestOf, isMissing, namesIn, syncFolder, withFile } from './files.js';
import {
  MANIFEST,
  type Manifest,
  NEW_MANIFEST,
  NEXT_MANIFEST,
  notAStore,
  readManifest,
  writeManifest,
} from './manifest.js';
import { INDEX_FOLDER } from './run.js';
import { LOG_FOLDER } from './segments.js';

/** What systems and tools put in a folder that a person would call empty. */
const CLUTTER = ['.DS_Store', '.gitignore', '.gitkeep', 'desktop.ini', 'lost+found', 'Thumbs.db'];

/** Whether a creation that was cut short would leave this. */
function isLeftover(folder: string, name: string): boolean {
  if (name === NEXT_MANIFEST || CLUTTER.includes(name)) return true;
  const path = join(folder, name);
  if (name === LOG_FOLDER) return statSync(path).isDirectory() && namesIn(path).length === 0;
  const file = (COMMIT_FILES as readonly string[]).indexOf(name);
  return file >= 0 && (statSync(path).size === 0 || commitIn(folder, file)?.end.bytes === 0);
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

/** The manifest, or undefined where a store could be made. Throws for anything else. */
export function inspectFolder(folder: string): Manifest | undefined {
  const manifest = readManifest(folder);
  if (manifest) return manifest;
  if (isFile(folder)) throw notAStore(folder, 'it is a file');
  if (namesIn(folder).every((name) => isLeftover(folder, name))) return undefined;
  const justMade = readManifest(folder);
  if (justMade) return justMade;
  if (commitIn(folder, 0) ?? commitIn(folder, 1)) throw damaged(join(folder, MANIFEST), 'is missing');
  throw notAStore(folder, `it holds other files, and no ${MANIFEST}`);
}

export function needManifest(folder: string): Manifest {
  const manifest = inspectFolder(folder);
  if (manifest) return manifest;
  throw notAStore(folder, existsSync(folder) ? 'it is empty' : 'it does not exist');
}

/** Whether writing a file, by whatever path, would replace one of the store's or add to its folders. */
export function isOwnFile(folder: string, path: string): boolean {
  try {
    const home = realpathSync(folder);
    const real = existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    const isIn = (name: string): boolean => dirname(real) === join(home, name);
    return (
      [MANIFEST, ...COMMIT_FILES].some((name) => real === join(home, name)) || isIn(LOG_FOLDER) || isIn(INDEX_FOLDER)
    );
  } catch {
    return false;
  }
}

/** The lock is on a file that the store needs, so that nobody takes it for a stale one and deletes it. */
export async function lockFolder(folder: string): Promise<NativeLock> {
  const firstMade = await mkdir(folder, { recursive: true });
  for (let made = folder; firstMade && made.length >= firstMade.length; made = dirname(made)) {
    await syncFolder(dirname(made));
  }
  const path = join(folder, COMMIT_FILES[0]);
  await withFile(path, 'a', async () => {});
  const lock = lockFile(toNamespacedPath(path));
  if (typeof lock !== 'number') return lock;
  throw lock === TAKEN
    ? failure('JSONLANE_STORE_LOCKED', `${folder} has a writer already. Close that one, or open it with \`readOnly\``)
    : failure('JSONLANE_STORE_FAILED', `${path} cannot be locked (system error ${lock}). A store needs a local disk`);
}

/** The manifest comes last, so until then this can start over. */
export async function createStore(folder: string): Promise<Manifest> {
  await mkdir(join(folder, LOG_FOLDER), { recursive: true });
  const empty = { end: LOG_START, seal: digestOf(''), isShut: true };
  const commits = await CommitWriter.open(folder, empty);
  await commits.write(empty).finally(() => commits.close());
  await syncFolder(folder);
  await writeManifest(folder, NEW_MANIFEST);
  return NEW_MANIFEST;
}
