// Digits in 32-byte registers, for AVX2 and AVX-512 alike.
#pragma once

#include "simd/x86_lane.h"

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE __m256i load_32(const uint8_t* p) { return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(p)); }

JSONLANE_INLINE __m256i splat_32(uint8_t byte) { return _mm256_set1_epi32(static_cast<int>(kRepeatedBytes[byte])); }

JSONLANE_INLINE uint64_t digit_bits_32(const uint8_t* p) {
  // Adding moves the digits to the top of the signed bytes.
  const __m256i moved = _mm256_add_epi8(load_32(p), splat_32(127 - '9'));
  return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpgt_epi8(moved, splat_32(127 - 10))));
}

JSONLANE_INLINE uint64_t digits_before(const uint8_t* end, size_t after_point, size_t count) {
  const __m256i text = _mm256_blendv_epi8(load_32(end - 33), load_32(end - 32), load_32(&kLastBytes[after_point]));
  const __m256i digits = _mm256_and_si256(_mm256_and_si256(text, splat_32(15)), load_32(&kLastBytes[count]));
  const __m256i twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
  const __m256i fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(100 | 1 << 16));
  return join_fours(_mm256_castsi256_si128(fours), _mm256_extracti128_si256(fours, 1));
}

}  // namespace jsonlane::JSONLANE_TARGET
