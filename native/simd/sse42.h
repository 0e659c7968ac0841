// The vector layer for SSE4.2 with POPCNT. See README.md.
#pragma once

#include "simd/x86_lane.h"

namespace jsonlane::sse42 {

using Vec = __m128i;
using Flags = __m128i;
inline constexpr size_t kWidth = 16;

JSONLANE_INLINE Vec load(const void* p) { return load_lane(p); }
JSONLANE_INLINE void store(void* p, Vec v) { store_lane(p, v); }
JSONLANE_INLINE Vec splat(uint8_t byte) { return _mm_set1_epi8(static_cast<char>(byte)); }
JSONLANE_INLINE Vec lookup(Vec entries, Vec v) { return _mm_shuffle_epi8(entries, v); }

JSONLANE_INLINE Vec both(Vec a, Vec b) { return _mm_and_si128(a, b); }
JSONLANE_INLINE Vec either(Vec a, Vec b) { return _mm_or_si128(a, b); }
JSONLANE_INLINE Vec differ(Vec a, Vec b) { return _mm_xor_si128(a, b); }
JSONLANE_INLINE Vec minus(Vec a, Vec b) { return _mm_sub_epi8(a, b); }
JSONLANE_INLINE Vec minus_to_zero(Vec a, Vec b) { return _mm_subs_epu8(a, b); }

template <int kBits>
JSONLANE_INLINE Vec shift_left(Vec v) {
  return both(_mm_slli_epi16(v, kBits), splat(0xFF << kBits & 0xFF));
}
template <int kBits>
JSONLANE_INLINE Vec shift_right(Vec v) {
  return both(_mm_srli_epi16(v, kBits), splat(0xFF >> kBits));
}
template <int kBytes>
JSONLANE_INLINE Vec shift_in(Vec v, Vec before) {
  return _mm_alignr_epi8(v, before, 16 - kBytes);
}

JSONLANE_INLINE Flags equal(Vec a, Vec b) { return _mm_cmpeq_epi8(a, b); }
JSONLANE_INLINE Flags at_most(Vec a, Vec b) { return equal(_mm_min_epu8(a, b), a); }
JSONLANE_INLINE Flags is_high(Vec v) { return v; }  // only a flag's top bit is ever read
JSONLANE_INLINE Vec select(Flags flags, Vec a, Vec b) { return _mm_blendv_epi8(b, a, flags); }

JSONLANE_INLINE uint64_t bits(Flags flags) { return static_cast<uint32_t>(_mm_movemask_epi8(flags)); }
JSONLANE_INLINE uint64_t block_bits(const Flags* flags) {
  return bits(flags[0]) | bits(flags[1]) << 16 | bits(flags[2]) << 32 | bits(flags[3]) << 48;
}
JSONLANE_INLINE bool any(Vec v) { return _mm_testz_si128(v, v) == 0; }
JSONLANE_INLINE bool is_ascii(Vec v) { return bits(v) == 0; }
JSONLANE_INLINE uint64_t equal_bits_32(const uint8_t* a, const uint8_t* b) {
  return bits(equal(load(a), load(b))) | bits(equal(load(a + 16), load(b + 16))) << 16;
}

JSONLANE_INLINE uint64_t digit_bits_32(const uint8_t* p) {
  return bits(at_most(minus(load(p), splat('0')), splat(9))) | bits(at_most(minus(load(p + 16), splat('0')), splat(9)))
                                                                   << 16;
}
JSONLANE_INLINE Vec fours_at(const uint8_t* p, const uint8_t* after_point, const uint8_t* present) {
  const Vec digits = both(both(select(load(after_point), load(p), load(p - 1)), splat(15)), load(present));
  return _mm_madd_epi16(_mm_maddubs_epi16(digits, _mm_set1_epi16(10 | 1 << 8)), _mm_set1_epi32(100 | 1 << 16));
}
JSONLANE_INLINE uint64_t digits_before(const uint8_t* end, size_t after_point, size_t count) {
  return join_fours(fours_at(end - 32, &kLastBytes[after_point], &kLastBytes[count]),
                    fours_at(end - 16, &kLastBytes[after_point + 16], &kLastBytes[count + 16]));
}

// The first CPUs with SSE4.2 have no carry-less multiplication.
JSONLANE_INLINE uint64_t prefix_xor(uint64_t mask) { return prefix_xor_by_shifts(mask); }

JSONLANE_INLINE void store_kept(uint8_t* out, Vec v, uint64_t keep) { store_kept_lane(out, v, keep); }
JSONLANE_INLINE void store_units(char16_t* out, Vec low, Vec high, uint64_t keep) {
  store_units_lane(out, low, high, keep);
}
JSONLANE_INLINE void store_widened(char16_t* out, Vec v) {
  store(out, _mm_unpacklo_epi8(v, _mm_setzero_si128()));
  store(out + 8, _mm_unpackhi_epi8(v, _mm_setzero_si128()));
}
JSONLANE_INLINE Vec narrow(Vec a, Vec b) { return _mm_packus_epi16(a, b); }

}  // namespace jsonlane::sse42
