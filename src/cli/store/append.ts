import { resolve } from 'node:path';
import type { Command } from 'commander';
import { appendSettings, refuseOwnLog } from '../../store/input.js';
import { Writer } from '../../store/writer.js';
import { type Consumer, readRecords } from '../../tables/records.js';
import { checkSelector } from '../diagnostic.js';
import { tell } from '../failure.js';
import { textOptions } from '../flags.js';
import { listInputs } from '../input.js';
import { delimiterOf, type FeedFlags, feedOf } from '../record-feed.js';
import { failureOf, inStore } from './failures.js';
import { counted } from './wording.js';

interface AppendFlags extends FeedFlags {
  where?: string;
  live?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Lets `work` tidy up before a signal ends the process. A second signal does not wait. */
async function untilSignal(controller: AbortController, work: () => Promise<void>): Promise<void> {
  let caught: NodeJS.Signals | undefined;
  const stopListening = (): void => {
    for (const name of SIGNALS) process.off(name, onSignal);
  };
  const onSignal = (name: NodeJS.Signals): void => {
    caught = name;
    stopListening();
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    await work();
  } finally {
    stopListening();
    if (caught) process.kill(process.pid, caught);
  }
}

export function append(folder: string, files: string[], flags: AppendFlags, command: Command): Promise<void> {
  const { path, where, live, inputFormat, inputDelimiter } = flags;
  const inputOptions = { format: inputFormat, delimiter: delimiterOf(inputDelimiter) };
  const controller = new AbortController();
  const settingsOf = (reading?: object) =>
    appendSettings({ ...textOptions(command), path, where, inputOptions, signal: controller.signal, ...reading });
  // Or else a full disk would pass for a fault of the input.
  const blame = (error: unknown): Promise<never> => Promise.reject(failureOf(error, folder, command));

  return inStore(folder, command, async () => {
    checkSelector(settingsOf);
    for (const name of files.length > 0 ? files : ['-']) refuseOwnLog(folder, name === '-' ? '/dev/stdin' : name);
    const inputs = feedOf(listInputs(files), flags, command, settingsOf);
    const writer = await Writer.open(resolve(folder));
    const before = writer.committed.end.records;
    let skipped = 0;
    const feed = (consume: Consumer): Promise<void> =>
      inputs(async (input) => {
        skipped += (await readRecords(input, (...batch) => consume(...batch).catch(blame), 0)).skipped;
      });
    const appendBatch: Consumer = async (...batch) => {
      await writer.append({ feed: (consume) => consume(...batch), isAtHand: true });
    };
    await untilSignal(controller, async () => {
      let isDone = false;
      try {
        await (live ? feed(appendBatch) : writer.append({ feed, isAtHand: false }));
        isDone = true;
      } finally {
        await writer.close();
        const records = writer.committed.end.records - before;
        const bad = skipped > 0 ? `, and skipped ${counted(skipped, 'bad one')}` : '';
        if (isDone || records > 0) tell(`Appended ${counted(records, 'record')}${bad}.`);
      }
    });
  });
}
