// Events such as a service logs: about 1 KB each, of many layouts, with a few fields in common.
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { Random } from './random.mjs';
import { variedDocuments } from './varied-documents.mjs';

const BODIES = 20_000;
const BODY_BYTES = 880;
const ACTORS = 100_000;
const KINDS = ['view', 'view', 'view', 'click', 'click', 'search', 'login', 'purchase'];

/** Writes at least `least` bytes of NDJSON. The bodies repeat after 18 MB; the fields around them never do. */
export function writeEvents(path, least) {
  const random = new Random(1);
  const bodies = variedDocuments(BODY_BYTES, BODIES).map(String);
  const hex = () => random.below(2 ** 32).toString(16);
  const handle = openSync(path, 'w');
  let [size, count] = [0, 0];
  while (size < least) {
    const lines = bodies.map((body) => {
      const actor = `{"id":${random.below(ACTORS)},"region":"r${random.below(12)}"}`;
      const head = `"seq":${count++},"trace":"${hex()}-${hex()}","kind":"${random.pick(KINDS)}","actor":${actor}`;
      return `{${head},"body":${body},"ms":${Math.floor(-110 * Math.log(1 - random.next()))}}\n`;
    });
    size += writeSync(handle, lines.join(''));
  }
  fsyncSync(handle);
  closeSync(handle);
  return { size, count };
}
