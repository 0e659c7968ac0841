// New arrays of a given length, as slices of ready ones. Unlike `new Array(length)` they have no holes, so they are
// as quick to use as JSON.parse's, and storing into them never runs a setter on a prototype.

const LONGEST_TEMPLATE = 1 << 16;

function blanks<T>(seed: T[]): (length: number) => T[] {
  let template = seed;
  return (length) => {
    let source = template;
    while (source.length < length) {
      source = source.concat(source);
      if (source.length <= LONGEST_TEMPLATE) template = source;
    }
    return source.slice(0, length);
  };
}

/** V8 stores arrays of small integers, of numbers and of anything in three different ways. */
export const blankIntegers = blanks([0]);
export const blankNumbers = blanks([0.5]);
export const blankValues = blanks<unknown>([undefined]);

const CONCAT_WIDTH = 1024;

interface Link {
  readonly items: unknown[];
  readonly previous: Link | undefined;
}

/** An array that arrives in parts. Joining them at the end gives it exactly the memory it needs. */
export class Parts {
  private last: Link | undefined = undefined;
  private count = 0;

  add(items: unknown[]): void {
    this.last = { items, previous: this.last };
    this.count++;
  }

  /** Takes all the items. */
  join(): unknown[] {
    let parts = blankValues(this.count) as unknown[][];
    for (let link = this.last, at = this.count; link; link = link.previous) parts[--at] = link.items;
    this.last = undefined;
    this.count = 0;
    while (parts.length > 1) {
      const all = parts;
      parts = blankValues(Math.ceil(all.length / CONCAT_WIDTH)).map((_, group) => {
        const first = group * CONCAT_WIDTH;
        return all[first].concat(...all.slice(first + 1, first + CONCAT_WIDTH));
      });
    }
    return parts.length === 0 ? [] : parts[0];
  }
}
