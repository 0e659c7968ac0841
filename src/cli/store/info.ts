import { resolve } from 'node:path';
import type { Command } from 'commander';
import { Catalog } from '../../store/catalog.js';
import { readCommit } from '../../store/commits.js';
import type { Definition } from '../../store/definition.js';
import { needManifest } from '../../store/folder.js';
import { Log } from '../../store/log.js';
import { Run } from '../../store/run.js';
import { formatBytes } from '../bench/units.js';
import { print } from '../output.js';
import { printable } from '../printable.js';
import { formatTable } from '../table.js';
import { inStore } from './failures.js';
import { counted, HOW_TO_MEND } from './wording.js';

/** Of its sound runs: their size, and the share of the records that they cover. */
async function surveyOf(log: Log, definition: Definition): Promise<{ size: number; percent: number }> {
  const { end } = log;
  let [reached, covered, size] = [0, 0, 0];
  for (const run of await Run.listFor(log, definition)) {
    if (!(await run.read())) continue;
    const last = Math.max(reached, Math.min(run.to.records, end.records));
    covered += Math.max(0, last - Math.max(reached, run.from.records));
    [reached, size] = [last, size + run.size];
  }
  return { size, percent: end.records === 0 ? 100 : Math.floor((100 * covered) / end.records) };
}

export function info(given: string, _flags: object, command: Command): Promise<void> {
  return inStore(given, command, async () => {
    const folder = resolve(given);
    const { manifest, definitions } = new Catalog(folder, needManifest(folder));
    const log = Log.open(folder, readCommit(folder).end);
    const rows = [['index', 'key', 'where', 'size', 'built']];
    let isWhole = true;
    for (const definition of definitions) {
      const { name, key = '', where = '' } = definition.stored;
      const { size, percent } = await surveyOf(log, definition);
      rows.push([...[name, key, where].map(printable), formatBytes(size), `${percent}%`]);
      isWhole &&= percent === 100;
    }
    const extent = `${formatBytes(log.end.bytes)} in ${counted(log.segments.length, 'segment')}`;
    await print(
      `${counted(log.end.records, 'record')}, ${extent}, format version ${manifest.version}`,
      ...(definitions.length > 0 ? ['', ...formatTable(rows, 3)] : []),
      ...(isWhole
        ? []
        : ['', `Look-ups read what an index does not cover. Unless a writer is at work, ${HOW_TO_MEND}.`]),
    );
  });
}
