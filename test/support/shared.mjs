import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'vitest';

/**
 * A suite over the `.json` files of a folder under JSONLANE_SHARED; `define` gets `{ name, bytes }` for each. Without
 * the folder the suite says that it was skipped, or fails if JSONLANE_REQUIRE_SHARED is 1.
 */
export function describeShared(title, folder, define) {
  const shared = process.env.JSONLANE_SHARED;
  const path = shared && join(shared, folder);
  if (path && existsSync(path)) {
    const files = readdirSync(path)
      .filter((name) => name.endsWith('.json'))
      .map((name) => ({ name, bytes: readFileSync(join(path, name)) }));
    describe(title, () => define(files));
    return;
  }
  const reason = `JSONLANE_SHARED does not name a folder that holds ${folder}`;
  test(title, ({ skip }) => {
    if (process.env.JSONLANE_REQUIRE_SHARED === '1') throw new Error(reason);
    process.stderr.write(`Skipped "${title}": ${reason}\n`);
    skip(reason);
  });
}
