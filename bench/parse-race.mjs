import { parse } from '../dist/index.js';
import { race } from './harness.mjs';

const PAIRS = {
  buffer: { job: 'parse(buffer)', beside: 'JSON.parse(buffer.toString())', ours: 'oursBuffer', peer: 'peerBuffer' },
  decoded: { job: 'parse(buffer)', beside: 'JSON.parse(string)', ours: 'oursBuffer', peer: 'peerString' },
  string: { job: 'parse(string)', beside: 'JSON.parse(string)', ours: 'oursString', peer: 'peerString' },
};

/**
 * Races `parse` and `JSON.parse`, from a buffer and from a string.
 *
 * @param {{ name: string, documents: Buffer[] }[]} inputs one timed call parses all the documents of an input
 * @param {number} time
 * @param {(keyof typeof PAIRS)[]} [wanted]
 * @returns {Promise<Record<keyof typeof PAIRS, import('./report.mjs').Comparison>>}
 */
export async function raceParse(inputs, time, wanted = Object.keys(PAIRS)) {
  const sides = wanted.flatMap((pair) => [PAIRS[pair].peer, PAIRS[pair].ours]);
  const results = [];
  for (const { name, documents } of inputs) {
    const texts = documents.map((bytes) => bytes.toString());
    const jobs = {
      peerBuffer: each(documents, (bytes) => JSON.parse(bytes.toString())),
      oursBuffer: each(documents, (bytes) => parse(bytes)),
      peerString: each(texts, (text) => JSON.parse(text)),
      oursString: each(texts, (text) => parse(text)),
    };
    const times = await race(Object.fromEntries(sides.map((side) => [side, jobs[side]])), {
      label: name,
      time,
      normalize: (allValues) => allValues(),
    });
    results.push({ name, size: documents.reduce((sum, bytes) => sum + bytes.length, 0), times });
  }

  const compare = ({ job, beside, ours, peer }) => ({
    job,
    beside,
    rows: results.map(({ name, size, times }) => ({ name, size, ours: times[ours], peer: times[peer] })),
  });
  return Object.fromEntries(wanted.map((pair) => [pair, compare(PAIRS[pair])]));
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
