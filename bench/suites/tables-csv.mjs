import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { loadPeer } from '../peers.mjs';
import { raceTables } from '../tables-race.mjs';

/** The paths of all the values that are not objects. Left to itself, json2csv takes only those of the first record. */
function fieldsOf(values) {
  const fields = new Set();
  const visit = (value, path) => {
    if (value?.constructor !== Object) fields.add(path.join('_'));
    else for (const key in value) visit(value[key], [...path, key]);
  };
  for (const value of values) visit(value, []);
  return [...fields];
}

async function preparePeer(values) {
  const { Transform } = await loadPeer('@json2csv/node');
  const { flatten } = await loadPeer('@json2csv/transforms');
  const options = { ndjson: true, fields: fieldsOf(values), transforms: [flatten({ separator: '_' })] };
  return (from, to) => pipeline(createReadStream(from), new Transform(options), createWriteStream(to));
}

/** One round, as the peer takes over half a minute for each. */
export async function run() {
  const rows = await raceTables({ format: 'csv', rounds: 1, separator: '_', preparePeer });
  return [{ job: 'writeTables to csv', beside: '@json2csv/node', target: { mean: 5, worst: 5 }, rows }];
}
