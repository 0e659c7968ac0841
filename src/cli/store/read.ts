import type { Command } from 'commander';
import { isValid, type JsonNode, parseLazy, parseMany, type RecordStream } from '../../index.js';
import { isOwnFile } from '../../store/folder.js';
import { LONGEST_TAIL } from '../../store/index-writer.js';
import { isInLog } from '../../store/segments.js';
import { openReader } from '../../store/store.js';
import { formatBytes } from '../bench/units.js';
import { checkSelector } from '../diagnostic.js';
import { tell, wrongCall } from '../failure.js';
import { withOutput } from '../output.js';
import { printable, printableJson } from '../printable.js';
import { progressBar } from '../progress.js';
import { inStore } from './failures.js';
import { HOW_TO_MEND } from './wording.js';

interface ReadFlags {
  where?: string;
  output?: string;
}

function checkFlags(folder: string, { where, output }: ReadFlags): void {
  checkSelector(() => parseMany('', { where }));
  if (output !== undefined && (isOwnFile(folder, output) || isInLog(folder, output)))
    throw wrongCall(`cannot write ${output}: it is a part of the store`);
}

/** Resolves to their count. */
async function printRecords(records: RecordStream<JsonNode>, { output }: ReadFlags): Promise<number> {
  let count = 0;
  await withOutput(output, async (write) => {
    for await (const batch of records.batches()) {
      count += batch.length;
      await write(printableJson(batch.map((record) => `${record.raw()}\n`).join('')));
    }
  });
  return count;
}

async function hasAny(records: RecordStream<JsonNode>): Promise<boolean> {
  for await (const _ of records) return true;
  return false;
}

/** What starts as a JSON string, array or object has to be one. */
function keyOf(text: string): JsonNode | string {
  const isJson = isValid(text) && text === text.trim();
  if (isJson) return parseLazy(text);
  if (!/^["[{]/.test(text)) return text;
  throw wrongCall(`the key starts as JSON, but is not; if it is a string, write it as '${JSON.stringify(text)}'`);
}

export function lookup(
  folder: string,
  name: string,
  text: string | undefined,
  flags: ReadFlags,
  command: Command,
): Promise<void> {
  return inStore(folder, command, async () => {
    checkFlags(folder, flags);
    let scanned = 0;
    const onGap = (_offset: number, size: number): void => {
      scanned += size;
    };
    const store = openReader(folder, { onGap });
    const find = (key: JsonNode | string | undefined) => store.lookup(name, { key, where: flags.where, lazy: true });
    const key = text === undefined ? undefined : keyOf(text);
    const count = await printRecords(find(key), flags);
    if (scanned > LONGEST_TAIL) {
      tell(`jsonlane: the index does not cover ${formatBytes(scanned)} of the log, which was read; ${HOW_TO_MEND}`);
    } else if (count === 0 && typeof key === 'object' && key.type !== 'string' && (await hasAny(find(text)))) {
      // A shell takes the quotes off "42".
      const advice = `but some have the string; write it as '${JSON.stringify(text)}'`;
      tell(printable(`jsonlane: no record has the JSON value ${text}, ${advice}`));
    }
  });
}

export function scan(folder: string, flags: ReadFlags, command: Command): Promise<void> {
  return inStore(folder, command, async () => {
    checkFlags(folder, flags);
    const records = openReader(folder).scan({ where: flags.where, lazy: true, onProgress: progressBar(folder) });
    await printRecords(records, flags);
  });
}
