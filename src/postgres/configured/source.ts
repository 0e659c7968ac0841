// Reads the records of one of a config's dataSources.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Tape } from '../../document/tape.js';
import { JsonError } from '../../errors/json-error.js';
import { shortened } from '../../errors/printable.js';
import { RECORD_FACTS } from '../../native/shredder.js';
import { streamSteps } from '../../path/query.js';
import { file } from '../../stream/file.js';
import { jsonInput } from '../../tables/data.js';
import { type Consumer, readRecords } from '../../tables/records.js';
import { TABLE_OPTIONS, tableSettings } from '../../tables/settings.js';
import { Spill } from '../../tables/spill.js';
import { checkPath, itemsAt, jsonPathOf, type Selection, selectionOf } from '../config/paths.js';
import type { SourceConfig } from '../config/types.js';
import { configError, keyOf, named } from '../errors.js';
import { expand } from '../variables.js';
import { download } from './download.js';

const FORMAT_IN_NAME = /\.(ndjson|jsonl|json5|jsonc|hjson|csv|tsv)(\.gz|\.zst)?$/;
const ENOUGH = Symbol('enough');

export type RecordTaker = (tape: Tape, node: number, record: number, line: number) => void;

/** Is called for each batch of records, with a function that hands them to a taker. */
export type BatchTaker = (handTo: (take: RecordTaker) => void) => Promise<void>;

type Reader = (path: string | undefined, consume: Consumer) => Promise<number>;

function placeOf({ path, url }: SourceConfig, key: string, folder: string): string | URL {
  const given = path ?? url;
  if (given === undefined) throw configError(`${key}.path`, 'is missing');
  if (path !== undefined && url !== undefined) throw configError(`${key}.url`, 'does not combine with path');
  const refuse = (reason: string): Error => configError(`${key}.${path === undefined ? 'url' : 'path'}`, reason);
  const text = expand(given, refuse);
  if (url === undefined && !/^[a-z][a-z\d+]+:\/\//i.test(text)) return resolve(folder, text);
  if (/^file:\/\/\//i.test(text)) return fileURLToPath(text);
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) throw refuse('is no valid http or https URL');
  return new URL(text);
}

async function selectsAny(read: Reader, path: string): Promise<boolean> {
  const stop: Consumer = () => Promise.reject(ENOUGH);
  return read(path, stop).then(
    () => false,
    (error) => error === ENOUGH || Promise.reject(error),
  );
}

export class Source {
  private readonly key: string;
  private readonly place: string | URL;
  private readonly format: string;
  private readonly root: Selection | undefined;

  constructor(
    readonly name: string,
    config: SourceConfig,
    folder: string,
  ) {
    this.key = keyOf('dataSources', name);
    this.place = placeOf(config, this.key, folder);
    const fileName = typeof this.place === 'string' ? this.place : this.place.pathname;
    this.format = config.format ?? FORMAT_IN_NAME.exec(fileName.toLowerCase())?.[1] ?? 'json';
    const { rootPath } = config;
    if (rootPath === undefined) return;
    checkPath(`${this.key}.rootPath`, () => streamSteps(jsonPathOf(rootPath)));
    this.root = selectionOf(rootPath, `${this.key}.rootPath`);
  }

  async read(takeBatch: BatchTaker): Promise<void> {
    const { name, place, format } = this;
    const spill = new Spill();
    try {
      const open = typeof place === 'string' ? () => file(place) : await download(name, place, spill);
      const isLines = format === 'ndjson' || format === 'jsonl';
      const read: Reader = async (path, consume) => {
        const options = {
          path,
          framing: isLines ? 'lines' : 'auto',
          inputOptions: { format: isLines ? 'json' : format },
        };
        const settings = tableSettings(options, TABLE_OPTIONS);
        // The format is what counts here, and not the file's name.
        const input = jsonInput(open(), settings);
        if (!isLines && path === undefined) Object.assign(input.settings, { spreadsArrays: true, path: [null] });
        return (await readRecords(input, consume, 0)).records;
      };
      await (isLines ? this.readLines(read, takeBatch) : this.readDocuments(read, takeBatch));
    } catch (error) {
      if (error instanceof JsonError || (error as NodeJS.ErrnoException)?.code === 'JSONLANE_BAD_COMPRESSION') {
        const fault = error as Error;
        const file = typeof place === 'string' ? place : undefined;
        Object.assign(fault, {
          message: `Cannot read the source ${named(name)}: ${fault.message}`,
          source: name,
          file,
        });
      }
      throw error;
    } finally {
      await spill.close();
    }
  }

  /** `within` leads from each record to those that are taken in its place. */
  private consumer(takeBatch: BatchTaker, within?: Selection, onMatch?: () => void): Consumer {
    return ({ bytes, words, facts, index, line }) => {
      const tape = new Tape(bytes, words, { firstKeyWins: false, removesProtoKeys: false });
      return takeBatch((take) => {
        for (let at = 0; at < facts.length / RECORD_FACTS; at++) {
          const node = facts[RECORD_FACTS * at];
          if (!within) take(tape, node, index(at), line(at));
          else for (const item of itemsAt(within, tape, node)) take(tape, item, index(at), line(at));
          if (within && onMatch && within.all(tape, node).length > 0) onMatch();
        }
      });
    };
  }

  private async readLines(read: Reader, takeBatch: BatchTaker): Promise<void> {
    const { root } = this;
    let hasMatch = root === undefined;
    const onMatch = (): void => {
      hasMatch = true;
    };
    const records = await read(undefined, this.consumer(takeBatch, root, onMatch));
    if (records > 0 && !hasMatch) await this.needRoot(read);
  }

  /** An array at the root is streamed item by item, however large it is. */
  private async readDocuments(read: Reader, takeBatch: BatchTaker): Promise<void> {
    const { root } = this;
    let records: number;
    if (!root?.one) records = await read(root?.text, this.consumer(takeBatch));
    else if (await selectsAny(read, `${root.text}[0]`))
      records = await read(`${root.text}[*]`, this.consumer(takeBatch));
    else records = await read(root.text, this.consumer(takeBatch, selectionOf('$', this.key)));
    if (records === 0) await this.needRoot(read);
  }

  /** No records may be an empty list, but also a slip that would leave truncated tables empty. */
  private async needRoot(read: Reader): Promise<void> {
    const { root, format, key } = this;
    if (format === 'csv' || format === 'tsv') {
      if (!root) return;
    } else {
      const steps = root ? streamSteps(root.text) : [];
      const fixed = steps.includes(null) ? steps.slice(0, steps.indexOf(null)) : steps;
      if (await selectsAny(read, `$${fixed.map((step) => `[${JSON.stringify(step)}]`).join('')}`)) return;
    }
    const reason = root
      ? `matches nothing: the source has no ${shortened(root.text)}`
      : 'has no JSON in it, not even []';
    throw Object.assign(configError(root ? `${key}.rootPath` : key, reason), { source: this.name });
  }
}
