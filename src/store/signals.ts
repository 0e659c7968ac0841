// Many waiting appends may share a signal, and Node warns of a leak once it has more than ten listeners.
type Reject = (reason: unknown) => void;

const waiting = new WeakMap<AbortSignal, Set<Reject>>();

function onAbort(this: AbortSignal): void {
  for (const reject of waiting.get(this) ?? []) reject(this.reason);
}

/** Calls `reject` if the signal aborts before the result is called. */
export function watch(signal: AbortSignal, reject: Reject): () => void {
  if (signal.aborted) reject(signal.reason);
  const rejects = waiting.get(signal) ?? new Set();
  waiting.set(signal, rejects.add(reject));
  signal.addEventListener('abort', onAbort); // it is added only once
  return () => {
    rejects.delete(reject);
    if (rejects.size === 0) signal.removeEventListener('abort', onAbort);
  };
}
