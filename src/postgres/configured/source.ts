// Reads the records of one of a config's dataSources.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Kind, Tape } from '../../document/tape.js';
import { JsonError } from '../../errors/json-error.js';
import { shortened } from '../../errors/printable.js';
import { RECORD_FACTS } from '../../native/shredder.js';
import { streamSteps } from '../../path/query.js';
import { ignore } from '../../stream/chunks.js';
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

type Reader = (path: string | undefined, consume: Consumer) => Promise<unknown>;

/** A config has no key for a source's encoding. */
const withoutOption = (text: string): string => text.replace('say it with the `encoding` option', 'save it as UTF-8');

function placeOf({ path }: SourceConfig, key: string, folder: string): string | URL {
  const refuse = (reason: string): Error => configError(`${key}.path`, reason);
  const text = expand(path, refuse);
  if (!/^[a-z][a-z\d+]+:\/\//i.test(text)) return resolve(folder, text);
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
  /** Whether it has turned out to hold nothing, not even an empty list. */
  isBlank = false;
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
        return readRecords(input, consume, 0);
      };
      const taking = isLines
        ? this.take(read, takeBatch, undefined, this.root)
        : this.takeFromDocuments(read, takeBatch);
      if (!(await taking)) await this.needEmptyList(read);
    } catch (error) {
      if (error instanceof JsonError || (error as NodeJS.ErrnoException)?.code === 'JSONLANE_BAD_COMPRESSION') {
        const fault = error as Error;
        const file = typeof place === 'string' ? place : undefined;
        if (fault instanceof JsonError) Object.assign(fault, { reason: withoutOption(fault.reason) });
        Object.assign(fault, {
          message: `Cannot read the source ${named(name)}: ${withoutOption(fault.message)}`,
          source: name,
          file,
        });
      }
      throw error;
    } finally {
      await spill.close();
    }
  }

  /** `within` leads from each record to those that are taken in its place. Returns whether it, or the path, found any. */
  private async take(read: Reader, takeBatch: BatchTaker, path?: string, within?: Selection): Promise<boolean> {
    let hasFound = false;
    await read(path, ({ bytes, words, facts, index, line }) => {
      const tape = new Tape(bytes, words, { firstKeyWins: false, removesProtoKeys: false });
      return takeBatch((take) => {
        for (let at = 0; at < facts.length / RECORD_FACTS; at++) {
          const node = facts[RECORD_FACTS * at];
          hasFound ||= !within || within.all(tape, node).some((found) => tape.kind(found) !== Kind.Null);
          if (!within) take(tape, node, index(at), line(at));
          else for (const item of itemsAt(within, tape, node)) take(tape, item, index(at), line(at));
        }
      });
    });
    return hasFound;
  }

  /** An array at the root is streamed item by item, however large it is. */
  private async takeFromDocuments(read: Reader, takeBatch: BatchTaker): Promise<boolean> {
    const { root } = this;
    if (!root?.one) return this.take(read, takeBatch, root?.text);
    if (await selectsAny(read, `${root.text}[0]`)) return this.take(read, takeBatch, `${root.text}[*]`);
    return this.take(read, takeBatch, root.text, selectionOf('$', this.key));
  }

  /** No records may be an empty list, but also a slip or a failed export, which would leave truncated tables empty. */
  private async needEmptyList(read: Reader): Promise<void> {
    const { root, format, key } = this;
    const refuse = (at: string, reason: string): Error => Object.assign(configError(at, reason), { source: this.name });
    if (!(await selectsAny(read, '$[*]')) && !(await selectsAny(read, '$'))) {
      this.isBlank = true;
      if (/^(ndjson|jsonl|csv|tsv)$/.test(format)) return;
      throw refuse(key, 'has no JSON in it, not even []');
    }
    if (!root) return;
    const steps = streamSteps(root.text);
    const fixed = steps.includes(null) ? steps.slice(0, steps.indexOf(null)) : steps;
    const path = `$${fixed.map((step) => `[${JSON.stringify(step)}]`).join('')}`;
    if (await this.take(read, async (handTo) => handTo(ignore), path, selectionOf('$', key))) return;
    throw refuse(`${key}.rootPath`, `matches nothing: the source has no ${shortened(path)}, or it is null`);
  }
}
