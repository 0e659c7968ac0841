// Treats the engine badly for a long time, checking every answer. Usage: node soak.mjs MILLISECONDS
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { median, sameValue } from '../../dist/cli/bench/kit.js';
import { parse, parseAsync, parseLazy, parseStream, SaxParser, tryParse } from '../../dist/index.js';
import { variedDocuments } from '../varied-documents.mjs';

const PARTS = 5;

const ordinary = variedDocuments(1000, 2000);
const baseline = (bytes) => JSON.parse(bytes.toString());

let serial = 0;

/** Objects whose keys have never been seen. One in 50 comes often enough to get generated code. */
function novel(count) {
  const object = () => `{"k${serial++}":${serial},"n${serial}":{"${serial}x":"text ${serial} é"},"z":[0.5]}`;
  const items = Array.from({ length: count }, (_, index) => (index % 50 === 0 ? Array(40).fill(object()) : object()));
  return Buffer.from(`[${items}]`);
}

const repeated = (count) =>
  Buffer.from(`[${Array.from({ length: count }, (_, at) => ordinary[at % ordinary.length])}]`);

async function check(bytes, read = parse) {
  assert.ok(sameValue(await read(bytes), baseline(bytes)), 'a wrong answer');
}

async function work() {
  for (;;) {
    await check(novel(200));
    await check(repeated(200), parseAsync);
    await check(repeated(1000));
    parentPort.postMessage('checked');
  }
}

async function round(number) {
  for (const bytes of ordinary.slice((number * 100) % ordinary.length).slice(0, 100)) {
    await check(bytes);
    assert.equal(tryParse(bytes.subarray(0, number % bytes.length)).ok, false);
  }
  const fresh = novel(500);
  await check(fresh);
  await check(fresh, (bytes) => parseLazy(bytes).query('$[*]'));
  await check(novel(500), (bytes) => parseStream(bytes, { path: '$[*]' }).toArray());
  assert.equal(tryParse(novel(500).subarray(0, -1)).error.code, 'UNEXPECTED_END');
  assert.throws(() => new SaxParser({ onKey() {} }).write(`${fresh}]`), { code: 'TRAILING_CONTENT' });
  if (number % 5 === 0) await check(repeated(500), parseAsync);
  if (number % 5 === 1) for await (const _ of parseStream(repeated(2000), { path: '$[*]' })) break;
  // A second thread reads ahead in these.
  if (number % 5 === 2) await check(novel(8000));
  if (number % 5 === 4) assert.equal(tryParse(repeated(2000).subarray(0, -1)).error.code, 'UNEXPECTED_END');
  if (number % 50 === 2) await check(repeated(20_000));
  if (number % 10 === 3) {
    const worker = new Worker(new URL(import.meta.url));
    await once(worker, 'message');
    await worker.terminate();
  }
}

/** Our CPU time over JSON.parse's on ordinary documents, by turns, so that a busy machine counts against both. */
function relativeCost() {
  const cpuTimeOf = (read) => {
    const before = process.cpuUsage();
    for (const bytes of ordinary) read(bytes);
    const { user, system } = process.cpuUsage(before);
    return user + system;
  };
  const turns = Array.from({ length: 80 }, () => [cpuTimeOf(parse), cpuTimeOf(baseline)]).slice(20);
  return {
    ratio: median(turns.map(([ours, peer]) => ours / peer)),
    peerMs: median(turns.map(([, peer]) => peer)) / 1000,
  };
}

async function soak(duration) {
  const before = relativeCost();
  const samples = Array.from({ length: PARTS }, () => []);
  let rounds = 0;
  for (let spent = 0; spent < duration; rounds++) {
    const started = performance.now();
    await round(rounds);
    samples[Math.floor((PARTS * spent) / duration)].push(process.memoryUsage.rss());
    // A process that was suspended has not been soaking.
    spent += Math.min(performance.now() - started, duration / 100);
  }
  const size = ordinary.reduce((sum, { length }) => sum + length, 0);
  const { user, system } = process.cpuUsage();
  const cpuSeconds = (user + system) / 1e6;
  return { before, after: relativeCost(), resident: samples.map(median), size, rounds, layouts: serial, cpuSeconds };
}

if (isMainThread) console.log(JSON.stringify(await soak(Number(process.argv[2]))));
else await work();
