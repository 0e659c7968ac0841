import { failure } from '../errors/failure.js';
import type { Input } from '../input/bytes.js';
import type { TextOptions } from '../parse/options.js';
import { optionReaders, readOptions, Settings, TEXT_OPTIONS, wholeNumber } from '../parse/settings.js';
import { type Chunk, chunkOf } from '../stream/converter.js';
import { Feeder } from './feeder.js';
import { listenersOf, type SaxHandlers } from './handlers.js';

/**
 * The options of a {@link SaxParser}.
 *
 * @example
 * const options: SaxOptions = { maxDepth: 64, maxBytes: 2 ** 30 };
 */
export interface SaxOptions extends TextOptions {
  /** How large the whole input may be. By default there is no limit. A string counts as its UTF-8. */
  maxBytes?: number | undefined;
}

class SaxSettings extends Settings {
  override maxBytes = Infinity;
}

const SAX_OPTIONS = optionReaders<SaxSettings>(
  {
    maxBytes(settings, value, name) {
      settings.maxBytes = wholeNumber(name, value, Number.MAX_SAFE_INTEGER);
    },
  },
  TEXT_OPTIONS,
);

/**
 * Reads one document of any size from chunks that may be cut anywhere, and calls a handler for each thing in it.
 * It holds only the open containers' keys and the token it is in. A fault is the `JsonError` that `validate` throws,
 * after the events before it.
 *
 * @example
 * let total = 0;
 * const sax = new SaxParser({ onNumber: (text) => (total += Number(text)) });
 * for await (const chunk of createReadStream('prices.json')) sax.write(chunk);
 * sax.end();
 */
export class SaxParser {
  /** Gone once the parser has ended or failed. */
  #feeder: Feeder | undefined;
  #isBusy = false;
  #failure: { cause: unknown } | undefined;

  constructor(handlers: SaxHandlers, options?: SaxOptions) {
    this.#feeder = new Feeder(listenersOf(handlers), readOptions(options, SAX_OPTIONS, new SaxSettings()));
  }

  /** Reads the next chunk, and calls the handlers for all that it completes. The chunk may be reused afterwards. */
  write(chunk: Input): void {
    this.#run(chunkOf(chunk));
  }

  /** Says that the text is over. Throws if the document is not. */
  end(): void;
  end(...chunks: unknown[]): void {
    if (chunks[0] !== undefined) throw new TypeError('end() takes no chunk; pass it to write() first');
    this.#run(undefined);
    this.#feeder = undefined;
  }

  #run(chunk: Chunk | undefined): void {
    const feeder = this.#feeder;
    if (this.#isBusy) throw failure('JSONLANE_BUSY', 'A handler cannot call write() or end() of its own SaxParser');
    if (feeder === undefined) {
      const why = this.#failure ? 'stopped at an error' : 'ended';
      throw failure('JSONLANE_CLOSED', `This SaxParser has ${why}; make a new one`, this.#failure?.cause);
    }
    this.#isBusy = true;
    try {
      if (chunk === undefined) feeder.end();
      else feeder.write(chunk);
    } catch (cause) {
      this.#feeder = undefined;
      this.#failure = { cause };
      throw cause;
    } finally {
      this.#isBusy = false;
    }
  }
}
