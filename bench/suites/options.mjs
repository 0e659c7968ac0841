import { parse } from '../../dist/index.js';
import { race } from '../harness.mjs';
import { loadPeer } from '../peers.mjs';
import { byNode } from '../targets.mjs';

const BIG_INTS = { bigInts: 'bigint' };
const PROTO_KEYS = { protoKeys: 'error' };

/** Each is set up, as far as it can be, to make a bigint of an unsafe integer and a number of the rest. */
async function bigIntParsers() {
  const jsonBigint = (await loadPeer('json-bigint')).default({ useNativeBigInt: true });
  const lossless = await loadPeer('lossless-json');
  const { JSONParse } = await loadPeer('json-with-bigint');
  const parseNumber = (text) => {
    const number = Number(text);
    return Number.isSafeInteger(number) || !lossless.isInteger(text) ? number : BigInt(text);
  };
  return {
    'json-bigint': (text) => jsonBigint.parse(text),
    'lossless-json': (text) => lossless.parse(text, null, parseNumber),
    'json-with-bigint': (text) => JSONParse(text),
  };
}

/** json-bigint leaves out prototypes, and makes a bigint of any number over 15 characters long. */
function canonical(value) {
  return JSON.stringify(value, (_, item) => {
    if (typeof item !== 'bigint') return item;
    return Number.isSafeInteger(Number(item)) ? Number(item) : `${item}n`;
  });
}

/** json-bigint throws on a long fraction. */
function canRead(parseText, bytes) {
  try {
    parseText(bytes.toString());
    return true;
  } catch {
    return false;
  }
}

/** The options that people otherwise install another parser for. */
export async function run({ files, time }) {
  const parsers = Object.entries(await bigIntParsers());
  const secure = (await loadPeer('secure-json-parse')).default;
  const bigInts = [];
  const protoKeys = [];
  for (const { name, bytes } of files) {
    const peers = parsers
      .filter(([, parseText]) => canRead(parseText, bytes))
      .map(([peer, parseText]) => [peer, () => parseText(bytes.toString())]);
    const { ours, ...others } = await race(
      { ours: () => parse(bytes, BIG_INTS), ...Object.fromEntries(peers) },
      { label: name, time, normalize: canonical },
    );
    bigInts.push({ name, size: bytes.length, ours, peer: Math.min(...Object.values(others)) });

    const jobs = { peer: () => secure.parse(bytes), ours: () => parse(bytes, PROTO_KEYS) };
    protoKeys.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  const beside = 'the fastest of json-bigint, lossless-json, json-with-bigint';
  return [
    { job: "bigInts: 'bigint'", beside, target: { mean: byNode(8, 6) }, rows: bigInts },
    { job: "protoKeys: 'error'", beside: 'secure-json-parse', target: { mean: byNode(4, 3) }, rows: protoKeys },
  ];
}
