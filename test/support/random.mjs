/** JSONLANE_TEST_SEED explores other cases than the usual ones. */
export const seed = Number(process.env.JSONLANE_TEST_SEED ?? 20190222);

const scale = Number(process.env.JSONLANE_TEST_SCALE ?? 1);

/** A number of generated cases, times JSONLANE_TEST_SCALE: below 1 for an emulator, above 1 for a long hunt. */
export function cases(count) {
  return Math.ceil(count * scale);
}

/** A seeded generator (mulberry32), for loops with too many cases for fast-check. */
export function createRandom(start = seed) {
  let state = start;
  const uint32 = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (mixed ^ (mixed >>> 14)) >>> 0;
  };
  const between = (min, max) => min + (uint32() % (max - min + 1));
  return { uint32, between, pick: (items) => items[between(0, items.length - 1)] };
}

/** `[make(0), …, make(count - 1)]`. */
export function times(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}
