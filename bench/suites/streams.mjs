import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { finished } from 'node:stream/promises';
import { file, parseStream, schema } from '../../dist/index.js';
import { longRace } from '../long-race.mjs';
import { loadPeer } from '../peers.mjs';
import { records, withRecordFile } from '../record-files.mjs';

const FILE_BYTES = 200e6;
const LINE_READERS = 'the faster of split2 and readline, with JSON.parse';

/** Reads three fields of every record, so that all jobs can be checked against each other. */
class Tally {
  count = 0;
  sum = 0;

  add(record) {
    this.count++;
    this.sum += record.seq + record.ms + record.grade.length;
  }
}

/** The peers are driven by events, which is their fastest way. */
function lineReaders(split2, path, keeps = () => true) {
  const reading = (start) => async () => {
    const tally = new Tally();
    await start((record) => keeps(record) && tally.add(record));
    return tally;
  };
  return {
    split2: reading((take) => finished(createReadStream(path).pipe(split2(JSON.parse)).on('data', take))),
    readline: reading((take) => {
      const lines = createInterface({ input: createReadStream(path), crlfDelay: Infinity });
      return once(
        lines.on('line', (line) => take(JSON.parse(line))),
        'close',
      );
    }),
  };
}

const oneByOne = (path, options) => async () => {
  const tally = new Tally();
  for await (const record of parseStream(file(path), options)) tally.add(record);
  return tally;
};

const inBatches = (path) => async () => {
  const tally = new Tally();
  for await (const batch of parseStream(file(path)).batches()) for (const record of batch) tally.add(record);
  return tally;
};

async function arrayReaders(path) {
  const { streamArray } = await loadPeer('stream-json/streamers/stream-array.js');
  const { JSONParser } = await loadPeer('@streamparser/json');
  const { default: JSONStream } = await loadPeer('JSONStream');
  const piped = (transform, recordOf) => async () => {
    const tally = new Tally();
    await once(
      createReadStream(path)
        .pipe(transform())
        .on('data', (item) => tally.add(recordOf(item))),
      'end',
    );
    return tally;
  };
  return {
    'stream-json': piped(
      () => streamArray.withParserAsStream({ streamValues: false }),
      (item) => item.value,
    ),
    JSONStream: piped(
      () => JSONStream.parse('*'),
      (item) => item,
    ),
    '@streamparser/json': async () => {
      const tally = new Tally();
      const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
      parser.onValue = ({ value }) => tally.add(value);
      for await (const chunk of createReadStream(path)) parser.write(chunk);
      return tally;
    },
  };
}

/** Files of 200 MB. `--time` sets the number of rounds: one for each 200 ms. */
export async function run({ time }) {
  const rounds = Math.ceil(time / 200);
  const { default: split2 } = await loadPeer('split2');
  const Three = schema({ seq: 'number', grade: 'string', ms: 'number' });
  const rows = { each: [], batches: [], where: [], schema: [], array: [] };
  const peers = ['split2', 'readline'];

  for (const recordSize of [100, 1000, 4000]) {
    const texts = records(recordSize);
    const name = `records of ${Math.round(texts.join().length / texts.length)} B`;
    await withRecordFile(texts, { least: FILE_BYTES }, async (path, size) => {
      const isLong = recordSize >= 1000;
      const ours = {
        each: oneByOne(path),
        batches: inBatches(path),
        ...(isLong && { schema: oneByOne(path, { schema: Three }) }),
      };
      const times = await longRace({ ...lineReaders(split2, path), ...ours }, { label: name, rounds, peers });
      for (const job of Object.keys(ours)) rows[job].push({ name, size, ours: times[job], peer: times.peer });
      if (!isLong) return;
      const filters = lineReaders(split2, path, (record) => record.grade === 'error');
      const jobs = { ...filters, ours: oneByOne(path, { where: "@.grade == 'error'" }) };
      rows.where.push({ name, size, ...(await longRace(jobs, { label: name, rounds, peers })) });
    });
    if (recordSize !== 1000) continue;
    await withRecordFile(texts, { least: FILE_BYTES, asArray: true }, async (path, size) => {
      const others = await arrayReaders(path);
      const jobs = { ...others, ours: oneByOne(path, { path: '$[*]' }) };
      rows.array.push({ name, size, ...(await longRace(jobs, { label: name, rounds, peers: Object.keys(others) })) });
    });
  }

  const row = (job, beside, least, rows) => ({ job, beside, target: { mean: least, worst: least }, rows });
  return [
    row('for await over parseStream', LINE_READERS, 3, rows.each),
    row('parseStream, batches()', LINE_READERS, 4, rows.batches),
    row('parseStream, where keeps 1%', 'the same, and the test in JS', 8, rows.where),
    row('parseStream, schema of three fields', LINE_READERS, 8, rows.schema),
    row("parseStream, path '$[*]'", 'the fastest of stream-json, @streamparser/json, JSONStream', 8, rows.array),
  ];
}
