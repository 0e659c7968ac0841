// Runs the command in a folder that lasts for one test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const SILENCE = { status: 0, stdout: '', stderr: '' };
export const printed = (...lines) => ({ ...SILENCE, stdout: lines.map((line) => `${line}\n`).join('') });

let folder;

/** For `beforeEach`, which calls what it returns after the test. */
export function enterFolder() {
  folder = fs.mkdtempSync(join(tmpdir(), 'jsonlane-cli-'));
  return () => fs.rmSync(folder, { recursive: true });
}

export const at = (name) => join(folder, name);
export const write = (name, content) => fs.writeFileSync(at(name), content);
export const read = (name) => fs.readFileSync(at(name), 'utf8');
export const list = () => fs.readdirSync(folder).sort();

export function start(args, { script = MAIN, env, ...options } = {}) {
  return spawn(process.execPath, [script, ...args], { cwd: folder, env: { ...process.env, ...env }, ...options });
}

export async function run(args, { input = '', ...options } = {}) {
  const child = start(args, options);
  child.stdin?.on('error', () => {}).end(input);
  const [[status], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    child.stdout && text(child.stdout),
    text(child.stderr),
  ]);
  return { status, stdout, stderr };
}
