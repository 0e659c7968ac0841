// One way to pull chunks from iterables, Node streams and web streams, and to let go of each.

type Step = IteratorResult<unknown, unknown>;

/** Touches its source only when asked to. There is at most one `next` under way. */
export interface Chunks {
  next(): Step | Promise<Step>;
  /** `isWaiting`: a `next` has not settled, and perhaps never will. */
  close(isWaiting: boolean): Promise<unknown>;
}

interface NodeStream {
  destroy(): void;
  on(event: 'error', listener: () => void): void;
  httpVersion?: unknown;
  method?: unknown;
}

export function ignore(): void {}

function hasMethods(value: object, ...names: PropertyKey[]): boolean {
  return names.every((name) => typeof (value as Record<PropertyKey, unknown>)[name] === 'function');
}

export function webChunks(open: () => ReadableStream): Chunks {
  let reader: ReadableStreamDefaultReader | undefined;
  const readerOf = () => (reader ??= open().getReader());
  return {
    next: () => readerOf().read() as Promise<Step>,
    async close() {
      // Not awaited: one branch of a tee is cancelled only when the other is.
      readerOf().cancel().catch(ignore);
      readerOf().releaseLock();
    },
  };
}

export function iteratorChunks(open: () => Iterator<unknown> | AsyncIterator<unknown>): Chunks {
  let iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined;
  return {
    next() {
      iterator ??= open();
      return iterator.next();
    },
    async close(isWaiting) {
      // A generator queues `return` behind a `next` that is under way.
      const returned = Promise.resolve(iterator?.return?.());
      if (isWaiting) returned.catch(ignore);
      else await returned;
    },
  };
}

function nodeChunks(stream: NodeStream & AsyncIterable<unknown>): Chunks {
  const chunks = iteratorChunks(() => stream[Symbol.asyncIterator]());
  // To destroy a server's request would drop its connection, and with it the answer. Its iterator knows better.
  if (stream.httpVersion !== undefined && typeof stream.method === 'string') return chunks;
  return {
    next: chunks.next,
    close(isWaiting) {
      stream.on('error', ignore);
      stream.destroy();
      return chunks.close(isWaiting);
    },
  };
}

/** The chunks of an iterable of any kind, or undefined if it is none. */
export function chunksOf(source: object): Chunks | undefined {
  if (hasMethods(source, 'getReader')) return webChunks(() => source as ReadableStream);
  if (hasMethods(source, Symbol.asyncIterator)) {
    const iterable = source as NodeStream & AsyncIterable<unknown>;
    if (hasMethods(source, 'destroy', 'on', 'pipe')) return nodeChunks(iterable);
    return iteratorChunks(() => iterable[Symbol.asyncIterator]());
  }
  if (!hasMethods(source, Symbol.iterator)) return undefined;
  return iteratorChunks(() => (source as Iterable<unknown>)[Symbol.iterator]());
}
