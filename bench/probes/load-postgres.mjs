// Loads a file of orders into two tables, and reports the time and the peak of resident memory.
// Usage: node load-postgres.mjs SIDE INPUT URL
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { file } from '../../dist/index.js';
import { loadTables, runLoad } from '../../dist/postgres/index.js';
import { peakResidentBytes } from './peak-memory.cjs';

const BATCH_ROWS = 1000;
const [side, input, database] = process.argv.slice(2);

const ORDER = {
  seq: 'bigint',
  reference: 'text',
  placedAt: 'text',
  status: 'text',
  isGift: 'boolean',
  total: 'float8',
  note: 'text',
  'customer.id': 'bigint',
  'customer.name': 'text',
  'customer.email': 'text',
  'customer.address.street': 'text',
  'customer.address.city': 'text',
  'customer.address.geo.lat': 'float8',
  'customer.address.geo.lon': 'float8',
  tags: 'json',
};
const ITEM = { sku: 'text', title: 'text', count: 'bigint', price: 'float8' };
const columnsOf = (types) =>
  Object.entries(types).map(([jsonPath, type]) => ({ name: jsonPath.replaceAll('.', '_'), type, jsonPath }));

/** Inserts a full batch at a time, by a statement that is prepared once. */
function batcher(client, table, width) {
  const statement = (rows) => {
    const row = (_, at) => `(${Array.from({ length: width }, (_, cell) => `$${at * width + cell + 1}`)})`;
    return `INSERT INTO ${table} VALUES ${Array.from({ length: rows }, row)}`;
  };
  const text = statement(BATCH_ROWS);
  const values = [];
  const flush = async (isLast) => {
    while (values.length >= width * BATCH_ROWS)
      await client.query({ name: table, text, values: values.splice(0, width * BATCH_ROWS) });
    if (isLast && values.length > 0) await client.query(statement(values.length / width), values);
  };
  return { values, flush };
}

/** What one would write by hand for these records, in one transaction. The keys come last, which is the quickest. */
async function insert() {
  const client = new pg.Client(database);
  await client.connect();
  const definitions = (types) => columnsOf(types).map(({ name, type }) => `"${name}" ${type}`);
  const keys = `ALTER TABLE data ADD PRIMARY KEY (_id);
    ALTER TABLE data_items ADD PRIMARY KEY (_id), ADD FOREIGN KEY (_parent_id) REFERENCES data`;
  await client.query(`BEGIN; SET LOCAL work_mem = '64MB'; SET LOCAL maintenance_work_mem = '256MB';
    CREATE TABLE data (_id bigint, ${definitions(ORDER)});
    CREATE TABLE data_items (_id bigint, _parent_id bigint, _index bigint, ${definitions(ITEM)})`);

  const [orders, items] = [batcher(client, 'data', 16), batcher(client, 'data_items', 7)];
  let [orderId, itemId] = [0, 0];
  for await (const line of createInterface({ input: createReadStream(input), crlfDelay: Infinity })) {
    const { seq, reference, placedAt, status, isGift, total, note, customer, tags, items: list } = JSON.parse(line);
    const { street, city, geo } = customer.address;
    orders.values.push(++orderId, seq, reference, placedAt, status, isGift, total, note);
    orders.values.push(
      customer.id,
      customer.name,
      customer.email,
      street,
      city,
      geo.lat,
      geo.lon,
      JSON.stringify(tags),
    );
    for (const [index, { sku, title, count, price }] of list.entries())
      items.values.push(++itemId, orderId, index, sku, title, count, price);
    if (orderId % BATCH_ROWS > 0) continue;
    await orders.flush();
    await items.flush();
  }
  await orders.flush(true);
  await items.flush(true);
  await client.query(keys);
  await client.query('COMMIT');
  await client.end();
}

const parent = { name: '_parent_id', type: 'bigint', jsonPath: '^.seq', references: { table: 'data' } };
const config = {
  dataSources: { data: { path: input, format: 'ndjson' } },
  tables: {
    data: { naturalKey: ['seq'], columns: columnsOf(ORDER) },
    data_items: { source: 'data', rootPath: 'items', columns: [parent, ...columnsOf(ITEM)] },
  },
};

const SIDES = {
  loadTables: () => loadTables(file(input), { database }),
  runLoad: () => runLoad(config, { database }),
  insert,
};

const start = performance.now();
const report = await SIDES[side]();
const milliseconds = performance.now() - start;
console.log(JSON.stringify({ milliseconds, peakBytes: peakResidentBytes(), timings: report?.timings }));
