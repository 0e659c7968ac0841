// What streams hold: memory, time, file handles and threads. Each test needs a process of its own.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inChild, temporaryFolder } from './support/child.mjs';

const MEGABYTE = 2 ** 20;

test.each([
  ['one string', '"', 'some text ', '"', 1024],
  ['an array', '[', `{"key":["${'x'.repeat(500)}",1.5]},`, '0]', 200],
])('memory stays flat while `path` passes by %s', (_, ...args) => {
  const { records, peak } = inChild(
    async (require, open, piece, close, megabytes) => {
      const chunk = Buffer.from(piece.repeat(Math.ceil(2 ** 20 / piece.length)));
      const source = [Buffer.from(`{"other":${open}`), ...Array(megabytes).fill(chunk), `${close},"keep":[1,2]}`];
      const options = { path: '$.keep[*]', maxBytes: 1000 };
      const records = await require('jsonlane').parseStream(source, options).toArray();
      return { records, peak: process.resourceUsage().maxRSS * 1024 };
    },
    { args },
  );
  expect(records).toEqual([1, 2]);
  expect(peak).toBeLessThan(150 * MEGABYTE);
});

test('a small heap reads a stream far larger than itself, and skips a record that would fill it', () => {
  const result = inChild(
    async (require) => {
      const lines = Buffer.from(`{"id":1,"text":"${'x'.repeat(200)}"}\n`.repeat(5000));
      const source = [...Array(50).fill(lines), Buffer.from(`[${'{},'.repeat(2e6)}0]\n`), lines];
      const skipped = [];
      let count = 0;
      const onError = ({ code, record }) => skipped.push([code, record]);
      for await (const batch of require('jsonlane').parseStream(source, { onError }).batches()) count += batch.length;
      return { count, skipped };
    },
    { flags: ['--max-old-space-size=32'] },
  );
  expect(result).toEqual({ count: 255_000, skipped: [['SIZE_LIMIT', 250_000]] });
});

// Reading from the start again for each chunk would take hours.
test.each([
  ['string', '"', 'x', '"'],
  ['key', '{"', 'x', '":1}'],
  ['number', '1.', '0', '\n'],
  ['array', '[', ' ', '1]'],
])('one long %s that arrives in small chunks is read once', (_, ...args) => {
  const count = inChild(
    async (require, open, filler, close) => {
      async function* source() {
        yield open;
        for (let count = 0, chunk = filler.repeat(1024); count < 15_000; count++) {
          yield chunk;
          await new Promise(setImmediate);
          await new Promise(setImmediate);
        }
        yield close;
      }
      return (await require('jsonlane').parseStream(source()).toArray()).length;
    },
    { args },
  );
  expect(count).toBe(1);
});

test.runIf(existsSync('/proc/self/fd'))('however a stream of a file ends, no handle or thread is left', () => {
  const folder = temporaryFolder();
  const text = '{"id":1,"tags":["a","b"]}\n'.repeat(100_000);
  const packed = gzipSync(text, { level: 1 });
  writeFileSync(join(folder, 'plain'), text);
  writeFileSync(join(folder, 'bad'), `1\nx\n${text}`);
  writeFileSync(join(folder, 'packed'), packed);
  writeFileSync(join(folder, 'cut'), packed.subarray(0, 1000));
  const { before, after, failures } = inChild(
    async (require, folder) => {
      const { file, parseAsync, parseStream } = require('jsonlane');
      const { Worker } = require('node:worker_threads');
      const { once } = require('node:events');
      const { readdirSync } = require('node:fs');
      const open = (name) => file(`${folder}/${name}`);
      const failures = new Set();
      const note = (error) => failures.add(error.code ?? error);
      const inWorker = `
        const { file, parseAsync, parseStream } = require(${JSON.stringify(require.resolve('jsonlane'))});
        const { parentPort, workerData } = require('node:worker_threads');
        (async () => {
          for (;;) {
            parseAsync('[' + '1,'.repeat(2e6) + '1]');
            for await (const _ of parseStream(file(workerData)).batches()) parentPort.postMessage(0);
          }
        })();`;
      async function round(name) {
        for await (const _ of parseStream(open(name))) break;
        const records = parseStream(open(name))[Symbol.asyncIterator]();
        await Promise.all([records.next(), records.return()]);
        const controller = new AbortController();
        const options = { signal: controller.signal, onProgress: () => controller.abort('aborted') };
        await parseStream(open(name), options).toArray().catch(note);
        await parseAsync(open(name), { maxBytes: 100_000 }).catch(note);
        for (const other of ['bad', 'cut', 'missing']) await parseStream(open(other)).toArray().catch(note);
        const worker = new Worker(inWorker, { eval: true, workerData: `${folder}/${name}` });
        await once(worker, 'message');
        await worker.terminate();
        return [readdirSync('/proc/self/fd').length, readdirSync('/proc/self/task').length];
      }
      const before = await round('plain');
      await round('packed');
      return { before, after: await round('plain'), failures: [...failures] };
    },
    { args: [folder] },
  );
  expect(failures).toEqual(['aborted', 'SIZE_LIMIT', 'UNEXPECTED_TOKEN', 'UNEXPECTED_END', 'ENOENT']);
  expect(after).toEqual(before);
});
