// Removes what unfinished output has left on the disk, when the process ends before the work does.

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const cleanUps = new Set<() => void>();

/** The latest first, so that files go before their folder. */
function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps].reverse()) cleanUp();
  cleanUps.clear();
  listen();
}

function onSignal(signal: NodeJS.Signals): void {
  process.off(signal, onSignal);
  // A program that listens too decides for itself whether to end, and may judge by whether it is alone.
  if (process.listenerCount(signal) > 0) {
    setImmediate(listen);
    return;
  }
  cleanUpAll();
  process.kill(process.pid, signal);
}

/** Has our listeners in place if there is something to clean up, and otherwise not. */
function listen(): void {
  const events: NodeJS.EventEmitter = process;
  for (const event of ['exit', ...SIGNALS]) {
    const listener = event === 'exit' ? cleanUpAll : onSignal;
    if (cleanUps.size === 0) events.off(event, listener);
    else if (!events.listeners(event).includes(listener)) events.prependListener(event, listener);
  }
}

/** Runs `cleanUp`, which must not throw, if the process exits or a signal ends it before the result is called. */
export function beforeTheEnd(cleanUp: () => void): () => void {
  cleanUps.add(cleanUp);
  listen();
  return () => {
    cleanUps.delete(cleanUp);
    listen();
  };
}
