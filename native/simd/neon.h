// The vector layer for NEON on 64-bit Arm. See README.md.
#pragma once

namespace jsonlane::neon {

using Vec = uint8x16_t;
using Flags = uint8x16_t;
inline constexpr size_t kWidth = 16;

JSONLANE_INLINE Vec load(const void* p) { return vld1q_u8(static_cast<const uint8_t*>(p)); }
JSONLANE_INLINE void store(void* p, Vec v) { vst1q_u8(static_cast<uint8_t*>(p), v); }
JSONLANE_INLINE Vec splat(uint8_t byte) { return vdupq_n_u8(byte); }
JSONLANE_INLINE Vec lookup(Vec entries, Vec v) { return vqtbl1q_u8(entries, vandq_u8(v, splat(0x8F))); }

JSONLANE_INLINE Vec both(Vec a, Vec b) { return vandq_u8(a, b); }
JSONLANE_INLINE Vec either(Vec a, Vec b) { return vorrq_u8(a, b); }
JSONLANE_INLINE Vec differ(Vec a, Vec b) { return veorq_u8(a, b); }
JSONLANE_INLINE Vec minus(Vec a, Vec b) { return vsubq_u8(a, b); }
JSONLANE_INLINE Vec minus_to_zero(Vec a, Vec b) { return vqsubq_u8(a, b); }

template <int kBits>
JSONLANE_INLINE Vec shift_left(Vec v) {
  return vshlq_n_u8(v, kBits);
}
template <int kBits>
JSONLANE_INLINE Vec shift_right(Vec v) {
  return vshrq_n_u8(v, kBits);
}
template <int kBytes>
JSONLANE_INLINE Vec shift_in(Vec v, Vec before) {
  return vextq_u8(before, v, 16 - kBytes);
}

JSONLANE_INLINE Flags equal(Vec a, Vec b) { return vceqq_u8(a, b); }
JSONLANE_INLINE Flags at_most(Vec a, Vec b) { return vcleq_u8(a, b); }
JSONLANE_INLINE Flags is_high(Vec v) { return vcltzq_s8(vreinterpretq_s8_u8(v)); }
JSONLANE_INLINE Vec select(Flags flags, Vec a, Vec b) { return vbslq_u8(flags, a, b); }

// NEON cannot gather flags into bits. Each byte keeps the bit of its place, and neighbours are added until eight
// bytes have become one.
JSONLANE_INLINE Vec weigh(Flags flags) { return both(flags, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201))); }
JSONLANE_INLINE Vec sum_pairs(Flags a, Flags b) { return vpaddq_u8(weigh(a), weigh(b)); }
JSONLANE_INLINE uint64_t sum_eights(Vec pairs, Vec more_pairs) {
  const Vec fours = vpaddq_u8(pairs, more_pairs);
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
}

JSONLANE_INLINE uint64_t bits(Flags flags) { return sum_eights(vpaddq_u8(weigh(flags), splat(0)), splat(0)); }
JSONLANE_INLINE uint64_t block_bits(const Flags* flags) {
  return sum_eights(sum_pairs(flags[0], flags[1]), sum_pairs(flags[2], flags[3]));
}
JSONLANE_INLINE bool any(Vec v) { return vmaxvq_u32(vreinterpretq_u32_u8(v)) != 0; }
JSONLANE_INLINE bool is_ascii(Vec v) { return vmaxvq_u8(v) < 0x80; }
JSONLANE_INLINE uint64_t equal_bits_32(const uint8_t* a, const uint8_t* b) {
  return sum_eights(sum_pairs(equal(load(a), load(b)), equal(load(a + 16), load(b + 16))), splat(0));
}

JSONLANE_INLINE uint64_t digit_bits_32(const uint8_t* p) {
  const Vec pairs =
      sum_pairs(at_most(minus(load(p), splat('0')), splat(9)), at_most(minus(load(p + 16), splat('0')), splat(9)));
  return sum_eights(pairs, splat(0));
}
JSONLANE_INLINE uint64x2_t eights_at(const uint8_t* p, const uint8_t* after_point, const uint8_t* present) {
  const Vec digits = both(both(select(load(after_point), load(p), load(p - 1)), splat(15)), load(present));
  const uint16x8_t twos = vpaddlq_u8(vmulq_u8(digits, vreinterpretq_u8_u16(vdupq_n_u16(10 | 1 << 8))));
  const uint32x4_t fours = vpaddlq_u16(vmulq_u16(twos, vreinterpretq_u16_u32(vdupq_n_u32(100 | 1 << 16))));
  return vpaddlq_u32(vmulq_u32(fours, vreinterpretq_u32_u64(vdupq_n_u64(10'000 | uint64_t{1} << 32))));
}
JSONLANE_INLINE uint64_t digits_before(const uint8_t* end, size_t after_point, size_t count) {
  const uint64x2_t high = eights_at(end - 32, &kLastBytes[after_point], &kLastBytes[count]);
  const uint64x2_t low = eights_at(end - 16, &kLastBytes[after_point + 16], &kLastBytes[count + 16]);
  return (vgetq_lane_u64(high, 1) * 100'000'000 + vgetq_lane_u64(low, 0)) * 100'000'000 + vgetq_lane_u64(low, 1);
}

// Carry-less multiplication is optional on Arm.
JSONLANE_INLINE uint64_t prefix_xor(uint64_t mask) { return prefix_xor_by_shifts(mask); }

JSONLANE_INLINE void store_kept(uint8_t* out, Vec v, uint64_t keep) {
  vst1_u8(out, vqtbl1_u8(v, vcreate_u8(kPackBytes[keep & 255])));
  vst1_u8(out + count_bits(keep & 255), vqtbl1_u8(v, vcreate_u8(kPackUpperBytes[keep >> 8 & 255])));
}
JSONLANE_INLINE void pack_tokens(uint8_t* bytes, uint16_t* offsets, const uint8_t* block, uint64_t mask, size_t base) {
  // Each byte of this is the number of bits in the mask's bytes below it.
  const uint64_t firsts = vget_lane_u64(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(mask))), 0) * 0x0101010101010100;
  for (size_t at = 0; at < 64; at += 8) {
    const uint8x8_t positions = vcreate_u8(kPackBytes[mask >> at & 255]);
    const size_t first = firsts >> at & 255;
    vst1_u8(bytes + first, vtbl1_u8(vld1_u8(block + at), positions));
    vst1q_u16(offsets + first, vaddw_u8(vdupq_n_u16(static_cast<uint16_t>(base + at)), positions));
  }
}
JSONLANE_INLINE void store_units(char16_t* out, Vec low, Vec high, uint64_t keep) {
  store(out, vqtbl1q_u8(vzip1q_u8(low, high), load(&kPackUnits[keep & 255])));
  store(out + count_bits(keep & 255), vqtbl1q_u8(vzip2q_u8(low, high), load(&kPackUnits[keep >> 8 & 255])));
}
JSONLANE_INLINE void store_widened(char16_t* out, Vec v) {
  store(out, vzip1q_u8(v, splat(0)));
  store(out + 8, vzip2q_u8(v, splat(0)));
}
JSONLANE_INLINE Vec narrow(Vec a, Vec b) { return vuzp1q_u8(a, b); }

}  // namespace jsonlane::neon
