import { failure } from '../errors/failure.js';
import { type Input, kindOf } from '../input/bytes.js';
import { optionReaders, readOptions, Settings, trueOrFalse } from '../parse/settings.js';
import { indentOf } from '../text/format.js';
import { stringify } from '../text/stringify.js';
import { type Outlet, outletOf } from './outlet.js';
import { escapeLoneSurrogates, rawText } from './raw.js';

/**
 * The options of a {@link JsonWriter}.
 *
 * @example
 * const ndjson: JsonWriterOptions = { lines: true };
 */
export interface JsonWriterOptions {
  /** From 0 to 10 spaces, or up to 10 characters of white space such as `'\t'`. By default there is none. */
  indent?: number | string | undefined;
  /** Write any number of documents, one a line (NDJSON), instead of exactly one. */
  lines?: boolean | undefined;
}

class WriterSettings extends Settings {
  indent = '';
  isLines = false;
}

const WRITER_OPTIONS = optionReaders<WriterSettings>({
  indent(settings, value, name) {
    settings.indent = indentOf(name, value);
  },
  lines(settings, value, name) {
    settings.isLines = trueOrFalse(name, value);
  },
});

/** What may be written next. */
enum Place {
  Document,
  Item,
  Key,
  Member,
  End,
}

// By Place.
const EXPECTED = [
  'no array or object is open, and a value must come next',
  'an array is open, and a value or endArray() must come next',
  'an object is open, and key() or endObject() must come next',
  'the last key has no value yet',
  'the document is complete; the `lines` option allows several',
];

/** Text is passed on by itself once this many units have gathered. */
const BATCH = 1 << 16;

/**
 * Writes JSON of any size to a Node writable or a web `WritableStream`, piece by piece. A call that would make the
 * JSON invalid throws, and changes nothing. Await `flush` now and then: that is what keeps memory bounded.
 *
 * @example
 * const out = new JsonWriter(createWriteStream('rows.json'), { indent: 2 });
 * out.beginObject().key('rows').beginArray();
 * for await (const row of rows) await out.value(row).flush();
 * await out.endArray().endObject().end();
 */
export class JsonWriter {
  readonly #outlet: Outlet;
  readonly #indent: string;
  readonly #isLines: boolean;
  /** For each open container, the place where it began. */
  readonly #open: Place[] = [];
  #place = Place.Document;
  #isFirst = true;
  /** The line break and indentation inside the innermost container, or nothing. */
  #margin: string;
  #pending = '';
  #ending: Promise<void> | undefined;

  constructor(writable: NodeJS.WritableStream | WritableStream<Uint8Array>, options?: JsonWriterOptions) {
    const { indent, isLines } = readOptions(options, WRITER_OPTIONS, new WriterSettings());
    if (indent && isLines)
      throw new TypeError('The `lines` option keeps a document on one line, so it does not combine with `indent`');
    this.#indent = indent;
    this.#isLines = isLines;
    this.#margin = indent && '\n';
    this.#outlet = outletOf(writable);
  }

  beginObject(): this {
    return this.#begin('beginObject', '{', Place.Key);
  }

  endObject(): this {
    return this.#finish('endObject', '}', Place.Key);
  }

  beginArray(): this {
    return this.#begin('beginArray', '[', Place.Item);
  }

  endArray(): this {
    return this.#finish('endArray', ']', Place.Item);
  }

  /** The key of the next member. Keys are not checked for duplicates. */
  key(name: string): this {
    if (typeof name !== 'string') throw new TypeError(`A key must be a string, but it is ${kindOf(name)}`);
    this.#require('key', this.#place === Place.Key);
    this.#add(`${this.#separator()}${JSON.stringify(name)}${this.#indent ? ': ' : ':'}`);
    this.#place = Place.Member;
    return this;
  }

  /** A whole value, as `stringify` writes it. One that has no JSON text, such as `undefined`, is a `TypeError`. */
  value(value: unknown): this {
    const text = stringify(value, null, this.#indent);
    if (text === undefined) throw new TypeError(`The value is ${kindOf(value)}, which has no JSON text`);
    return this.#whole('value', text);
  }

  /** A whole value that is JSON already. It is validated, and only `indent` and `lines` change its white space. */
  raw(text: Input): this {
    return this.#whole('raw', rawText(text, this.#indent, this.#isLines));
  }

  /** Passes on what has been written, and waits until the writable wants more. Rejects if the writable has failed. */
  async flush(): Promise<void> {
    if (this.#ending) return this.#ending;
    this.#passOn();
    await this.#outlet.ready();
  }

  /** Ends the writable, unless it is standard output or error, and waits until it has finished. */
  async end(): Promise<void> {
    if (this.#ending === undefined) {
      this.#require('end', this.#place === (this.#isLines ? Place.Document : Place.End));
      this.#passOn();
      this.#ending = this.#outlet.close();
    }
    await this.#ending;
  }

  #require(call: string, isAllowed: boolean): void {
    if (this.#ending) throw failure('JSONLANE_CLOSED', `${call}() came after this JsonWriter's end()`);
    if (isAllowed) return;
    throw failure('JSONLANE_MISPLACED_CALL', `${call}() would make invalid JSON: ${EXPECTED[this.#place]}`);
  }

  #separator(): string {
    return this.#isFirst ? this.#margin : `,${this.#margin}`;
  }

  #startValue(call: string, text: string): void {
    const place = this.#place;
    this.#require(call, place !== Place.Key && place !== Place.End);
    this.#add(place === Place.Item ? this.#separator() + text : text);
  }

  /** `place` is where the value began. */
  #endValue(place: Place): this {
    this.#isFirst = false;
    if (place !== Place.Document) this.#place = place === Place.Member ? Place.Key : Place.Item;
    else if (!this.#isLines) this.#place = Place.End;
    else {
      this.#place = Place.Document;
      this.#add('\n');
    }
    return this;
  }

  #whole(call: string, text: string): this {
    // A line break in JSON text is never inside a string.
    this.#startValue(call, this.#margin.length > 1 ? text.replaceAll('\n', this.#margin) : text);
    return this.#endValue(this.#place);
  }

  #begin(call: string, bracket: string, inside: Place): this {
    this.#startValue(call, bracket);
    this.#open.push(this.#place);
    this.#place = inside;
    this.#isFirst = true;
    this.#margin += this.#indent;
    return this;
  }

  #finish(call: string, bracket: string, inside: Place): this {
    this.#require(call, this.#place === inside);
    this.#margin = this.#margin.slice(0, this.#margin.length - this.#indent.length);
    this.#add(this.#isFirst ? bracket : this.#margin + bracket);
    return this.#endValue(this.#open.pop() as Place);
  }

  #add(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= BATCH) this.#passOn();
  }

  #passOn(): void {
    const text = this.#pending;
    this.#pending = '';
    if (text !== '') this.#outlet.write(escapeLoneSurrogates(text));
  }
}
