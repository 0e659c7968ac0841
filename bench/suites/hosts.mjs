import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { getImplementation, listImplementations } from '../../dist/index.js';
import { byNode } from '../targets.mjs';

const PROBE = join(import.meta.dirname, '../probes/parse-warm.mjs');

const HOSTS = [
  { label: 'one thread', env: { JSONLANE_READ_AHEAD: '0' } },
  { label: 'AVX2', kernel: 'avx2', mean: byNode(4.5, 3) },
  { label: 'no code generation', flags: ['--disallow-code-generation-from-strings'], mean: byNode(3.5, 2) },
];

const canRun = (kernel) => listImplementations().some(({ name, supported }) => name === kernel && supported);

/** `parse` on hosts that give it less to work with. */
export async function run({ files, time }) {
  const paths = files.map(({ path }) => path);
  return HOSTS.filter(({ kernel }) => !kernel || canRun(kernel)).map(({ label, env, kernel, flags = [], mean }) => {
    const output = execFileSync(process.execPath, [...process.execArgv, ...flags, PROBE, String(time), ...paths], {
      env: { ...process.env, JSONLANE_IMPLEMENTATION: kernel ?? getImplementation(), ...env },
    });
    return { ...JSON.parse(output), job: `parse(buffer), ${label}`, target: mean && { mean } };
  });
}
