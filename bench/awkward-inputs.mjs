// Texts that are made to be slow. Each `make(scale)` takes 1 or 10.

const joined = (count, make, separator = ',') => Array.from({ length: count }, (_, at) => make(at)).join(separator);

/**
 * `Sample` in native/core/hash.h reads eight bytes at each end of a string and eight in its middle. These keys have 32
 * and differ only in bytes 8 to 11 and 20 to 23, which it does not read, so all have the same hash. Our other hashes
 * have a secret seed, so no text can be made to collide in them.
 */
function collidingKey(index) {
  const digits = `${index}`.padStart(8, '0');
  return `"samehead${digits.slice(0, 4)}thesame_${digits.slice(4)}sametail"`;
}

export const AWKWARD_INPUTS = [
  { name: 'one long string', make: (scale) => `["${'plain text, é. '.repeat(scale * 250_000)}"]` },
  { name: 'all escapes', make: (scale) => `["${'\\n\\u20ac\\\\\\"'.repeat(scale * 200_000)}"]` },
  // Just above halfway between two doubles, so that its last digit decides.
  { name: 'a million digits, then ten', make: (scale) => `[9007199254740993.${'0'.repeat(scale * 1e6)}1]` },
  { name: 'distinct keys, up to a million', make: (scale) => `{${joined(scale * 1e5, (at) => `"key${at}":${at}`)}}` },
  { name: 'duplicate keys', make: (scale) => `{${joined(scale * 1e5, (at) => `"key${at % 3}":${at}`)}}` },
  {
    name: 'colliding keys in one object',
    make: (scale) => `{${joined(scale * 5e4, (at) => `${collidingKey(at)}:1`)}}`,
  },
  {
    name: 'colliding keys, one an object',
    make: (scale) => `[${joined(scale * 3e4, (at) => `{${collidingKey(at)}:1}`)}]`,
  },
  {
    name: 'an error at the very end',
    make: (scale) => `[${joined(scale * 5e4, (at) => `{"id":${at},"tags":["a","b"]}`)},]`,
  },
];

/** For a stream that skips. Only the first line and the last are records. */
export const BAD_LINES = [
  { name: 'lines that leave an array open', make: (scale) => `1\n${'[\n'.repeat(scale * 5e4)}x\n2` },
  { name: 'lines that are not JSON', make: (scale) => `1\n${'x\n'.repeat(scale * 5e4)}2` },
];
