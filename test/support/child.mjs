import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** The package's root folder. */
export const root = fileURLToPath(new URL('../..', import.meta.url));

/** An empty folder that lasts as long as the current test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'jsonlane-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Runs the Node under test and returns what it printed. Fails unless it exits with 0. On Linux, `caps` limits its
 * `seconds` of CPU time and its `megabytes` of writable memory.
 */
export function runNode(args, { cwd = root, env, caps } = {}) {
  const capped = caps ? ['prlimit', '--core=0', `--cpu=${caps.seconds}`, `--data=${caps.megabytes * 2 ** 20}`] : [];
  const [command, ...rest] = [...capped, process.env.JSONLANE_TEST_NODE || process.execPath, ...args];
  const child = spawnSync(command, rest, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout: 280_000,
  });
  assert.ifError(child.error);
  assert.equal(child.status, 0, `the process ended with ${child.signal ?? child.status}:\n${child.stderr}`);
  return child.stdout;
}

/**
 * Calls `action(require, ...args)` in a new process and returns its awaited result. The function travels as text, so
 * it can use only its parameters and globals; `args` and the result travel as JSON.
 */
export function inChild(action, { flags = [], args = [], ...options } = {}) {
  const script = `Promise.resolve((${action})(require, ...${JSON.stringify(args)}))
    .then((result) => require('node:fs').writeSync(1, JSON.stringify(result)))`;
  return JSON.parse(runNode([...flags, '-e', script], options));
}
