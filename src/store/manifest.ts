// store.json: says that a folder is a store, of which version, and with which indexes.
import { existsSync, readFileSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { failure } from '../errors/failure.js';
import { tryParse } from '../parse/parse.js';
import { COMMIT_FILES } from './commits.js';
import { codeOf, damaged, isMissing, syncFolder, withFile } from './files.js';
import type { IndexDefinition } from './types.js';

export const MANIFEST = 'store.json';
export const NEXT_MANIFEST = 'store.json.new';

const FORMAT = 'jsonlane-store';
const VERSION = 1;
const RENAME_TRIES = 50;

export interface StoredIndex extends IndexDefinition {
  readonly name: string;
  /** 16 random hex digits, so that no name of the user's reaches a file name. */
  readonly id: string;
}

export interface Manifest {
  readonly format: string;
  readonly version: number;
  readonly segmentBytes: number;
  readonly indexes: readonly StoredIndex[];
}

export const NEW_MANIFEST: Manifest = { format: FORMAT, version: VERSION, segmentBytes: 2 ** 28, indexes: [] };

export const notAStore = (folder: string, why: string): Error =>
  failure('JSONLANE_NOT_A_STORE', `${folder} is not a store: ${why}`);

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) > 0;

function isIndex(index: Partial<Record<keyof StoredIndex, unknown>> | null): boolean {
  const parts = [index?.key, index?.where].filter((part) => part !== undefined);
  const areTexts = [index?.name, index?.id, ...parts].every((part) => typeof part === 'string');
  return areTexts && parts.length > 0 && /^[0-9a-f]{16}$/.test(index?.id as string);
}

function areIndexes(list: unknown): boolean {
  if (!Array.isArray(list) || !list.every(isIndex)) return false;
  return ['name', 'id'].every((field) => new Set(list.map((index) => index[field])).size === list.length);
}

/** Undefined if there is no such file. */
export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, MANIFEST);
  let text: Buffer;
  try {
    text = readFileSync(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw codeOf(error) === 'EISDIR' ? notAStore(folder, `its ${MANIFEST} is a folder`) : error;
  }
  const result = tryParse<Manifest | null>(text);
  const manifest = result.ok ? result.value : undefined;
  if (manifest?.format !== FORMAT) {
    if (!existsSync(join(folder, COMMIT_FILES[0]))) throw notAStore(folder, `its ${MANIFEST} is of another kind`);
    throw damaged(path, result.ok ? 'does not name the format' : `is not JSON. ${result.error.message}`);
  }
  if (isCount(manifest.version) && manifest.version > VERSION) {
    throw failure(
      'JSONLANE_STORE_VERSION',
      `${path} has version ${manifest.version} of the format, and this jsonlane reads up to ${VERSION}. Update jsonlane`,
    );
  }
  if (manifest.version !== VERSION) throw damaged(path, 'has a bad `version`');
  if (!isCount(manifest.segmentBytes)) throw damaged(path, 'has a bad `segmentBytes`');
  if (!areIndexes(manifest.indexes)) throw damaged(path, 'has bad `indexes`');
  return manifest;
}

/** Replaces it all at once, and durably. */
export async function writeManifest(folder: string, manifest: Manifest): Promise<void> {
  const next = join(folder, NEXT_MANIFEST);
  try {
    await withFile(next, 'w', async (file) => {
      await file.writeFile(`${JSON.stringify(manifest, null, 2)}\n`);
      await file.sync();
    });
    await replace(next, join(folder, MANIFEST));
  } finally {
    await rm(next, { force: true });
  }
  await syncFolder(folder);
}

/** Windows refuses while a reader has the file open. */
async function replace(from: string, to: string): Promise<void> {
  for (let tries = 1; ; await setTimeout(tries++)) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (process.platform !== 'win32' || codeOf(error) !== 'EPERM' || tries === RENAME_TRIES) throw error;
    }
  }
}
