import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ROOT = join(import.meta.dirname, '..');

/**
 * Real JSON that every checkout has once it is installed: the lock file, and the largest files in node_modules.
 * A folder gives one file at most, since its files tend to be near copies.
 * @param {number} count
 * @returns {string[]} at most `count` absolute paths
 */
export function findJsonAtHand(count) {
  const largestFirst = listJson(join(ROOT, 'node_modules'))
    .map((path) => ({ path, size: statSync(path).size }))
    .sort((a, b) => b.size - a.size)
    .map(({ path }) => path);

  const byFolder = new Map();
  for (const path of [join(ROOT, 'package-lock.json'), ...largestFirst]) {
    if (byFolder.size === count) break;
    if (!byFolder.has(dirname(path)) && isJson(path)) byFolder.set(dirname(path), path);
  }
  return [...byFolder.values()];
}

function listJson(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return listJson(path);
      return entry.isFile() && path.endsWith('.json') ? [path] : [];
    });
}

/** Some files named .json have comments. */
function isJson(path) {
  try {
    JSON.parse(readFileSync(path, 'utf8'));
    return true;
  } catch {
    return false;
  }
}
