import type { Command } from 'commander';
import { listImplementations } from '../../index.js';
import { compareKernels, type FileResult } from '../bench/compare.js';
import { formatFile, formatSummary, LEGEND } from '../bench/report.js';
import { readWhole } from '../content.js';
import { diagnosing } from '../diagnostic.js';
import { reportingFailure } from '../failure.js';
import { wholeNumber } from '../flags.js';
import { listInputs } from '../input.js';
import { describeMachine } from '../machine.js';
import { print } from '../output.js';

interface BenchFlags {
  time: number;
}

export function addBench(program: Command): void {
  program
    .command('bench')
    .description('compare with JSON.parse on your own files, kernel by kernel')
    .argument('[files...]')
    .option('--time <ms>', 'how long to measure each figure', wholeNumber, 150)
    .action(run);
}

async function run(files: string[], { time }: BenchFlags, command: Command): Promise<void> {
  const inputs = listInputs(files);
  const kernels = listImplementations()
    .filter(({ supported }) => supported)
    .map(({ name }) => name);

  await print(describeMachine());
  const results: FileResult[] = [];
  for (const input of inputs) {
    await reportingFailure(async () => {
      const bytes = await readWhole(input);
      const result = diagnosing(input.name, command, () => compareKernels(input.name, bytes, kernels, time));
      results.push(result);
      await print('', ...formatFile(result));
    });
  }
  if (results.length > 1) await print('', ...formatSummary(results));
  if (results.length > 0) await print('', ...LEGEND);
}
