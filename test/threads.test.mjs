// Whatever uses the engine from several threads at once. `.ci/run tsan` runs this under ThreadSanitizer.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { parse, parseAsync, parseStream, tryParse } from 'jsonlane';
import { reshapeMany, reshapeStream } from 'jsonlane/reshape';
import { expect, test } from 'vitest';
import { root } from './support/child.mjs';
import { cut } from './support/chunks.mjs';
import { kernels } from './support/kernels.mjs';
import { times } from './support/random.mjs';
import { assertSame } from './support/same.mjs';

// So many layouts that the splitter clears its tree while JS builds from the pass before.
const rows = times(24_000, (id) => ({ id, [`key${id}`]: [id / 8, `a string of some length ${id % 100}`] }));
const lines = Buffer.from(rows.map((row) => JSON.stringify(row)).join('\n'));
const array = Buffer.from(JSON.stringify(rows));

// A pass goes to another thread if it has 32 KB or more.
const inChunks = (bytes) => cut(bytes, 100_000);

test('a second thread reads ahead in one parse after another, whether they end in a value or a fault', () => {
  for (const share of [0.1, 0.5, 0.99]) {
    const spoiled = Buffer.from(array);
    const offset = array.indexOf('{"id"', Math.floor(share * array.length));
    spoiled.write('!', offset);
    expect(tryParse(spoiled).error).toMatchObject({ offset });
    assertSame(parse(share === 0.5 ? `${array}` : array), rows);
  }
});

test('streams and parseAsync side by side each give their own records', async () => {
  const [plain, selected, filtered, whole] = await Promise.all([
    parseStream(inChunks(lines), { duplicateKeys: 'error' }).toArray(),
    parseStream(inChunks(array), { path: '$[*].id', implementation: kernels.at(-1) }).toArray(),
    parseStream(inChunks(lines), { where: '@.id < 3' }).toArray(),
    parseAsync(array),
  ]);
  assertSame([plain, filtered, whole], [rows, rows.slice(0, 3), rows]);
  assertSame(selected, [...rows.keys()]);
});

test('records are reshaped on several threads at once', async () => {
  const options = { threads: 3, convertTypes: true };
  const texts = `${lines}`.split('\n');
  const [many, pieces] = await Promise.all([
    reshapeMany(texts, 'clean', options),
    Readable.from(reshapeStream(inChunks(lines), 'clean', options)).toArray(),
  ]);
  assertSame([many, pieces.join('')], [texts, `${lines}\n`]);
});

test('a stream may be closed while its next pass is under way', async () => {
  for (let last = 0; last < 6; last++) {
    const firsts = [];
    for await (const batch of parseStream(inChunks(lines)).batches()) if (firsts.push(batch[0]) > last) break;
    expect(firsts).toEqual(times(last + 1, (index) => rows[firsts[index].id]));
  }
});

test('a worker may be stopped in the middle of a parse that reads ahead', async () => {
  const work = (require) => {
    const { parentPort, workerData } = require('node:worker_threads');
    for (;;) parentPort.postMessage(require(workerData.root).parse(workerData.array).length);
  };
  for (let turn = 0; turn < 3; turn++) {
    const worker = new Worker(`(${work})(require)`, { eval: true, workerData: { root, array } });
    expect(await once(worker, 'message')).toEqual([rows.length]);
    await worker.terminate();
  }
});

test('workers may read one shared buffer, and be stopped in the middle of a stream', async () => {
  const shared = new Uint8Array(new SharedArrayBuffer(array.length));
  shared.set(array);
  const work = async (require) => {
    const { parentPort, workerData } = require('node:worker_threads');
    const { parse, parseStream } = require(workerData.root);
    const last = parse(workerData.shared, { duplicateKeys: 'error' }).at(-1);
    for (;;) {
      for await (const _ of parseStream(workerData.shared, { path: '$[*]' }).batches()) parentPort.postMessage(last);
    }
  };
  const lasts = times(2, async () => {
    const worker = new Worker(`(${work})(require)`, { eval: true, workerData: { root, shared } });
    const [last] = await once(worker, 'message');
    await worker.terminate();
    return last;
  });
  expect(await Promise.all(lasts)).toEqual([rows.at(-1), rows.at(-1)]);
});
