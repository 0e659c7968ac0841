import { setImmediate } from 'node:timers/promises';
import { parseLazy } from '../../dist/index.js';
import { raceProcesses } from '../fresh-process.mjs';
import { race } from '../harness.mjs';
import { loadPeer } from '../peers.mjs';

const JSON_PARSE = 'JSON.parse(buffer.toString())';

/** Reading a little of a document, the memory that it then holds, and numbers as a typed array. */
export async function run({ files, time }) {
  const inputs = files
    .map((file) => ({ ...file, leaves: threeLeaves(JSON.parse(file.bytes.toString())) }))
    .filter(({ leaves }) => leaves.length > 0);
  return [...(await threeGets(inputs, time)), ...memory(inputs), await typedArray(files, time)];
}

/** The keys to the first, the middle and the last scalar, of those that simdjson's paths can name. */
function threeLeaves(value) {
  const leaves = [];
  const visit = (inner, keys) => {
    if (typeof inner !== 'object' || inner === null) leaves.push(keys);
    else for (const key of Object.keys(inner)) if (/^[^.[\]\0]+$/.test(key)) visit(inner[key], [...keys, key]);
  };
  visit(value, []);
  return leaves.length > 0 ? [leaves[0], leaves[leaves.length >> 1], leaves.at(-1)] : [];
}

const pointerOf = (keys) => keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');

async function threeGets(inputs, time) {
  const simdjson = await loadPeer('simdjson').then(
    (peer) => peer.default,
    (error) => console.error(`Leaving out npm's simdjson: ${error.message}`),
  );
  const results = [];
  for (const { name, bytes, leaves } of inputs) {
    const pointers = leaves.map(pointerOf);
    const paths = leaves.map((keys) => keys.join('.'));
    const jobs = {
      peer() {
        const value = JSON.parse(bytes.toString());
        return leaves.map((keys) => keys.reduce((inner, key) => inner[key], value));
      },
      ours() {
        const doc = parseLazy(bytes);
        return pointers.map((pointer) => doc.get(pointer));
      },
    };
    if (simdjson) {
      // It takes only strings, and frees its documents only when the event loop turns.
      jobs.simdjson = async () => {
        await setImmediate();
        const doc = simdjson.lazyParse(bytes.toString());
        return paths.map((path) => doc.valueForKeyPath(path));
      };
    }
    results.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time })) });
  }
  const job = 'parseLazy and three gets';
  const rows = results.map((row) => ({ ...row, peer: row.simdjson }));
  return [
    { job, beside: JSON_PARSE, target: { mean: 10 }, rows: results },
    ...(simdjson ? [{ job, beside: 'simdjson.lazyParse(buffer.toString())', target: { mean: 5 }, rows }] : []),
  ];
}

function memory(inputs) {
  const rows = inputs.map(({ name, path, bytes, leaves }) => {
    const { ours, peer } = raceProcesses('hold-documents.cjs', [path, ...leaves.map(pointerOf)], 1);
    return { name, size: bytes.length, ours: ours.keptBytes, peer: peer.keptBytes };
  });
  const common = { job: 'memory kept by parseLazy', unit: 'memory' };
  return [
    { ...common, beside: JSON_PARSE, rows },
    {
      ...common,
      beside: '3× the text',
      target: { mean: 1 },
      rows: rows.map((row) => ({ ...row, peer: 3 * row.size })),
    },
  ];
}

async function typedArray(files, time) {
  const rows = [];
  for (const { name, bytes } of files.filter((file) => file.name === 'canada.json')) {
    const jobs = {
      peer: () => flatten(JSON.parse(bytes.toString()).features[0].geometry.coordinates),
      ours: () => parseLazy(bytes).at('/features/0/geometry/coordinates').toTypedArray(Float64Array),
    };
    const normalize = (numbers) => Array.from(numbers);
    rows.push({ name, size: bytes.length, ...(await race(jobs, { label: name, time, normalize })) });
  }
  return { job: 'parseLazy and toTypedArray', beside: `${JSON_PARSE} and a loop`, target: { mean: 5 }, rows };
}

/** By hand, since `flat` would be a slower peer than it has to be. */
function flatten(rings) {
  const numbers = new Float64Array(rings.reduce((count, ring) => count + 2 * ring.length, 0));
  let at = 0;
  for (const ring of rings) {
    for (const point of ring) {
      numbers[at++] = point[0];
      numbers[at++] = point[1];
    }
  }
  return numbers;
}
