// Work within one 16-byte lane, which is as far as SSE and AVX2 can shuffle.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE __m128i load_lane(const void* p) { return _mm_loadu_si128(static_cast<const __m128i*>(p)); }
JSONLANE_INLINE void store_lane(void* p, __m128i v) { _mm_storeu_si128(static_cast<__m128i*>(p), v); }

JSONLANE_INLINE __m128i load_halves(const void* low, const void* high) {
  const __m128 half = _mm_castsi128_ps(_mm_loadl_epi64(static_cast<const __m128i*>(low)));
  return _mm_castps_si128(_mm_loadh_pi(half, static_cast<const __m64*>(high)));
}
JSONLANE_INLINE void store_halves(void* low, void* high, __m128i v) {
  _mm_storel_epi64(static_cast<__m128i*>(low), v);
  _mm_storeh_pi(static_cast<__m64*>(high), _mm_castsi128_ps(v));
}

JSONLANE_INLINE void store_kept_lane(uint8_t* out, __m128i v, uint64_t keep) {
  const __m128i shuffle = load_halves(&kPackBytes[keep & 255], &kPackUpperBytes[keep >> 8 & 255]);
  store_halves(out, out + count_bits(keep & 255), _mm_shuffle_epi8(v, shuffle));
}

JSONLANE_INLINE void pack_tokens(uint8_t* bytes, uint16_t* offsets, const uint8_t* block, uint64_t mask, size_t base) {
  // The base is a multiple of 64, so nothing carries into an offset's high byte.
  const __m128i high = _mm_set1_epi8(static_cast<char>(base >> 8));
  __m128i low = _mm_set1_epi8(static_cast<char>(base));
  size_t first = 0;
  for (size_t at = 0; at < 64; at += 16) {
    const size_t first_mask = mask >> at & 255;
    const size_t second_mask = mask >> (at + 8) & 255;
    const size_t second = first + count_bits(first_mask);
    const __m128i shuffle = load_halves(&kPackBytes[first_mask], &kPackUpperBytes[second_mask]);
    store_halves(bytes + first, bytes + second, _mm_shuffle_epi8(load_lane(block + at), shuffle));
    const __m128i positions = _mm_add_epi8(shuffle, low);
    store_lane(offsets + first, _mm_unpacklo_epi8(positions, high));
    store_lane(offsets + second, _mm_unpackhi_epi8(positions, high));
    low = _mm_add_epi8(low, _mm_set1_epi8(16));
    first = second + count_bits(second_mask);
  }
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
