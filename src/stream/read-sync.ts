// Reads the records of a text that is all at hand, on this thread.
import { PassEnd } from '../native/splitter.js';
import { type Chunk, ChunkConverter, sliceOf } from './converter.js';
import { Session } from './session.js';
import type { StreamSettings } from './settings.js';
import { CHUNK } from './text-window.js';

export function* readSync(input: Chunk, settings: StreamSettings): Generator<unknown, void> {
  const { signal } = settings;
  const converter = new ChunkConverter(settings);
  const session = new Session(settings, converter, input, false);
  let size: number | undefined;
  const totalBytes = (): number => (size ??= Buffer.byteLength(input));
  const add = (utf8: Uint8Array): void => {
    const room = session.window.room(utf8.length);
    room.buffer.set(utf8, room.at);
    session.window.add(room, utf8.length);
  };
  try {
    for (let at = 0, end = PassEnd.Starved; end !== PassEnd.Over; ) {
      signal?.throwIfAborted();
      if (end === PassEnd.Starved) {
        add(converter.push(sliceOf(input, at, at + CHUNK)));
        at = converter.badEncoding === undefined ? at + CHUNK : Infinity;
        const rest = at >= input.length ? converter.end() : undefined;
        if (rest?.length) add(rest);
      }
      session.split(at >= input.length);
      const pass = session.reap();
      end = pass.harvest.end;
      for (const records of session.deliver(pass, converter.bytesTaken, totalBytes) as Iterable<unknown[]>) {
        for (let i = 0; i < records.length; i++) {
          signal?.throwIfAborted();
          yield records[i];
        }
      }
    }
  } finally {
    session.close();
  }
}
