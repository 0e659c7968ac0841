// The public face of stores: it checks the arguments.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { failure } from '../errors/failure.js';
import { shortened } from '../errors/printable.js';
import { kindOf } from '../input/bytes.js';
import { trueOrFalse } from '../parse/settings.js';
import { FileSource } from '../stream/file.js';
import type { RecordStream } from '../stream/options.js';
import { text } from '../stream/settings.js';
import { holdErrors, jsonInput } from '../tables/data.js';
import { readRecords } from '../tables/records.js';
import { Catalog, quoted } from './catalog.js';
import { readCommit } from './commits.js';
import { needManifest } from './folder.js';
import { appendSettings, isAtHand, refuseOwnLog } from './input.js';
import { Log } from './log.js';
import { readLog, readSettings, refusalOf } from './reading.js';
import { type Misses, Search } from './search.js';
import { FoundLines, WholeLog } from './sources.js';
import type { AppendReport, IndexDefinition, Store, StoreOptions } from './types.js';
import { WantedKey } from './wanted-key.js';
import { Writer } from './writer.js';

function checkName(name: unknown): asserts name is string {
  if (typeof name !== 'string') throw new TypeError(`The name of an index must be a string, but it is ${kindOf(name)}`);
  if (name === '') throw new TypeError('The name of an index must not be empty');
}

function fieldsOf(value: unknown, what: string, names: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`The ${what} must be an object such as { ${names.join(', ')} }, and not ${kindOf(value)}`);
  }
  const other = Object.keys(value).find((name) => !names.includes(name));
  if (other === undefined) return value as Record<string, unknown>;
  throw new TypeError(`Unknown option \`${shortened(other, 40)}\`. The options are: ${names.join(', ')}`);
}

function definitionOf(value: unknown): IndexDefinition {
  const { key, where } = fieldsOf(value, 'definition', ['key', 'where']);
  if (key === undefined && where === undefined) throw new TypeError('An index needs `key`, `where` or both');
  return {
    ...(key === undefined ? {} : { key: text('key', key) }),
    ...(where === undefined ? {} : { where: text('where', where) }),
  };
}

/** Without a writer, it looks at the folder for each read. */
class OpenStore {
  readonly #folder: string;
  readonly #writer: Writer | undefined;
  readonly #misses: Misses | undefined;
  #lastLog: Log | undefined;
  #closing: Promise<void> | undefined;

  constructor(folder: string, writer: Writer | undefined, misses?: Misses) {
    this.#folder = folder;
    this.#misses = misses;
    this.#writer = writer;
    this.#log(this.#catalog());
  }

  async append(data: unknown, options?: unknown): Promise<AppendReport> {
    const writer = this.#writable();
    const settings = appendSettings(options);
    if (data instanceof FileSource) refuseOwnLog(this.#folder, data.path);
    // It is read when its turn comes, and by then the caller may have emptied it for the next batch.
    const input = jsonInput(Array.isArray(data) ? Array.from(data) : data, settings);
    holdErrors(data);
    let skipped = 0;
    const records = await writer.append({
      async feed(consume) {
        ({ skipped } = await readRecords(input, consume, 0));
      },
      isAtHand: isAtHand(data, settings),
      signal: settings.signal,
    });
    return { records, skipped };
  }

  async defineIndex(name: unknown, definition: unknown): Promise<void> {
    checkName(name);
    await this.#writable().defineIndex(name, definitionOf(definition));
  }

  async dropIndex(name: unknown): Promise<void> {
    checkName(name);
    await this.#writable().dropIndex(name);
  }

  indexes(): ({ name: string } & IndexDefinition)[] {
    return this.#catalog().definitions.map(({ stored: { name, key, where } }) => ({
      name,
      ...definitionOf({ key, where }),
    }));
  }

  lookup(name: unknown, options?: unknown): RecordStream<unknown> {
    checkName(name);
    const settings = readSettings(options, true);
    const catalog = this.#catalog();
    const definition = catalog.get(name);
    const hasKey = settings.key !== undefined;
    if (hasKey !== (definition.stored.key !== undefined)) {
      throw new TypeError(`The index ${quoted(name)} ${hasKey ? 'has no keys, so it takes no' : 'needs a'} \`key\``);
    }
    const log = this.#log(catalog);
    const key = hasKey ? new WantedKey(settings.key) : undefined;
    const misses = this.#writer?.menderOf(definition) ?? this.#misses;
    const search = new Search(log, definition, key, misses, refusalOf(settings));
    return readLog(new FoundLines(log, search.lines()), settings);
  }

  scan(options?: unknown): RecordStream<unknown> {
    const settings = readSettings(options, false);
    return readLog(new WholeLog(this.#log(this.#catalog())), settings);
  }

  close(): Promise<void> {
    this.#closing ??= this.#writer?.close() ?? Promise.resolve();
    return this.#closing;
  }

  #checkOpen(): void {
    if (this.#closing) throw failure('JSONLANE_CLOSED', `The store ${this.#folder} is closed`);
  }

  #writable(): Writer {
    this.#checkOpen();
    if (this.#writer) return this.#writer;
    throw failure('JSONLANE_READ_ONLY', `The store ${this.#folder} was opened with \`readOnly\``);
  }

  #catalog(): Catalog {
    this.#checkOpen();
    return this.#writer?.catalog ?? new Catalog(this.#folder, needManifest(this.#folder));
  }

  /** It takes the catalog, since reading that is what checks the version. */
  #log({ folder }: Catalog): Log {
    if (this.#writer) return this.#writer.committed;
    const { end } = readCommit(folder);
    if (this.#lastLog?.end.bytes !== end.bytes || this.#lastLog.end.crc !== end.crc) {
      this.#lastLog = Log.open(folder, end);
    }
    return this.#lastLog;
  }
}

/** For the command, which tells when an index needs mending. */
export const openReader = (folder: string, misses?: Misses): Store =>
  new OpenStore(resolve(folder), undefined, misses) as Store;

/**
 * Opens the store in a folder, or makes one if the folder is missing or empty. It has one writer at a time, and any
 * number of readers, in any process.
 *
 * @example
 * const store = await openStore('events');
 * await store.defineIndex('byActor', { key: '$.actor.id' });
 * await store.append(file('events.ndjson'));
 * const events = await store.lookup('byActor', { key: 42 }).toArray();
 * await store.close();
 */
export async function openStore(folder: string | URL, options: StoreOptions = {}): Promise<Store> {
  if (folder === '' || (typeof folder !== 'string' && !(folder instanceof URL))) {
    throw new TypeError(
      `The folder must be a path or a file: URL, but it is ${folder === '' ? 'empty' : kindOf(folder)}`,
    );
  }
  const { readOnly = false } = fieldsOf(options, 'options', ['readOnly']);
  const path = resolve(typeof folder === 'string' ? folder : fileURLToPath(folder));
  return new OpenStore(path, trueOrFalse('readOnly', readOnly) ? undefined : await Writer.open(path)) as Store;
}
