import type { Command } from 'commander';
import { parseLazy, parseMany } from '../../index.js';
import { type IndexDefinition, openStore } from '../../store/index.js';
import { openReader } from '../../store/store.js';
import { checkSelector } from '../diagnostic.js';
import { wrongCall } from '../failure.js';
import { inStore } from './failures.js';

/** An index that is only named is defined again as it is, which checks and mends it. */
function knownDefinition(folder: string, name: string): IndexDefinition {
  const known = openReader(folder)
    .indexes()
    .find((index) => index.name === name);
  if (!known) throw wrongCall(`${folder} has no index '${name}'; to define it, give --key, --where or both`);
  return { key: known.key, where: known.where };
}

export function index(
  folder: string,
  name: string,
  { key, where, drop }: IndexDefinition & { drop?: boolean },
  command: Command,
): Promise<void> {
  return inStore(folder, command, async () => {
    if (name === '') throw wrongCall("the index's name is empty");
    checkSelector(() => [parseMany('', { where }), parseLazy('0').query(key ?? '$')]);
    if (drop) openReader(folder); // so as not to make a store
    const definition =
      drop || key !== undefined || where !== undefined ? { key, where } : knownDefinition(folder, name);
    const store = await openStore(folder);
    await (drop ? store.dropIndex(name) : store.defineIndex(name, definition)).finally(() => store.close());
  });
}
