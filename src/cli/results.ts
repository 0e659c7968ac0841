// Prints what `get` and `query` find, one value a line.
import { type JsonNode, minify } from '../index.js';
import type { Write } from './output.js';
import { printable, printableJson, printableText } from './printable.js';

/** Lines are gathered until they are this long, and then written at once. */
const BATCH_LENGTH = 2 ** 16;

export interface ResultFlags {
  raw?: boolean;
  paths?: boolean;
}

export class Results {
  /** How many there have been. */
  count = 0;
  private batch = '';

  constructor(
    private readonly write: Write,
    private readonly flags: ResultFlags,
  ) {}

  /** `pathOf` is called only if paths are wanted. */
  async add(nodes: JsonNode[], pathOf = (node: JsonNode): string => node.path): Promise<void> {
    for (const node of nodes) {
      const text = this.format(node);
      this.begin(() => pathOf(node));
      this.batch += `${text}\n`;
      if (this.batch.length >= BATCH_LENGTH) await this.flush();
    }
  }

  /** Adds a container that is too large to hold. `produce` passes on its minified text, cut between characters. */
  async addInParts(
    path: () => string,
    produce: (put: (part: Buffer) => Promise<void>) => Promise<void>,
  ): Promise<void> {
    this.begin(path);
    await this.flush();
    await produce((part) => this.write(printableJson(part.toString())));
    this.batch = '\n';
  }

  async flush(): Promise<void> {
    const { batch } = this;
    this.batch = '';
    await this.write(batch);
  }

  private begin(path: () => string): void {
    this.count++;
    if (this.flags.paths) this.batch += `${printable(path())}\t`;
  }

  private format(node: JsonNode): string {
    if (this.flags.raw && node.type === 'string') return printableText(node.value<string>());
    const isContainer = node.type === 'array' || node.type === 'object';
    return printableJson(isContainer ? minify(node.raw(), { validate: false }) : node.raw());
  }
}
