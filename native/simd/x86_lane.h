// Work within one 16-byte lane, which is as far as SSE and AVX2 can shuffle.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE __m128i load_lane(const void* p) { return _mm_loadu_si128(static_cast<const __m128i*>(p)); }
JSONLANE_INLINE void store_lane(void* p, __m128i v) { _mm_storeu_si128(static_cast<__m128i*>(p), v); }

JSONLANE_INLINE void store_kept_lane(uint8_t* out, __m128i v, uint64_t keep) {
  const __m128i shuffle = _mm_set_epi64x(static_cast<int64_t>(kPackBytes[keep >> 8 & 255] + kUpperHalf),
                                         static_cast<int64_t>(kPackBytes[keep & 255]));
  const __m128i packed = _mm_shuffle_epi8(v, shuffle);
  _mm_storel_epi64(reinterpret_cast<__m128i*>(out), packed);
  _mm_storel_epi64(reinterpret_cast<__m128i*>(out + count_bits(keep & 255)), _mm_unpackhi_epi64(packed, packed));
}

JSONLANE_INLINE void store_units_lane(char16_t* out, __m128i low, __m128i high, uint64_t keep) {
  store_lane(out, _mm_shuffle_epi8(_mm_unpacklo_epi8(low, high), load_lane(&kPackUnits[keep & 255])));
  store_lane(out + count_bits(keep & 255),
             _mm_shuffle_epi8(_mm_unpackhi_epi8(low, high), load_lane(&kPackUnits[keep >> 8 & 255])));
}

// The number whose groups of four digits are the last two 32-bit parts of `high` and all of `low`.
JSONLANE_INLINE uint64_t join_fours(__m128i high, __m128i low) {
  const __m128i eights = _mm_madd_epi16(_mm_packus_epi32(low, high), _mm_set1_epi32(10'000 | 1 << 16));
  const auto last = static_cast<uint64_t>(_mm_cvtsi128_si64(eights));
  const auto first = static_cast<uint64_t>(_mm_extract_epi32(eights, 3));
  return first * 10'000'000'000'000'000 + (last & UINT32_MAX) * 100'000'000 + (last >> 32);
}

}  // namespace jsonlane::JSONLANE_TARGET
