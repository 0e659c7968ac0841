// Small documents such as a service receives: a few dozen kinds of message with optional fields and fresh values.
import { Random } from './random.mjs';

const KINDS = 24;

export const KEYS = `id name type status createdAt updatedAt user email title description url count total price currency
  tags items owner region version enabled score parentId sessionId method path duration level message source
  target category quantity country city language role token priority metadata`.split(/\s+/);

export const WORDS =
  `the of and to in is for on with as at by from order payment request failed accepted pending shipped
  account server timeout retry customer invoice update delete search report window market garden yellow river
  morning quickly between another system number people water follow change picture animal letter`.split(/\s+/);

export const RARE_WORDS = ['café', 'Zürich', 'señor', '東京', 'Привет', '🙂', '"quoted"', 'line\nbreak', 'C:\\temp'];

/**
 * `count` different documents of about `size` bytes each. The same arguments always give the same documents.
 * @param {number} size
 * @param {number} count
 * @returns {Buffer[]}
 */
export function variedDocuments(size, count) {
  const random = new Random(size);
  // A field takes about 25 bytes, and a list of rows fills what the fields leave.
  const fields = Math.min(Math.round(size / 25), 12);
  const kinds = Array.from({ length: KINDS }, () => ({
    head: objectMaker(random, fields, size >= 1000),
    row: objectMaker(random, 3 + random.below(5), size >= 5000),
  }));

  return Array.from({ length: count }, () => {
    const { head, row } = random.pick(kinds);
    const document = head();
    const rows = [];
    for (let filled = byteLength(document); filled + 100 < size; filled += byteLength(rows.at(-1))) rows.push(row());
    return Buffer.from(JSON.stringify(rows.length > 0 ? { ...document, rows } : document));
  });
}

function byteLength(value) {
  return Buffer.byteLength(JSON.stringify(value));
}

/** A function that makes objects of one kind. About one field in six is optional. */
export function objectMaker(random, fieldCount, nested) {
  const keys = new Set();
  while (keys.size < fieldCount) keys.add(random.pick(KEYS));
  const fields = [...keys].map((key, index) => ({
    key,
    optional: index > 0 && random.below(6) === 0,
    make: nested && random.below(8) === 0 ? objectMaker(random, 2 + random.below(3), false) : valueMaker(random),
  }));
  return () =>
    Object.fromEntries(
      fields.filter(({ optional }) => !optional || random.below(2)).map(({ key, make }) => [key, make()]),
    );
}

function valueMaker(random) {
  const word = () => random.pick(random.below(40) === 0 ? RARE_WORDS : WORDS);
  const several = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
  const states = several(5, word);
  return random.pick([
    () => random.below(1000),
    () => random.below(2 ** 32),
    () => random.below(100_000) / 100,
    () => random.next() * 360 - 180,
    () => random.below(2) === 0,
    () => (random.below(3) === 0 ? null : word()),
    () => random.pick(states),
    () => `${random.below(2 ** 32).toString(16)}-${random.below(2 ** 32).toString(16)}`,
    () => new Date(1.6e12 + random.next() * 1e11).toISOString(),
    () => several(10, word).join(' '),
    () => several(4, word),
  ]);
}
