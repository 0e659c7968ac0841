import { join } from 'node:path';
import { failure } from '../errors/failure.js';
import { JsonError } from '../errors/json-error.js';
import { shortened } from '../errors/printable.js';
import { Definition } from './definition.js';
import { damaged } from './files.js';
import { MANIFEST, type Manifest, type StoredIndex } from './manifest.js';

export const quoted = (name: string): string => `'${shortened(name, 40)}'`;

function compiled(folder: string, stored: StoredIndex): Definition {
  try {
    return new Definition(stored);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw damaged(join(folder, MANIFEST), `has a bad definition of the index ${quoted(stored.name)}. ${error.reason}`);
  }
}

/** A manifest, with its indexes ready to run. */
export class Catalog {
  constructor(
    readonly folder: string,
    readonly manifest: Manifest,
    readonly definitions: readonly Definition[] = manifest.indexes.map((stored) => compiled(folder, stored)),
  ) {}

  find(name: string): Definition | undefined {
    return this.definitions.find(({ stored }) => stored.name === name);
  }

  get(name: string): Definition {
    const definition = this.find(name);
    if (definition) return definition;
    const names = this.definitions.map(({ stored }) => quoted(stored.name));
    const others = names.length > 0 ? `Its indexes are: ${names.join(', ')}` : 'It has none';
    throw failure('JSONLANE_NO_INDEX', `The store has no index ${quoted(name)}. ${others}`);
  }
}
