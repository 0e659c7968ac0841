// What the commands under `store` do.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { isValid, JsonError, type JsonNode, parseLazy, parseMany, type RecordStream } from '../index.js';
import { Catalog } from '../store/catalog.js';
import { readCommit } from '../store/commits.js';
import { needManifest } from '../store/folder.js';
import { type IndexDefinition, openStore, type Store } from '../store/index.js';
import { appendSettings } from '../store/input.js';
import { Log } from '../store/log.js';
import { Run } from '../store/run.js';
import { Writer } from '../store/writer.js';
import { type Consumer, readRecords } from '../tables/records.js';
import { formatBytes } from './bench/units.js';
import { checkSelector } from './diagnostic.js';
import { describeError, ExitCode, errorCode, Failure, OutputClosed, tell, wrongCall } from './failure.js';
import { textOptions } from './flags.js';
import { listInputs } from './input.js';
import { print, withOutput } from './output.js';
import { printable, printableJson } from './printable.js';
import { clearProgress, progressBar } from './progress.js';
import { delimiterOf, type FeedFlags, feedOf, inFlags } from './record-feed.js';
import { formatTable } from './table.js';

interface AppendFlags extends FeedFlags {
  where?: string;
  live?: boolean;
}

interface ReadFlags {
  where?: string;
  output?: string;
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

function failureOf(error: unknown, folder: string, command: Command): unknown {
  if (!(error instanceof Error) || error instanceof Failure || error instanceof OutputClosed) return error;
  if ('syscall' in error) return wrongCall(`cannot use ${folder}: ${describeError(error)}`);
  if (errorCode(error) === 'JSONLANE_STORE_LOCKED') return wrongCall(`${folder} has a writer already`);
  const isBadData = error instanceof JsonError || errorCode(error) === 'JSONLANE_STORE_DAMAGED';
  return isBadData
    ? new Failure(ExitCode.badData, `jsonlane: ${error.message}`)
    : wrongCall(inFlags(error.message, command));
}

async function inStore(folder: string, command: Command, work: () => Promise<void>): Promise<void> {
  if (folder === '') throw wrongCall("the store's name is empty");
  try {
    await work();
  } catch (error) {
    throw failureOf(error, folder, command);
  } finally {
    clearProgress();
  }
}

export function append(folder: string, files: string[], flags: AppendFlags, command: Command): Promise<void> {
  const { path, where, live, inputFormat, inputDelimiter } = flags;
  const inputOptions = { format: inputFormat, delimiter: delimiterOf(inputDelimiter) };
  const settingsOf = (reading?: object) =>
    appendSettings({ ...textOptions(command), path, where, inputOptions, ...reading });
  return inStore(folder, command, async () => {
    checkSelector(settingsOf);
    const inputs = feedOf(listInputs(files), flags, command, settingsOf);
    const writer = await Writer.open(resolve(folder));
    const before = writer.committed.end.records;
    let skipped = 0;
    // Or else a full disk would pass for a fault of the input.
    const blame = (error: unknown): Promise<never> => Promise.reject(failureOf(error, folder, command));
    const feed = (consume: Consumer): Promise<void> =>
      inputs(async (input) => {
        skipped += (await readRecords(input, (...batch) => consume(...batch).catch(blame), 0)).skipped;
      });
    const appendBatch: Consumer = async (...batch) => {
      await writer.append({ feed: (consume) => consume(...batch), isAtHand: true });
    };
    await (live ? feed(appendBatch) : writer.append({ feed, isAtHand: false })).finally(() => writer.close());
    const records = writer.committed.end.records - before;
    tell(`appended ${counted(records, 'record')}${skipped > 0 ? `, skipped ${counted(skipped, 'bad one')}` : ''}`);
  });
}

export function index(
  folder: string,
  name: string,
  flags: IndexDefinition & { drop?: boolean },
  command: Command,
): Promise<void> {
  const { key, where, drop } = flags;
  return inStore(folder, command, async () => {
    if (name === '') throw wrongCall("the index's name is empty");
    if (!drop && key === undefined && where === undefined) throw wrongCall('give --key, --where or both, or --drop');
    checkSelector(() => [parseMany('', { where }), parseLazy('0').query(key ?? '$')]);
    if (drop) needManifest(resolve(folder));
    const store = await openStore(folder);
    await (drop ? store.dropIndex(name) : store.defineIndex(name, { key, where })).finally(() => store.close());
  });
}

function printRecords(
  folder: string,
  { where, output }: ReadFlags,
  command: Command,
  read: (store: Store) => RecordStream<JsonNode>,
): Promise<void> {
  return inStore(folder, command, async () => {
    checkSelector(() => parseMany('', { where }));
    const records = read(await openStore(folder, { readOnly: true }));
    await withOutput(output, async (write) => {
      for await (const batch of records.batches()) {
        await write(printableJson(batch.map((record) => `${record.raw()}\n`).join('')));
      }
    });
  });
}

/** What starts as a JSON string, array or object has to be one. */
function keyOf(text: string): JsonNode | string {
  return /^["[{]/.test(text) || (isValid(text) && text === text.trim()) ? checkSelector(() => parseLazy(text)) : text;
}

export function lookup(
  folder: string,
  name: string,
  key: string | undefined,
  flags: ReadFlags,
  command: Command,
): Promise<void> {
  return printRecords(folder, flags, command, (store) =>
    store.lookup(name, { key: key === undefined ? undefined : keyOf(key), where: flags.where, lazy: true }),
  );
}

export function scan(folder: string, flags: ReadFlags, command: Command): Promise<void> {
  return printRecords(folder, flags, command, (store) =>
    store.scan({ where: flags.where, lazy: true, onProgress: progressBar(folder) }),
  );
}

export function info(given: string, _flags: object, command: Command): Promise<void> {
  return inStore(given, command, () => {
    const folder = resolve(given);
    const { manifest, definitions } = new Catalog(folder, needManifest(folder));
    const { end, starts } = Log.open(folder, readCommit(folder).end);
    const rows = definitions.map((definition) => {
      const { name, key = '', where = '' } = definition.stored;
      let [reached, covered, size] = [0, 0, 0];
      for (const run of Run.list(folder, definition).filter(({ hasItsSize }) => hasItsSize)) {
        const last = Math.max(reached, Math.min(run.to.records, end.records));
        covered += Math.max(0, last - Math.max(reached, run.from.records));
        [reached, size] = [last, size + run.size];
      }
      const share = end.records === 0 ? 100 : Math.floor((100 * covered) / end.records);
      return [...[name, key, where].map(printable), formatBytes(size), `${share}%`];
    });
    return print(
      `${counted(end.records, 'record')}, ${formatBytes(end.bytes)} in ${counted(starts.length, 'segment')}, format version ${manifest.version}`,
      ...(rows.length > 0 ? ['', ...formatTable([['index', 'key', 'where', 'size', 'built'], ...rows], 3)] : []),
    );
  });
}
