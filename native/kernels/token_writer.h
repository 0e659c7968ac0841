// Turns the masks of a window's blocks into its list of tokens.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

#ifdef JSONLANE_HAS_MASKS

class TokenWriter {
 public:
  JSONLANE_INLINE explicit TokenWriter(Tokens& tokens) : tokens_(tokens) {}

  JSONLANE_INLINE void add(const Block& block, uint64_t mask, size_t at) {
    store_tokens(tokens_.bytes + count_, tokens_.offsets + count_, block.vecs, mask, at);
    count_ += count_bits(mask);
  }

  JSONLANE_INLINE void finish() { tokens_.count = count_; }

 private:
  Tokens& tokens_;
  size_t count_ = 0;
};

#else

// Tokens are picked in a pass of their own. Its branches then wait for nothing, and neither pass runs out of registers.
class TokenWriter {
 public:
  JSONLANE_INLINE explicit TokenWriter(Tokens& tokens) : tokens_(tokens) {}

  JSONLANE_INLINE void add(const Block& block, uint64_t mask, size_t at) {
    // The bytes come from the registers, so they are those that were classified even if the text has changed since.
    for (size_t i = 0; i < kVecsPerBlock; ++i) store(tokens_.copy + at + i * kWidth, block.vecs[i]);
    tokens_.masks[at / kBlockSize] = mask;
    end_ = at + kBlockSize;
  }

  JSONLANE_INLINE void finish() {
    size_t count = 0;
    for (size_t at = 0; at < end_; at += kBlockSize) {
      const uint64_t mask = tokens_.masks[at / kBlockSize];
      const size_t found = count_bits(mask);
      if (found > kFew) {
        pack_tokens(tokens_.bytes + count, tokens_.offsets + count, tokens_.copy + at, mask, at);
      } else if (found > 0) {
        pick_few(count, mask, at);
      }
      count += found;
    }
    tokens_.count = count;
  }

 private:
  static constexpr size_t kFew = 4;

  // Writing a few too many is cheaper than a mispredicted branch.
  JSONLANE_INLINE void pick_few(size_t first, uint64_t mask, size_t at) {
    for (size_t i = first; i < first + kFew; ++i, mask &= mask - 1) {
      const size_t position = at + lowest_bit(mask);
      tokens_.offsets[i] = static_cast<uint16_t>(position);
      tokens_.bytes[i] = tokens_.copy[position];
    }
  }

  Tokens& tokens_;
  size_t end_ = 0;
};

#endif

}  // namespace jsonlane::JSONLANE_TARGET
