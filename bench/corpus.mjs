import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { findJsonAtHand } from './json-at-hand.mjs';

const ROOT = join(import.meta.dirname, '..');

/** @typedef {{ name: string, path: string, bytes: Buffer }} CorpusFile */

/**
 * The files to measure: those in `folder`, else the speed corpus, else real JSON at hand.
 * @param {{ folder?: string, filters?: string[] }} choice `filters` keeps the names that contain any of them
 * @returns {{ files: CorpusFile[], description: string, hasTargets: boolean }} the targets hold only for the whole
 *   speed corpus
 */
export function loadCorpus({ folder, filters }) {
  const { paths, description, isSpeedCorpus } = findCorpus(folder);
  const files = paths
    .filter((path) => filters?.some((filter) => basename(path).includes(filter)) ?? true)
    .map((path) => ({ name: basename(path), path, bytes: readFileSync(path) }));
  return { files, description, hasTargets: isSpeedCorpus && files.length === paths.length };
}

function findCorpus(folder) {
  if (folder !== undefined) return { paths: listJson(folder), description: folder, isSpeedCorpus: false };

  const speed = resolve(ROOT, process.env.JSONLANE_SHARED || '../shared', 'corpus/speed');
  if (existsSync(speed)) return { paths: listJson(speed), description: 'the speed corpus', isSpeedCorpus: true };

  const reason = `there is no speed corpus in ${speed} (JSONLANE_SHARED names the folder that holds corpus/)`;
  return { paths: findJsonAtHand(5), description: `real JSON from this install, as ${reason}`, isSpeedCorpus: false };
}

function listJson(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => join(folder, name));
}
