// `npm run bench -- --help` lists the choices. A suite is a file in suites/ that exports
// `run(context: Context): Promise<Comparison[]>`; see harness.mjs for timing and report.mjs for the result.
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Argument, program } from 'commander';
import { describeMachine } from '../dist/cli/bench/kit.js';
import { getImplementation, setImplementation } from '../dist/index.js';
import { drawChart } from './chart.mjs';
import { loadCorpus } from './corpus.mjs';
import { formatComparison, formatSummary } from './report.mjs';

/**
 * @typedef {object} Context
 * @property {import('./corpus.mjs').CorpusFile[]} files
 * @property {number} time milliseconds to spend on each figure
 */

const SUITES = readdirSync(join(import.meta.dirname, 'suites'))
  .filter((name) => name.endsWith('.mjs'))
  .map((name) => basename(name, '.mjs'))
  .sort();

const fromCaller = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const print = (...lines) => console.log(lines.join('\n'));

async function run(suites, { file: filters, folder, implementation, time, chart }) {
  if (chart && suites.length > 0 && !suites.includes('parse')) program.error('--chart draws the suite parse');
  if (!(time > 0 && Number.isFinite(time))) program.error('--time must be a positive number of milliseconds');
  let corpus;
  try {
    if (implementation) setImplementation(implementation);
    corpus = loadCorpus({ folder: folder && fromCaller(folder), filters });
  } catch (error) {
    program.error(error.message);
  }
  const { files, description, hasTargets } = corpus;
  if (files.length === 0) program.error(`No .json file matches in ${description}`);

  const machine = `${describeMachine()}, ${getImplementation()} kernel`;
  print(machine, `Files: ${files.length} from ${description}`);
  const comparisons = [];
  for (const name of suites.length > 0 ? suites : SUITES) {
    const suite = await import(`./suites/${name}.mjs`);
    for (const comparison of await suite.run({ files, time })) {
      print('', ...formatComparison(comparison));
      comparisons.push(comparison);
    }
  }
  print('', ...formatSummary(comparisons, hasTargets));
  const charted = comparisons.filter(({ job }) => job === 'parse(buffer)');
  if (chart) drawChart(fromCaller(chart), charted, machine);
}

await program
  .name('npm run bench --')
  .addArgument(new Argument('[suites...]', 'the suites to run; all by default').choices(SUITES))
  .option('--file <text>', 'only files whose name contains this; may be repeated', (text, all = []) => [...all, text])
  .option('--folder <path>', 'measure the .json files here instead of the speed corpus')
  .option('--implementation <kernel>', 'the kernel to measure; the best one by default')
  .option('--time <ms>', 'how long to measure each figure', Number, 500)
  .option('--chart <file.svg>', 'draw the figures of the suite parse')
  .action(run)
  .parseAsync();
