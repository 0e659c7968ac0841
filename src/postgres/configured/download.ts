// Fetches a source. It is kept, since it may be read more than once, and no error shows what may be secret in its URL.
import { failure } from '../../errors/failure.js';
import { printable } from '../../errors/printable.js';
import { decompressed } from '../../stream/decompress.js';
import type { Piece, Spill } from '../../tables/spill.js';
import { named } from '../errors.js';

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function fetchInto(spill: Spill, given: URL, refuse: (reason: string) => Error): Promise<Piece[]> {
  const url = new URL(given);
  const login = `${decoded(url.username)}:${decoded(url.password)}`;
  const headers: Record<string, string> =
    login === ':' ? {} : { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
  url.username = url.password = '';
  const fail = (error: Error): never => {
    const { message, code } = (error.cause ?? error) as NodeJS.ErrnoException;
    throw refuse((message || code || error.message).replace(/\w+:\/\/\S+/g, 'the URL'));
  };

  const response = await fetch(url, { headers }).catch(fail);
  const body = response.body?.getReader();
  const pieces: Piece[] = [];
  try {
    if (!response.ok) throw refuse(`the server answered ${response.status} ${response.statusText}`.trim());
    for (let step = await body?.read().catch(fail); step && !step.done; step = await body?.read().catch(fail)) {
      const chunk: Uint8Array = step.value;
      pieces.push(await spill.put(chunk.length, (into) => into.set(chunk)));
    }
    return pieces;
  } finally {
    await body?.cancel().catch(() => {});
  }
}

/** Each call of the result gives the content from its start. */
export async function download(name: string, url: URL, spill: Spill): Promise<() => AsyncIterable<Buffer>> {
  const pieces = await fetchInto(spill, url, (reason) =>
    failure('JSONLANE_CANNOT_FETCH', printable(`Cannot fetch the source ${named(name)} from ${url.origin}: ${reason}`)),
  );
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const piece of pieces) {
      const chunk = Buffer.allocUnsafe(piece.size);
      await spill.read([piece], chunk);
      yield chunk;
    }
  }
  return () => decompressed(chunks());
}
