// Races writeTables against another program, on 200 MB of nested records.
import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { file } from '../dist/index.js';
import { writeTables } from '../dist/tables/index.js';
import { longRace } from './long-race.mjs';
import { orders } from './orders.mjs';
import { loadPeer } from './peers.mjs';
import { records, withRecordFile } from './record-files.mjs';

const SIZE = 200e6;

/** `nested` is a number in an object in each record, if there is one, and `list` the key of its array of objects. */
const SAMPLES = [
  { name: 'orders', texts: orders, nested: ['customer', 'id'], list: 'items' },
  { name: 'varied records', texts: () => records(1000), nested: ['seq'], list: 'rows' },
];

export const literal = (text) => `'${text.replaceAll("'", "''")}'`;

async function measure({ name, texts: makeTexts, nested, list }, { format, rounds, separator, preparePeer }, duckdb) {
  const texts = makeTexts();
  const values = texts.map((text) => JSON.parse(text));
  const peer = await preparePeer(values, duckdb);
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
    const jobs = {
      ours: async () => void (await writeTables(file(path), next('ours'), { format })),
      peer: async () => void (await peer(path, join(next('peer'), `data.${format}`))),
    };
    const times = await longRace(jobs, { label: name, rounds, peers: ['peer'] });
    await check('ours', `data.${format}`, `count(*), sum(${nested.join('_')})`, totals);
    await check('ours', `data_${list}.${format}`, 'count(*)', [items]);
    await check('peer', `data.${format}`, `count(*), sum(${nested.join(separator)})`, totals);
    return { name, size, ...times };
  });
}

/**
 * DuckDB reads every file that either side wrote, and its counts and sums must be those of the records.
 *
 * @param {object} race
 * @param {string} race.separator what the peer joins nested keys with
 * @param {Function} race.preparePeer gets the distinct records and DuckDB, and gives `(from, to) => Promise`
 */
export async function raceTables(race) {
  const { DuckDBInstance } = await loadPeer('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const duckdb = await instance.connect();
  const rows = [];
  for (const sample of SAMPLES) rows.push(await measure(sample, race, duckdb));
  instance.closeSync();
  return rows;
}
