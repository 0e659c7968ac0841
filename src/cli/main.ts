#!/usr/bin/env node
import { reportFailure } from './failure.js';

// A failed write also reaches the writer's callback, where it is handled. Without a listener it would be a crash.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});

async function main(): Promise<void> {
  // Loaded late, so that an addon that will not load is reported like any other failure.
  const { runProgram } = await import('./program.js');
  await runProgram(process.argv);
}

main().catch(reportFailure);
