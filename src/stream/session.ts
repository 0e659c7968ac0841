// One reading of one stream: its text in memory, its splitter and its delivery. The callers bring the text.
import { JsonError } from '../errors/json-error.js';
import { PassEnd, Product, Splitter } from '../native/splitter.js';
import { weighing } from '../parse/heap.js';
import { Delivery, type Steps } from './delivery.js';
import { FileSource } from './file.js';
import { type Pass, Places, type Provenance } from './places.js';
import type { StreamSettings } from './settings.js';
import { MOST_BYTES, TextWindow } from './text-window.js';

export class Session {
  readonly window: TextWindow;
  private readonly places: Places;
  private readonly delivery: Delivery;
  private splitter: Splitter | undefined = undefined;
  private isLast = false;
  private isSplitting = false;
  private lastPass: Pass | undefined = undefined;

  constructor(
    private readonly settings: StreamSettings,
    private readonly provenance: Provenance,
    private readonly source: unknown,
    canWait: boolean,
  ) {
    this.window = new TextWindow(settings.holdsPass);
    this.places = new Places(settings, provenance, typeof source === 'string' ? source : undefined);
    this.delivery = settings.deliveryTo?.(this.places) ?? new Delivery(settings, this.places, canWait);
  }

  /** Starts a pass over the window: on another thread if there is a `done` to call. */
  split(isLast: boolean, done?: () => void): void {
    const { settings } = this;
    const { text } = this.window;
    this.splitter ??= Splitter.open(
      {
        ...settings,
        // A schema applies after `where`, so then it is not the splitter's business. Nor is the size of a whole input.
        program: settings.product === Product.Values ? settings.program : undefined,
        maxBytes: settings.readsAll ? MOST_BYTES : settings.maxBytes,
      },
      this.provenance.isTrusted,
    );
    this.isLast = isLast;
    this.isSplitting = true;
    this.splitter.split(text, isLast, weighing(text.length), done);
  }

  /** Takes the pass that has ended, and leaves in the window what the next one needs. */
  reap(): Pass {
    const { window } = this;
    const harvest = (this.splitter as Splitter).reap(window.text);
    this.isSplitting = false;
    this.lastPass = { harvest, start: window.start, isLast: this.isLast };
    if (harvest.end !== PassEnd.Over) window.drop(harvest.keepFrom);
    return this.lastPass;
  }

  *deliver(pass: Pass, bytes: number, totalBytes: () => number | undefined): Steps {
    yield* this.delivery.deliver(pass, this.isSplitting);
    this.settings.onProgress?.call(undefined, { bytes, totalBytes: totalBytes(), records: this.delivery.count });
  }

  /** An error from reading the source, with its place if it is about the text. Those of the user's sources are not. */
  placed(error: unknown): unknown {
    if (!(error instanceof JsonError && this.source instanceof FileSource)) return error;
    const before = this.lastPass ?? { harvest: { text: this.window.text, settled: 0, line: 1, column: 1 }, start: 0 };
    return this.places.ofSource(error, before, this.delivery.count);
  }

  close(): void {
    this.delivery.close();
    this.splitter?.close();
    this.splitter = undefined;
  }
}
