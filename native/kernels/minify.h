// Removes the white space outside strings. See Kernel::minify.
#pragma once

#include "kernels/quotes.h"

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE uint8_t* minify_block(const Block& block, uint64_t present, QuoteTracker& tracker, uint8_t* out) {
  uint64_t quotes = block.find<is<'"'>>();
  const uint64_t backslashes = block.find<is<'\\'>>();
  if (tracker.may_escape(backslashes)) quotes &= ~tracker.find_escaped(backslashes);
  const uint64_t keep = (tracker.find_inside(quotes) | ~block.find<is_white_space>()) & present;
  for (size_t i = 0; i < kVecsPerBlock; ++i) {
    store_kept(out + count_bits(keep & low_bits(i * kWidth)), block.vecs[i], keep >> (i * kWidth));
  }
  return out + count_bits(keep);
}

inline size_t minify(const uint8_t* text, size_t size, bool& in_string, uint8_t* out) {
  QuoteTracker tracker(in_string);
  uint8_t* const first = out;
  size_t at = 0;
  for (; at + kBlockSize <= size; at += kBlockSize) {
    prefetch(text, at + kPrefetchDistance);
    out = minify_block(Block(text + at), ~uint64_t{0}, tracker, out);
  }
  out = minify_block(Block(text + at, size - at), low_bits(size - at), tracker, out);
  in_string = tracker.in_string();
  return distance(first, out);
}

}  // namespace jsonlane::JSONLANE_TARGET
