import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { root } from './support/child.mjs';

test('the published declarations compile on their own, and give the types that the files in types/ expect', () => {
  const tsc = ['node_modules/typescript/bin/tsc', '--project', 'test/types'];
  const { status, stdout, stderr } = spawnSync(process.execPath, tsc, { cwd: root, encoding: 'utf8' });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
});
