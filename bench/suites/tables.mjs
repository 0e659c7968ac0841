import assert from 'node:assert/strict';
import { createReadStream, createWriteStream, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { file } from '../../dist/index.js';
import { writeTables } from '../../dist/tables/index.js';
import { longRace } from '../long-race.mjs';
import { orders } from '../orders.mjs';
import { loadPeer } from '../peers.mjs';
import { records, withRecordFile } from '../record-files.mjs';

const SIZE = 200e6;

/** `nested` is a number in an object in each record, if there is one, and `list` the key of its array of objects. */
const SAMPLES = [
  { name: 'orders', texts: orders, nested: ['customer', 'id'], list: 'items' },
  { name: 'varied records', texts: () => records(1000), nested: ['seq'], list: 'rows' },
];

const literal = (text) => `'${text.replaceAll("'", "''")}'`;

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

async function measure({ name, texts: makeTexts, nested, list }, duckdb) {
  const { Transform } = await loadPeer('@json2csv/node');
  const { flatten } = await loadPeer('@json2csv/transforms');
  const texts = makeTexts();
  const values = texts.map((text) => JSON.parse(text));
  const fields = fieldsOf(values);
  const sum = (of) => values.reduce((total, value) => total + of(value), 0);
  const totals = [texts.length, sum((value) => nested.reduce((at, key) => at[key], value))];
  const items = sum((value) => value[list]?.length ?? 0);
  values.length = 0;

  return withRecordFile(texts, { least: SIZE }, async (path, size) => {
    const copies = Math.round(size / Buffer.byteLength(texts.join('\n')));
    // Each run has a folder of its own, so that none pays for removing the files of another.
    const folders = { ours: [], peer: [] };
    const next = (side) => {
      folders[side].push(join(dirname(path), `${side}${folders[side].length}`));
      mkdirSync(folders[side].at(-1));
      return folders[side].at(-1);
    };
    const check = async (side, name, columns, expected) => {
      for (const folder of folders[side]) {
        const found = await duckdb.runAndReadAll(`SELECT ${columns} FROM ${literal(join(folder, name))}`);
        assert.deepEqual(
          found.getRowsJS()[0].map(Number),
          expected.map((total) => total * copies),
        );
      }
    };
    const race = async (format, peer, peerSeparator) => {
      const jobs = {
        ours: async () => void (await writeTables(file(path), next('ours'), { format })),
        peer: async () => void (await peer(join(next('peer'), `data.${format}`))),
      };
      const times = await longRace(jobs, { label: name, rounds: 3, peers: ['peer'] });
      await check('ours', `data.${format}`, `count(*), sum(${nested.join('_')})`, totals);
      await check('ours', `data_${list}.${format}`, 'count(*)', [items]);
      await check('peer', `data.${format}`, `count(*), sum(${nested.join(peerSeparator)})`, totals);
      for (const folder of [...folders.ours.splice(0), ...folders.peer.splice(0)]) rmSync(folder, { recursive: true });
      return { name, size, ...times };
    };

    const json2csv = (to) => {
      const options = { ndjson: true, fields, transforms: [flatten({ separator: '_' })] };
      return pipeline(createReadStream(path), new Transform(options), createWriteStream(to));
    };
    const copy = (to) => duckdb.run(`COPY (FROM read_json(${literal(path)})) TO ${literal(to)} (FORMAT parquet)`);
    return { csv: await race('csv', json2csv, '_'), parquet: await race('parquet', copy, '.') };
  });
}

/** DuckDB reads every file that either side wrote, and its counts and sums must be those of the records. */
export async function run() {
  const { DuckDBInstance } = await loadPeer('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const duckdb = await instance.connect();
  const rows = [];
  for (const sample of SAMPLES) rows.push(await measure(sample, duckdb));
  instance.closeSync();
  const comparison = (format, beside, least) => ({
    job: `writeTables to ${format}`,
    beside,
    target: { mean: least, worst: least },
    rows: rows.map((row) => row[format]),
  });
  return [comparison('csv', '@json2csv/node', 5), comparison('parquet', 'DuckDB on one thread', 0.5)];
}
