import type { Command } from 'commander';
import { getImplementation, listImplementations } from '../../index.js';
import { describeMachine } from '../machine.js';
import { print } from '../output.js';
import { formatTable } from '../table.js';

export function addInfo(program: Command): void {
  program.command('info').description('show the version, the machine and the kernels it can run').action(run);
}

function run(): Promise<void> {
  const active = getImplementation();
  const rows = listImplementations().map(({ name, description, supported }) => {
    const state = supported ? 'supported' : 'unsupported';
    return [name, name === active ? 'active' : state, description];
  });
  return print(
    describeMachine(),
    '',
    'Kernels, best first (JSONLANE_IMPLEMENTATION selects one):',
    ...formatTable(rows, 3),
  );
}
