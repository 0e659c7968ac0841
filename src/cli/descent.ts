// Applies a selector to one document of any size. It goes into the containers that are too large to hold, and hands
// every other value to the same code that answers for a small document.
import { type JsonNode, parse, parseLazy } from '../index.js';
import { badData } from './failure.js';
import type { Results } from './results.js';
import type { Selector, Step } from './selector.js';
import { ValueReader } from './value-reader.js';

/** The largest document that the engine takes, less two brackets to put around it. */
const MAX_VALUE_BYTES = 2 ** 32 - 3;

/** Of one object, this many keys that gave results are kept, to notice one that comes again. */
const MAX_KEPT_KEYS = 100_000;

const BRACKETS = [Buffer.from('['), Buffer.from(']')];

export const HOW_TO_STREAM =
  'only names, indexes and slices from 0, wildcards, and filters without $ are followed in a stream';

export interface Descent {
  /** What messages call the input. */
  readonly name: string;
  readonly selector: Selector;
  readonly results: Results;
  /** A container longer than this is not held, if the selector can do without. */
  readonly limit: number;
  readonly maxDepth: number | undefined;
}

/** A normalized path, made only if someone asks. */
type Path = () => string;

/** `pieces` are those of `printStream`, with no indent. */
export async function descend(pieces: AsyncIterable<Buffer>, descent: Descent): Promise<void> {
  const iterator = pieces[Symbol.asyncIterator]();
  try {
    await new Walker(new ValueReader(iterator), descent).visit(0, () => '$');
    while (!(await iterator.next()).done);
  } finally {
    await iterator.return?.();
  }
}

class Walker {
  constructor(
    private readonly reader: ValueReader,
    private readonly descent: Descent,
  ) {}

  /** Reads the next value, to which the first `taken` steps have led. */
  async visit(taken: number, path: Path): Promise<void> {
    const { reader } = this;
    const { selector, results, limit } = this.descent;
    const step: Step | undefined = selector.steps[taken];
    const mayStream = (step !== undefined || selector.isAllSteps) && '[{'.includes(await reader.peek());
    const bytes = mayStream ? await reader.take(limit) : await this.hold(path);
    if (bytes) await results.add(this.select(bytes, taken), (node) => path() + node.path.slice('$'.length));
    else if (step) await this.enter(step, taken, path);
    else await results.addInParts(path, (put) => reader.pass(put));
  }

  private async enter(step: Step, taken: number, path: Path): Promise<void> {
    const { reader } = this;
    const { name, results } = this.descent;
    const isObject = (await reader.peek()) === '{';
    const fruitful = new Set<string | number>();
    reader.drop();
    for (let index = 0; !']}'.includes(await reader.peek()); index++) {
      if (index > 0) reader.drop();
      const key = isObject ? await this.key(path) : index;
      const childPath = (): string => path() + stepTo(key);
      if (fruitful.has(key)) {
        throw badData(name, `the key of ${childPath()} comes again, and replaces a value that is printed already`);
      }
      const { count } = results;
      if (step === 'filter') await this.filter(taken, childPath);
      else if (step(key)) await this.visit(taken + 1, childPath);
      else await reader.pass();
      if (isObject && results.count > count && fruitful.size < MAX_KEPT_KEYS) fruitful.add(key);
    }
    reader.drop();
  }

  /** The filter gets the value as the only item of an array. */
  private async filter(taken: number, path: Path): Promise<void> {
    const array = Buffer.concat([BRACKETS[0], await this.hold(path), BRACKETS[1]]);
    await this.descent.results.add(this.select(array, taken), (node) => path() + node.path.slice('$[0]'.length));
  }

  private async key(path: Path): Promise<string> {
    const key = parse<string>(await this.hold(path));
    this.reader.drop();
    return key;
  }

  private async hold(path: Path): Promise<Buffer> {
    const bytes = await this.reader.take(MAX_VALUE_BYTES);
    if (bytes) return bytes;
    throw badData(
      this.descent.name,
      `too large: the path needs ${path()} in memory, where 4 GiB fit; ${HOW_TO_STREAM}`,
    );
  }

  private select(bytes: Buffer, taken: number): JsonNode[] {
    const { selector, maxDepth } = this.descent;
    return selector.select(parseLazy(bytes, { maxDepth }), taken);
  }
}

/** As a normalized path spells it. */
function stepTo(key: string | number): string {
  if (typeof key === 'number') return `[${key}]`;
  const [member] = parseLazy(`{${JSON.stringify(key)}:0}`);
  return member.path.slice('$'.length);
}
