// Blocks of 64 bytes, whose bytes match the bits of one integer, and loads that respect the end of the text.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

inline constexpr size_t kBlockSize = 64;
inline constexpr size_t kVecsPerBlock = kBlockSize / kWidth;

// The CPU's own prefetcher stops at each page, and falls behind while the grammar has its turn.
inline constexpr size_t kPrefetchDistance = 4096;

#ifndef JSONLANE_HAS_MASKS

// The first `count` bytes, fewer than kWidth, then spaces. The others are not touched.
JSONLANE_INLINE Vec load_partial(const uint8_t* p, size_t count) {
  uint8_t padded[kWidth];
  store(padded, splat(' '));
  std::memcpy(padded, p, count);
  return load(padded);
}

#endif

JSONLANE_INLINE Vec table(const LaneTable& entries) { return load(entries.data()); }

// The bytes from `p`, with spaces in place of any at or past `limit`.
JSONLANE_INLINE Vec load_before(const uint8_t* p, const uint8_t* limit) {
  if (JSONLANE_LIKELY(limit - p >= static_cast<ptrdiff_t>(kWidth))) return load(p);
  return p < limit ? load_partial(p, distance(p, limit)) : splat(' ');
}

// Whether two runs of `size` bytes are equal. 32 bytes of `known` can be read, and `text` up to `limit`.
JSONLANE_INLINE bool same_bytes(const uint8_t* known, const uint8_t* text, size_t size, const uint8_t* limit) {
  if (JSONLANE_LIKELY(size <= 32 && limit - text >= 32)) {
    return (~equal_bits_32(known, text) & ((uint64_t{1} << size) - 1)) == 0;
  }
  return std::memcmp(known, text, size) == 0;
}

JSONLANE_INLINE bool has_backslash(const uint8_t* text, size_t size, const uint8_t* limit) {
  if (JSONLANE_LIKELY(size <= 32 && limit - text >= 32)) {
    return (equal_bits_32(kBackslashes.data(), text) & ((uint64_t{1} << size) - 1)) != 0;
  }
  return std::memchr(text, '\\', size) != nullptr;
}

struct Block {
  Vec vecs[kVecsPerBlock];

  JSONLANE_INLINE explicit Block(const uint8_t* p) {
    for (size_t i = 0; i < kVecsPerBlock; ++i) vecs[i] = load(p + i * kWidth);
  }

  // Fewer than 64 bytes, filled up with spaces.
  JSONLANE_INLINE Block(const uint8_t* p, size_t count) {
    for (size_t i = 0; i < kVecsPerBlock; ++i) vecs[i] = load_before(p + std::min(i * kWidth, count), p + count);
  }

  // One bit for each byte that passes the test.
  template <Flags (*kTest)(Vec)>
  JSONLANE_INLINE uint64_t find() const {
    Flags flags[kVecsPerBlock];
    for (size_t i = 0; i < kVecsPerBlock; ++i) flags[i] = kTest(vecs[i]);
    return block_bits(flags);
  }

  JSONLANE_INLINE Vec merged() const {
    Vec all = vecs[0];
    for (size_t i = 1; i < kVecsPerBlock; ++i) all = either(all, vecs[i]);
    return all;
  }
};

template <uint8_t kByte>
JSONLANE_INLINE Flags is(Vec v) {
  return equal(v, splat(kByte));
}

template <uint8_t kFirst, uint8_t kLast>
JSONLANE_INLINE Flags is_between(Vec v) {
  return at_most(kFirst == 0 ? v : minus(v, splat(kFirst)), splat(kLast - kFirst));
}

// Tests for any of a few ASCII bytes, no two with the same low four bits: look each byte's rival up by those bits.
template <uint8_t... kBytes>
JSONLANE_INLINE Flags is_one_of(Vec v) {
  alignas(64) static constexpr auto kRivals = by_low_bits({kBytes...});
  return equal(lookup(table(kRivals), v), v);
}

JSONLANE_INLINE Flags is_white_space(Vec v) { return is_one_of<' ', '\t', '\n', '\r'>(v); }

}  // namespace jsonlane::JSONLANE_TARGET
