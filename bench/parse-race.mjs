import { parse } from '../dist/index.js';
import { race } from './harness.mjs';

/**
 * Races `parse` and `JSON.parse`, each from a buffer and from a string.
 *
 * @param {{ name: string, documents: Buffer[] }[]} inputs one timed call parses all the documents of an input
 * @param {number} time
 * @returns {Promise<Record<'buffer' | 'decoded' | 'string', import('./report.mjs').Comparison>>}
 */
export async function raceParse(inputs, time) {
  const results = [];
  for (const { name, documents } of inputs) {
    const texts = documents.map((bytes) => bytes.toString());
    const times = await race(
      {
        peerBuffer: each(documents, (bytes) => JSON.parse(bytes.toString())),
        oursBuffer: each(documents, (bytes) => parse(bytes)),
        peerString: each(texts, (text) => JSON.parse(text)),
        oursString: each(texts, (text) => parse(text)),
      },
      { label: name, time, normalize: (allValues) => allValues() },
    );
    results.push({ name, size: documents.reduce((sum, bytes) => sum + bytes.length, 0), times });
  }

  const rows = (ours, peer) =>
    results.map(({ name, size, times }) => ({ name, size, ours: times[ours], peer: times[peer] }));
  return {
    buffer: { job: 'parse(buffer)', beside: 'JSON.parse(buffer.toString())', rows: rows('oursBuffer', 'peerBuffer') },
    decoded: { job: 'parse(buffer)', beside: 'JSON.parse(string)', rows: rows('oursBuffer', 'peerString') },
    string: { job: 'parse(string)', beside: 'JSON.parse(string)', rows: rows('oursString', 'peerString') },
  };
}

/**
 * A job that drops each value at once, as a server does; keeping thousands would time the collector instead.
 * It returns a function that gives the values, for checking.
 */
function each(inputs, parseOne) {
  const allValues = () => inputs.map(parseOne);
  return () => {
    for (const input of inputs) parseOne(input);
    return allValues;
  };
}
