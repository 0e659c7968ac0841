// Beside an installed jsonlane: everything in its `exports` loads both ways and does a small job, with none of the
// optional peers there.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';

const require = createRequire(import.meta.url);
const record = { id: 7, user: { name: 'Zoë' }, items: [{ sku: 'x' }] };
const text = JSON.stringify(record);

const JOBS = {
  jsonlane({ parse }) {
    assert.deepEqual(parse(text), record);
  },

  async 'jsonlane/reshape'({ clean, flatten, reshapeMany, unflatten }) {
    const flat = '{"id":7,"user.name":"Zoë","items.0.sku":"x"}';
    assert.equal(flatten(text), flat);
    assert.equal(unflatten(flat), text);
    assert.deepEqual(clean({ price: '$1,234.50' }, { convertTypes: true }), { price: 1234.5 });
    assert.deepEqual(await reshapeMany(Array(5000).fill(text), 'flatten', { threads: 2 }), Array(5000).fill(flat));
  },

  async 'jsonlane/tables'({ toArrow, toTables, writeTables }) {
    assert.deepEqual(await toTables(text), {
      data: [{ _id: 1, id: 7, user_name: 'Zoë' }],
      data_items: [{ _id: 1, _parent_id: 1, _index: 0, sku: 'x' }],
    });
    // Each format loads its own code, so each could miss a file or a dependency.
    const starts = { csv: '_id', parquet: 'PAR1', avro: 'Obj', orc: 'ORC', xlsx: 'PK', xml: '<?xml' };
    for (const [format, start] of Object.entries(starts)) {
      const file = `${mkdtempSync('tables-')}/data.${format}`;
      await writeTables('{"id":7}', file);
      assert.equal(readFileSync(file, 'latin1').slice(0, start.length), start);
    }
    await assert.rejects(toArrow(text), /npm install apache-arrow/);
  },

  async 'jsonlane/postgres'({ loadTables }) {
    const database = { embedded: mkdtempSync('database-') };
    await assert.rejects(loadTables(text, { database }), /npm install @electric-sql\/pglite/);
  },

  async 'jsonlane/store'({ openStore }) {
    const folder = mkdtempSync('store-é-');
    const writer = await openStore(folder);
    await writer.defineIndex('byId', { key: '$.id' });
    await writer.append([{ id: 6 }, record]);
    await assert.rejects(openStore(folder), { code: /LOCKED/ });
    await writer.close();
    const next = await openStore(folder);
    assert.deepEqual(await next.lookup('byId', { key: 7 }).toArray(), [record]);
    await next.close();
  },
};

const entryPoints = Object.keys(require('jsonlane/package.json').exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => posix.join('jsonlane', path));
assert.ok(entryPoints.includes('jsonlane'));

for (const name of entryPoints) {
  const required = Object.entries(require(name));
  const imported = await import(name);
  assert.notEqual(required.length, 0, `${name} exports nothing`);
  for (const [key, value] of required) assert.equal(imported[key], value, `import { ${key} } from '${name}'`);
  assert.ok(name in JOBS, `${name} needs a job in .ci/smoke/entry-points.mjs`);
  await JOBS[name](imported);
}
console.log(`These load by import and by require, and work: ${entryPoints.join(', ')}.`);
