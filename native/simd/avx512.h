// The vector layer for AVX-512 F, BW, VL, VBMI and VBMI2 (Ice Lake, Zen 4 and later). See README.md.
#pragma once

#include "simd/x86_digits.h"

#define JSONLANE_HAS_MASKS 1

namespace jsonlane::avx512 {

using Vec = __m512i;
using Flags = __mmask64;
inline constexpr size_t kWidth = 64;

alignas(64) inline constexpr auto kAscending = ascending_bytes<64>(1);
alignas(64) inline constexpr auto kEvenBytes = ascending_bytes<64>(2);
alignas(64) inline constexpr auto kByTurns = interleaving_bytes<64>();

// The masked forms, with all lanes on, compile to the plain ones. Those draw a false warning from GCC 12.
JSONLANE_INLINE __m256i lower(Vec v) { return _mm512_maskz_extracti64x4_epi64(0xF, v, 0); }
JSONLANE_INLINE __m256i upper(Vec v) { return _mm512_maskz_extracti64x4_epi64(0xF, v, 1); }

JSONLANE_INLINE Vec load(const void* p) { return _mm512_loadu_si512(p); }
JSONLANE_INLINE void store(void* p, Vec v) { _mm512_storeu_si512(p, v); }
JSONLANE_INLINE Vec splat(uint8_t byte) { return _mm512_set1_epi32(static_cast<int>(kRepeatedBytes[byte])); }
JSONLANE_INLINE Vec lookup(Vec entries, Vec v) { return _mm512_shuffle_epi8(entries, v); }

// The first `count` bytes, fewer than kWidth, then spaces. The others are not touched.
JSONLANE_INLINE Vec load_partial(const uint8_t* p, size_t count) {
  return _mm512_mask_loadu_epi8(splat(' '), _bzhi_u64(~uint64_t{0}, static_cast<unsigned>(count)), p);
}

JSONLANE_INLINE Vec both(Vec a, Vec b) { return _mm512_and_si512(a, b); }
JSONLANE_INLINE Vec either(Vec a, Vec b) { return _mm512_or_si512(a, b); }
JSONLANE_INLINE Flags either(Flags a, Flags b) { return a | b; }
JSONLANE_INLINE Vec differ(Vec a, Vec b) { return _mm512_xor_si512(a, b); }
JSONLANE_INLINE Vec minus(Vec a, Vec b) { return _mm512_sub_epi8(a, b); }
JSONLANE_INLINE Vec minus_to_zero(Vec a, Vec b) { return _mm512_subs_epu8(a, b); }

template <int kBits>
JSONLANE_INLINE Vec shift_left(Vec v) {
  return both(_mm512_slli_epi16(v, kBits), splat(0xFF << kBits & 0xFF));
}
template <int kBits>
JSONLANE_INLINE Vec shift_right(Vec v) {
  return both(_mm512_srli_epi16(v, kBits), splat(0xFF >> kBits));
}
template <int kBytes>
JSONLANE_INLINE Vec shift_in(Vec v, Vec before) {
  return _mm512_alignr_epi8(v, _mm512_maskz_alignr_epi64(0xFF, v, before, 6), 16 - kBytes);
}

JSONLANE_INLINE Flags equal(Vec a, Vec b) { return _mm512_cmpeq_epi8_mask(a, b); }
JSONLANE_INLINE Flags at_most(Vec a, Vec b) { return _mm512_cmple_epu8_mask(a, b); }
JSONLANE_INLINE Flags is_high(Vec v) { return _mm512_movepi8_mask(v); }
JSONLANE_INLINE Vec select(Flags flags, Vec a, Vec b) { return _mm512_mask_blend_epi8(flags, b, a); }

JSONLANE_INLINE uint64_t bits(Flags flags) { return flags; }
JSONLANE_INLINE uint64_t block_bits(const Flags* flags) { return flags[0]; }
JSONLANE_INLINE bool any(Vec v) { return _mm512_test_epi8_mask(v, v) != 0; }
JSONLANE_INLINE bool is_ascii(Vec v) { return is_high(v) == 0; }
JSONLANE_INLINE uint64_t equal_bits_32(const uint8_t* a, const uint8_t* b) {
  return _mm256_cmpeq_epi8_mask(_mm256_loadu_epi8(a), _mm256_loadu_epi8(b));
}

JSONLANE_INLINE uint64_t prefix_xor(uint64_t mask) {
  const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<int64_t>(mask)), _mm_set1_epi8(-1), 0);
  return static_cast<uint64_t>(_mm_cvtsi128_si64(product));
}

// Packs in a register and then stores: Zen 4 is very slow at packing straight to memory.
JSONLANE_INLINE Vec pack(Vec v, uint64_t keep) { return _mm512_mask_compress_epi8(v, keep, v); }

JSONLANE_INLINE void store_kept(uint8_t* out, Vec v, uint64_t keep) { store(out, pack(v, keep)); }
JSONLANE_INLINE void store_units(char16_t* out, Vec low, Vec high, uint64_t keep) {
  const Vec lows = pack(low, keep);
  const Vec highs = pack(high, keep);
  const Vec order = load(kByTurns.data());
  store(out, _mm512_permutex2var_epi8(lows, order, highs));
  store(out + 32, _mm512_permutex2var_epi8(lows, either(order, splat(32)), highs));
}
JSONLANE_INLINE void store_widened(char16_t* out, Vec v) {
  store(out, _mm512_cvtepu8_epi16(lower(v)));
  store(out + 32, _mm512_cvtepu8_epi16(upper(v)));
}
JSONLANE_INLINE Vec narrow(Vec a, Vec b) { return _mm512_permutex2var_epi8(a, load(kEvenBytes.data()), b); }

// For each set bit, the block's byte and its position plus `base`. May write 64 of each.
JSONLANE_INLINE void store_tokens(uint8_t* bytes, uint16_t* offsets, const Vec* block, uint64_t mask, size_t base) {
  store_kept(bytes, block[0], mask);
  const Vec positions = pack(load(kAscending.data()), mask);
  const Vec bases = _mm512_set1_epi16(static_cast<int16_t>(base));
  store(offsets, either(_mm512_cvtepu8_epi16(lower(positions)), bases));
  if (count_bits(mask) > 32) store(offsets + 32, either(_mm512_cvtepu8_epi16(upper(positions)), bases));
}

}  // namespace jsonlane::avx512
