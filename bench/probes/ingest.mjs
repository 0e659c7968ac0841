// Loads NDJSON under three indexes, in one transaction that is on disk at the end, and reports the time from opening to
// closing, the peak of resident memory, and what the indexes then find.
// Usage: node ingest.mjs jsonlane|sqlite|copy INPUT FOLDER
import { closeSync, createReadStream, fsyncSync, mkdirSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { loadPeer } from '../peers.mjs';
import { peakResidentBytes } from './peak-memory.cjs';

const [side, input, folder] = process.argv.slice(2);

// Each side gives its load, and then the `seq` of the records of an actor, of one's trace, and of the slow ones.
const SIDES = {
  async jsonlane() {
    const { file } = await import('../../dist/index.js');
    const { openStore } = await import('../../dist/store/index.js');
    const load = async () => {
      const store = await openStore(folder);
      await store.defineIndex('byActor', { key: '$.actor.id' });
      await store.defineIndex('byTrace', { key: '$.trace' });
      await store.defineIndex('slow', { where: '@.ms > 500' });
      await store.append(file(input));
      await store.close();
    };
    const find = async () => {
      const store = await openStore(folder, { readOnly: true });
      const ofActor = await store.lookup('byActor', { key: 42 }).toArray();
      const ofTrace = await store.lookup('byTrace', { key: ofActor[0].trace }).toArray();
      return [ofActor, ofTrace, await store.lookup('slow').toArray()];
    };
    return { load, find };
  },

  // The quickest durable way that we found: no log ahead of a new file, a large cache, and lines that JS never parses.
  async sqlite() {
    const { default: Database } = await loadPeer('better-sqlite3');
    const path = join(folder, 'events.db');
    const load = async () => {
      const database = new Database(path);
      database.exec(`
        PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL; PRAGMA cache_size = -256000; PRAGMA page_size = 16384;
        CREATE TABLE events (doc TEXT NOT NULL);
        CREATE INDEX by_actor ON events (doc ->> '$.actor.id');
        CREATE INDEX by_trace ON events (doc ->> '$.trace');
        CREATE INDEX slow ON events (doc ->> '$.ms') WHERE doc ->> '$.ms' > 500;
        BEGIN`);
      const insert = database.prepare('INSERT INTO events VALUES (CAST(? AS TEXT))');
      let rest = Buffer.alloc(0);
      for await (const chunk of createReadStream(input, { highWaterMark: 1 << 20 })) {
        const bytes = Buffer.concat([rest, chunk]);
        let start = 0;
        for (let end = bytes.indexOf(10); end >= 0; start = end + 1, end = bytes.indexOf(10, start)) {
          insert.run(bytes.subarray(start, end));
        }
        rest = bytes.subarray(start);
      }
      database.exec('COMMIT').close();
    };
    const find = () => {
      const database = new Database(path);
      const select = (test, ...values) =>
        database
          .prepare(`SELECT doc FROM events WHERE ${test} ORDER BY +rowid`)
          .all(...values)
          .map(({ doc }) => JSON.parse(doc));
      const ofActor = select("doc ->> '$.actor.id' = 42");
      return [ofActor, select("doc ->> '$.trace' = ?", ofActor[0].trace), select("doc ->> '$.ms' > 500")];
    };
    return { load, find };
  },

  // What the disk allows.
  copy() {
    const load = () => {
      const [from, to] = [openSync(input, 'r'), openSync(join(folder, 'copy'), 'w')];
      const room = Buffer.allocUnsafe(1 << 20);
      for (let size = readSync(from, room); size > 0; size = readSync(from, room)) writeSync(to, room, 0, size);
      fsyncSync(to);
      closeSync(to);
    };
    return { load, find: () => [] };
  },
};

mkdirSync(folder, { recursive: true });
const { load, find } = await SIDES[side]();
const start = performance.now();
await load();
const [milliseconds, peakBytes] = [performance.now() - start, peakResidentBytes()];
const found = (await find()).map((records) => records.map(({ seq }) => seq));
console.log(JSON.stringify({ milliseconds, peakBytes, found }));
