// `npm run fuzz -- --help` lists the choices.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Argument, program } from 'commander';
import fc from 'fast-check';
import { writeDictionary, writeSeeds } from './seeds.mjs';

const NATIVE = ['kernels', 'chunks', 'utf8', 'threads', 'reshape'];
const PROPERTIES = ['pointers', 'jsonpath', 'schemas'];

const root = join(import.meta.dirname, '..');
const folder = join(root, 'build-fuzz');

function execute(command, args) {
  const child = spawnSync(command, args, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 30 });
  return { ok: child.status === 0, output: child.error?.message ?? child.stdout + child.stderr };
}

function buildNative(targets) {
  const compiler = ['clang++-19', 'clang++'].find((name) => execute(name, ['--version']).ok) ?? 'clang++';
  console.error('Compiling the engine with sanitizers…');
  for (const args of [
    ['-S', 'fuzz/native', '-B', folder, `-DCMAKE_CXX_COMPILER=${compiler}`],
    ['--build', folder, '--parallel', availableParallelism(), '--target', ...targets],
  ]) {
    const { ok, output } = execute('cmake', args);
    if (!ok) program.error(`${output}\nThese need CMake and Clang: apt-get install cmake clang-19 libclang-rt-19-dev`);
  }
  writeSeeds(join(folder, 'seeds'));
  writeDictionary(join(folder, 'words'));
}

/** What it learns stays in its corpus folder, for the next run. */
function runNative(target, { time, seed }) {
  const corpus = join(folder, 'corpus', target);
  mkdirSync(corpus, { recursive: true });
  const { ok, output } = execute(join(folder, target), [
    ...[corpus, join(folder, 'seeds'), `-dict=${join(folder, 'words')}`, `-artifact_prefix=${join(folder, target)}-`],
    ...[`-max_total_time=${time}`, `-seed=${seed}`, '-max_len=1024', '-entropic_scale_per_exec_time=1'],
    ...['-verbosity=0', '-print_final_stats=1'],
  ]);
  if (ok) return { runs: /number_of_executed_units: (\d+)/.exec(output)[1] };
  return { finding: `${output}\nTo see it again, give that file to ${join(folder, target)}` };
}

async function runProperty(target, { time, seed }) {
  const { property } = await import(`./${target}.mjs`);
  const details = fc.check(property, { seed, numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * time });
  if (!details.failed) return { runs: details.numRuns };
  return { finding: `${fc.defaultReportMessage(details)}\n${details.errorInstance?.stack ?? ''}` };
}

async function run(named, options) {
  for (const [name, value] of Object.entries(options)) {
    if (!(Number.isInteger(value) && value > 0)) program.error(`--${name} must be a positive whole number`);
  }
  const targets = named.length > 0 ? named : [...NATIVE, ...PROPERTIES];
  const native = targets.filter((target) => NATIVE.includes(target));
  if (native.length > 0) buildNative(native);
  for (const target of targets) {
    const { runs, finding } = await (NATIVE.includes(target) ? runNative : runProperty)(target, options);
    console.log(`${target}, seed ${options.seed}: ${finding ? `FAILED\n${finding}` : `${runs} inputs, no finding`}`);
    if (finding) process.exitCode = 1;
  }
}

await program
  .name('npm run fuzz --')
  .addArgument(new Argument('[targets...]', 'the targets to run; all by default').choices([...NATIVE, ...PROPERTIES]))
  .option('--time <seconds>', 'how long to run each', Number, 60)
  .option('--seed <number>', 'to repeat a run', Number, randomInt(1, 2 ** 31))
  .action(run)
  .parseAsync();
