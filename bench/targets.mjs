const HAS_QUICKER_JSON = Number.parseInt(process.versions.node, 10) >= 24;

/** The target for this Node. From 24 on, its own JSON.parse and its UTF-8 decoder are much quicker. */
export function byNode(before24, since24) {
  return HAS_QUICKER_JSON ? since24 : before24;
}
