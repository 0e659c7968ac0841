// A document of about a megabyte for each kind of JSON that the speed corpus lacks. They are the same on every run.
import { Random } from './random.mjs';
import { KEYS, objectMaker, variedDocuments, WORDS } from './varied-documents.mjs';

const list = (length, make) => Array.from({ length }, (_, index) => make(index));
const dictionary = (size, makeEntry) => Object.fromEntries(list(size, makeEntry));
const hex = (random) => random.below(2 ** 32).toString(16);
const sentence = (random, words, length) => list(length, () => random.pick(words)).join(' ');

/** Made-up words from the letters of Cyrillic, Greek, Arabic, Devanagari, kana and Han. */
function foreignWords(random, count) {
  const scripts = [0x430, 0x3b1, 0x627, 0x915, 0x3042, 0x4e00];
  return list(count, () => {
    const first = random.pick(scripts);
    return String.fromCodePoint(...list(2 + random.below(7), () => first + random.below(20)));
  });
}

/** Keys that are array indexes, in an order that JSON.stringify cannot write. */
function shuffledIndexes(random) {
  const members = list(50_000, () => `"${random.below(1e9)}":${random.below(1000)}`);
  return `{${members}}`;
}

const MAKERS = {
  'table-rows': (random) => list(4000, objectMaker(random, 12, false)),
  'wide-rows': (random) => list(250, () => dictionary(100, (column) => [`column_${column}`, random.below(10_000)])),
  dictionary: (random) => dictionary(30_000, () => [`${random.pick(WORDS)}-${hex(random)}`, random.pick(WORDS)]),
  'dictionary-of-records': (random) => {
    const record = objectMaker(random, 4, false);
    return dictionary(8000, () => [hex(random) + hex(random), record()]);
  },
  'small-dictionaries': (random) => list(8000, () => dictionary(1 + random.below(9), () => [hex(random), true])),
  'ascending-number-keys': (random) => dictionary(60_000, (index) => [index + 1, random.pick(WORDS)]),
  'shuffled-number-keys': shuffledIndexes,
  'years-as-keys': (random) => list(2000, () => dictionary(30, (year) => [1990 + year, random.below(100_000) / 10])),
  'repeated-hundreds-of-keys': (random) => {
    const keys = list(400, (index) => `${random.pick(KEYS)}_${index}`);
    return list(120, () => dictionary(keys.length, (index) => [keys[index], random.below(1000)]));
  },
  'hundreds-of-layouts': (random) => {
    const makers = list(300, () => objectMaker(random, 3 + random.below(8), true));
    return list(5000, () => random.pick(makers)());
  },
  'tiny-arrays': (random) => list(80_000, () => list(random.below(7), () => random.below(100))),
  'long-texts': (random) => list(100, () => sentence(random, WORDS, 2000)),
  'one-long-text': (random) => ({ data: list(130_000, () => hex(random)).join('') }),
  'foreign-texts': (random) => {
    const words = foreignWords(random, 2000);
    return list(3000, () => sentence(random, words, 1 + random.below(50)));
  },
  'foreign-keys': (random) => {
    const words = foreignWords(random, 2000);
    return list(4000, () => dictionary(8, (index) => [words[index], random.pick(words)]));
  },
  escapes: (random) => {
    const rows = list(2500, objectMaker(random, 8, true));
    return rows.map((row) => ({
      path: `C:\\${sentence(random, WORDS, 4).replaceAll(' ', '\\')}`,
      body: JSON.stringify(row, null, 1),
    }));
  },
  'unicode-escapes': (random) => {
    const words = foreignWords(random, 2000);
    const text = JSON.stringify(list(2000, () => sentence(random, words, 1 + random.below(30))));
    return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  },
  'deep-nesting': (random) =>
    list(100, () =>
      list(500, (depth) => depth).reduce(
        (inner, depth) => (depth % 3 ? { id: random.below(1000), inner } : [inner]),
        null,
      ),
    ),
  'small-messages': () => `[${variedDocuments(200, 5000)}]`,
  'long-integers': (random) =>
    `[${list(15_000, () => `{"id":1${list(18, () => random.below(10)).join('')},"at":${1.7e12 + random.below(1e10)},"n":${random.below(99)}}`)}]`,
};

export const GENERATED_NAMES = Object.keys(MAKERS);

/** The text of one of GENERATED_NAMES. */
export function generate(name) {
  const made = MAKERS[name](new Random(name.length));
  return typeof made === 'string' ? made : JSON.stringify(made);
}
