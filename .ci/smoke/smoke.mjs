// `smoke.mjs [KERNEL]`, beside an installed jsonlane: a quick pass through every part of the binary, on each kernel
// that the CPU has. It needs no test runner, so that it runs on any runtime and under any emulator.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import process from 'node:process';
import { Worker } from 'node:worker_threads';
import * as lane from 'jsonlane';
import { openStore } from 'jsonlane/store';

const require = createRequire(import.meta.url);

const rows = Array.from({ length: 400 }, (_, n) => ({
  id: n,
  ratio: (n + 1) / 7,
  tiny: 1.1 ** -(n * 17),
  text: ['plain', 'café', '日本語', '😀', '"\\\n\u0001'][n % 5].repeat(n % 40),
  tags: [n % 2 === 0, null, [-n - 1]],
}));
const compact = JSON.stringify(rows);
const many = `[${Array(30).fill(compact)}]`; // enough for a second thread to read ahead
const pretty = JSON.stringify(rows, null, 2);
const bytes = new TextEncoder().encode(pretty);
const ids = rows.map(({ id }) => id);
writeFileSync('rows.json', bytes);
writeFileSync('rows.ndjson', rows.map((row) => `${JSON.stringify(row)}\n`).join(''));

function checkValues() {
  assert.deepEqual(lane.parse(bytes), rows);
  assert.deepEqual(lane.parse(compact), rows);
  assert.deepEqual(lane.parse(bytes, { duplicateKeys: 'error' }), rows);
  assert.deepEqual(
    lane.parse(bytes, { schema: lane.schema([{ id: 'number' }]) }),
    ids.map((id) => ({ id })),
  );
  assert.deepEqual(lane.parseLazy(bytes).query('$[*].id'), ids);
  assert.deepEqual(lane.parseLazy(JSON.stringify(ids)).toTypedArray(Float64Array), Float64Array.from(ids));
  assert.equal(lane.parse('9007199254740993.0000000000000000000000001'), 2 ** 53 + 2);
}

function checkThread() {
  assert.equal(JSON.stringify(lane.parse(new TextEncoder().encode(many))), many);
  assert.throws(() => lane.parse(`${many.slice(0, -1)},]`), { name: 'JsonError' });
}

function checkText() {
  assert.equal(lane.isValid(bytes), true);
  assert.equal(lane.minify(pretty), compact);
  assert.equal(lane.prettify(compact), pretty);
  assert.equal(lane.findInvalidUtf8(Uint8Array.from([...bytes, 0xff])), bytes.length);
  assert.throws(() => lane.parse('{"a":\n [1, x]}'), { name: 'JsonError', line: 2, column: 6 });
}

async function checkStreams() {
  assert.deepEqual(await lane.parseAsync(lane.file('rows.json')), rows);
  assert.deepEqual(await lane.parseStream(lane.file('rows.ndjson')).toArray(), rows);
}

async function checkStore() {
  rmSync('store', { recursive: true, force: true });
  const store = await openStore('store');
  await assert.rejects(openStore('store'), { code: 'JSONLANE_STORE_LOCKED' });
  await store.defineIndex('byId', { key: '$.id' });
  await store.append(bytes);
  const reader = await openStore('store', { readOnly: true });
  assert.deepEqual(await reader.scan().toArray(), rows);
  await store.close();
  assert.deepEqual(await reader.lookup('byId', { key: 7 }).toArray(), [rows[7]]);
  await (await openStore('store')).close();
}

// A prebuilt binary brings its own unwinder, and only a misuse of the addon makes C++ throw at will.
function checkExceptions() {
  const manifest = require.resolve('jsonlane/package.json');
  const addon = createRequire(manifest)('node-gyp-build')(dirname(manifest));
  const engine = addon.createEngine(() => {}, 0);
  assert.throws(() => engine.findInvalidUtf8('not bytes'), { name: /Error/ });
}

async function checkWorker() {
  const worker = new Worker(new URL('worker.cjs', import.meta.url), { workerData: many });
  const [[value]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  assert.deepEqual(value, rows);
}

const chosen = lane.getImplementation();
assert.equal(chosen, process.argv[2] ?? chosen);
const kernels = lane.listImplementations().flatMap(({ name, supported }) => (supported ? [name] : []));
for (const kernel of kernels) {
  lane.setImplementation(kernel);
  checkValues();
  checkText();
  await checkStreams();
}
checkThread();
await checkStore();
checkExceptions();
await checkWorker();
checkValues();
console.log(`The smoke test passed on ${process.platform}-${process.arch}, with ${kernels.join(', ')}.`);
