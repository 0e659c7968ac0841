// The vector layer for AVX2 with BMI1, BMI2, LZCNT and PCLMULQDQ. See README.md.
#pragma once

#include "simd/x86_digits.h"
#include "simd/x86_lane.h"

namespace jsonlane::avx2 {

using Vec = __m256i;
using Flags = __m256i;
inline constexpr size_t kWidth = 32;

JSONLANE_INLINE __m128i lower(Vec v) { return _mm256_castsi256_si128(v); }
JSONLANE_INLINE __m128i upper(Vec v) { return _mm256_extracti128_si256(v, 1); }

JSONLANE_INLINE Vec load(const void* p) { return _mm256_loadu_si256(static_cast<const Vec*>(p)); }
JSONLANE_INLINE void store(void* p, Vec v) { _mm256_storeu_si256(static_cast<Vec*>(p), v); }
JSONLANE_INLINE Vec splat(uint8_t byte) { return _mm256_set1_epi32(static_cast<int>(kRepeatedBytes[byte])); }
JSONLANE_INLINE Vec lookup(Vec entries, Vec v) { return _mm256_shuffle_epi8(entries, v); }

JSONLANE_INLINE Vec both(Vec a, Vec b) { return _mm256_and_si256(a, b); }
JSONLANE_INLINE Vec either(Vec a, Vec b) { return _mm256_or_si256(a, b); }
JSONLANE_INLINE Vec differ(Vec a, Vec b) { return _mm256_xor_si256(a, b); }
JSONLANE_INLINE Vec minus(Vec a, Vec b) { return _mm256_sub_epi8(a, b); }
JSONLANE_INLINE Vec minus_to_zero(Vec a, Vec b) { return _mm256_subs_epu8(a, b); }

template <int kBits>
JSONLANE_INLINE Vec shift_left(Vec v) {
  return both(_mm256_slli_epi16(v, kBits), splat(0xFF << kBits & 0xFF));
}
template <int kBits>
JSONLANE_INLINE Vec shift_right(Vec v) {
  return both(_mm256_srli_epi16(v, kBits), splat(0xFF >> kBits));
}
template <int kBytes>
JSONLANE_INLINE Vec shift_in(Vec v, Vec before) {
  return _mm256_alignr_epi8(v, _mm256_permute2x128_si256(before, v, 0x21), 16 - kBytes);
}

JSONLANE_INLINE Flags equal(Vec a, Vec b) { return _mm256_cmpeq_epi8(a, b); }
JSONLANE_INLINE Flags at_most(Vec a, Vec b) { return equal(_mm256_min_epu8(a, b), a); }
JSONLANE_INLINE Flags is_high(Vec v) { return v; }  // only a flag's top bit is ever read
JSONLANE_INLINE Vec select(Flags flags, Vec a, Vec b) { return _mm256_blendv_epi8(b, a, flags); }

JSONLANE_INLINE uint64_t bits(Flags flags) { return static_cast<uint32_t>(_mm256_movemask_epi8(flags)); }
JSONLANE_INLINE uint64_t block_bits(const Flags* flags) { return bits(flags[0]) | bits(flags[1]) << 32; }
JSONLANE_INLINE bool any(Vec v) { return _mm256_testz_si256(v, v) == 0; }
JSONLANE_INLINE bool is_ascii(Vec v) { return bits(v) == 0; }
JSONLANE_INLINE uint64_t equal_bits_32(const uint8_t* a, const uint8_t* b) { return bits(equal(load(a), load(b))); }

JSONLANE_INLINE uint64_t prefix_xor(uint64_t mask) {
  const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<int64_t>(mask)), _mm_set1_epi8(-1), 0);
  return static_cast<uint64_t>(_mm_cvtsi128_si64(product));
}

JSONLANE_INLINE void store_kept(uint8_t* out, Vec v, uint64_t keep) {
  store_kept_lane(out, lower(v), keep);
  store_kept_lane(out + count_bits(keep & 0xFFFF), upper(v), keep >> 16);
}
JSONLANE_INLINE void store_units(char16_t* out, Vec low, Vec high, uint64_t keep) {
  store_units_lane(out, lower(low), lower(high), keep);
  store_units_lane(out + count_bits(keep & 0xFFFF), upper(low), upper(high), keep >> 16);
}
JSONLANE_INLINE void store_widened(char16_t* out, Vec v) {
  store(out, _mm256_cvtepu8_epi16(lower(v)));
  store(out + 16, _mm256_cvtepu8_epi16(upper(v)));
}
JSONLANE_INLINE Vec narrow(Vec a, Vec b) { return _mm256_permute4x64_epi64(_mm256_packus_epi16(a, b), 0xD8); }

}  // namespace jsonlane::avx2
