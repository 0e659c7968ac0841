import { flatten, reshapeMany, unflatten } from '../../dist/reshape/index.js';
import { race } from '../harness.mjs';
import { loadPeer } from '../peers.mjs';
import { variedDocuments } from '../varied-documents.mjs';

/** What `flat` does, so that both sides give the same result. */
const PLAIN = { escapeKeys: false };
const BATCH = 10_000;

const throughText = (reshape) => (bytes) => Buffer.from(JSON.stringify(reshape(JSON.parse(bytes.toString()))));
const parsed = (result) => (Buffer.isBuffer(result) ? JSON.parse(result.toString()) : result);

/** Only a tree whose keys hold no dot and are not numbers comes back from `flat` as it was. */
function withPlainKeys(value) {
  if (Array.isArray(value)) return value.map(withPlainKeys);
  if (typeof value !== 'object' || value === null) return value;
  const plain = (key) => (Number.isNaN(Number(key)) ? key : `n${key}`).replaceAll('.', '_');
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [plain(key), withPlainKeys(member)]));
}

/** The peer respells numbers and strings, and makes an object of an array at the root. */
function comparable(result, job) {
  if (job === 'peer' && Buffer.isBuffer(result)) return result.toString();
  const value = parsed(result);
  return JSON.stringify(Array.isArray(value) ? { ...value } : value);
}

/** Flattening and unflattening, as bytes and as values, and a batch of small records. */
export async function run({ files, time }) {
  const flat = await loadPeer('flat');
  const [flattenText, unflattenText] = [flat.flatten, flat.unflatten].map(throughText);
  const rows = {
    flatten: [],
    unflatten: [],
    flattenValue: [],
    unflattenValue: [],
    batch: [],
    smallValues: [],
    smallFlatValues: [],
  };
  const measure = async (job, name, size, peer, ours, normalize = comparable) =>
    rows[job].push({ name, size, ...(await race({ peer, ours }, { label: `${job} ${name}`, time, normalize })) });

  for (const { name, bytes } of files) {
    const value = JSON.parse(bytes.toString());
    const flatBytes = Buffer.from(JSON.stringify(flat.flatten(withPlainKeys(value))));
    const flatValue = JSON.parse(flatBytes.toString());
    await measure(
      'flatten',
      name,
      bytes.length,
      () => flattenText(bytes),
      () => flatten(bytes, PLAIN),
    );
    await measure(
      'unflatten',
      name,
      flatBytes.length,
      () => unflattenText(flatBytes),
      () => unflatten(flatBytes),
    );
    await measure(
      'flattenValue',
      name,
      bytes.length,
      () => flat.flatten(value),
      () => flatten(value, PLAIN),
    );
    await measure(
      'unflattenValue',
      name,
      flatBytes.length,
      () => flat.unflatten(flatValue),
      () => unflatten(flatValue),
    );
  }

  const each = (results, job) => results.map((result) => comparable(result, job));
  for (const size of [200, 1000]) {
    const items = variedDocuments(size, BATCH);
    const values = items.map(parsed);
    const name = `${BATCH} of ${size} B`;
    const total = items.reduce((sum, item) => sum + item.length, 0);
    await measure(
      'batch',
      name,
      total,
      () => items.map(flattenText),
      async () => reshapeMany(items, 'flatten', PLAIN),
      each,
    );
    await measure(
      'smallValues',
      name,
      total,
      () => values.map((value) => flat.flatten(value)),
      () => values.map((value) => flatten(value, PLAIN)),
      each,
    );
    const flatValues = values.map((value) => flat.flatten(withPlainKeys(value)));
    await measure(
      'smallFlatValues',
      name,
      total,
      () => flatValues.map((value) => flat.unflatten(value)),
      () => flatValues.map((value) => unflatten(value)),
      each,
    );
  }

  const beside = 'flat, between JSON.parse and JSON.stringify';
  return [
    { job: 'flatten(buffer)', beside, target: { mean: 10 }, rows: rows.flatten },
    { job: 'unflatten(buffer)', beside, target: { mean: 5 }, rows: rows.unflatten },
    { job: "reshapeMany(buffers, 'flatten')", beside, target: { mean: 5, worst: 5 }, rows: rows.batch },
    { job: 'flatten(value)', beside: 'flat', target: { mean: 1 }, rows: rows.flattenValue },
    { job: 'unflatten(value)', beside: 'flat', target: { mean: 1 }, rows: rows.unflattenValue },
    { job: 'flatten(value), small ones', beside: 'flat', target: { mean: 1 }, rows: rows.smallValues },
    { job: 'unflatten(value), small ones', beside: 'flat', target: { mean: 1 }, rows: rows.smallFlatValues },
  ];
}
