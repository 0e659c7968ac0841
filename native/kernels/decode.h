// Turns the UTF-8 of a string into one of the two forms that JS strings have. See Kernel::decode.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

// The bytes that cannot just be copied.
template <bool kEscapes>
JSONLANE_INLINE uint64_t special_bits(Vec v) {
  return bits(kEscapes ? either(is_high(v), is<'\\'>(v)) : is_high(v));
}

template <bool kEscapes>
JSONLANE_INLINE bool is_plain(const uint8_t* p, const uint8_t* end, const uint8_t* limit) {
  for (; distance(p, end) > kWidth; p += kWidth) {
    if (special_bits<kEscapes>(load(p)) != 0) return false;
  }
  return lowest_bit(special_bits<kEscapes>(load_before(p, limit))) >= distance(p, end);
}

// Returns the end of what it wrote, or null at the first character beyond Latin-1.
template <bool kEscapes>
JSONLANE_INLINE uint8_t* to_latin1(const uint8_t* p, const uint8_t* end, const uint8_t* limit, uint8_t* out) {
  while (p < end) {
    const Vec v = load_before(p, limit);
    store(out, v);
    const size_t span = std::min(kWidth, distance(p, end));
    const size_t run = lowest_bit(special_bits<kEscapes>(v));
    if (run >= span) {
      p += span;
      out += span;
      continue;
    }
    p += run;
    out += run;
    if (kEscapes && *p == '\\') {
      const char16_t unit = read_escape(p, end);
      if (unit > 0xFF) return nullptr;
      *out++ = static_cast<uint8_t>(unit);
    } else {
      if ((*p & 0xFE) != 0xC2 || end - p < 2) return nullptr;
      *out++ = static_cast<uint8_t>(p[0] << 6 | (p[1] & 63));
      p += 2;
    }
  }
  return out;
}

// Works out, at every byte, the unit that would start there, and keeps those at bytes that do start one:
//
//   110aaabb 10cccccc            00000aaa bbcccccc
//   1110aaaa 10bbbbcc 10dddddd   aaaabbbb ccdddddd
JSONLANE_INLINE char16_t* store_characters(char16_t* out, Vec first, Vec second, Vec third, uint64_t present) {
  const Flags is_three = is_between<0xE0, 0xFF>(first);
  const Vec last = select(is_three, third, second);
  const Vec middle = select(is_three, second, first);
  const Vec low = either(shift_left<6>(middle), both(last, splat(63)));
  const Vec high = either(both(shift_right<2>(middle), splat(15)), select(is_three, shift_left<4>(first), splat(0)));
  const uint64_t keep = ~bits(is_between<0x80, 0xBF>(first)) & present;
  store_units(out, select(is_high(first), low, first), select(is_high(first), high, splat(0)), keep);
  return out + count_bits(keep);
}

template <bool kEscapes>
JSONLANE_INLINE char16_t* to_utf16(const uint8_t* p, const uint8_t* end, const uint8_t* limit, char16_t* out) {
  while (p < end) {
    // Escapes and characters of four bytes are read one by one, and what lies between them a register at a time.
    if (kEscapes && *p == '\\') {
      *out++ = read_escape(p, end);
      continue;
    }
    const Vec v = load_before(p, limit);
    const Flags is_four = is_between<0xF0, 0xFF>(v);
    const size_t stop = lowest_bit(bits(kEscapes ? either(is_four, is<'\\'>(v)) : is_four));
    const size_t run = std::min({stop, kWidth, distance(p, end)});
    if (run == 0) {
      read_character(p, end, out);
      continue;
    }
    if (lowest_bit(bits(is_high(v))) >= run) {
      store_widened(out, v);
      out += run;
    } else {
      // A character that the run cuts is read whole here. Its other bytes start none, so the next round drops them.
      out = store_characters(out, v, load_before(p + 1, limit), load_before(p + 2, limit), low_bits(run));
    }
    p += run;
  }
  return out;
}

template <bool kEscapes>
JsText decode(const uint8_t* text, size_t size, const uint8_t* limit, Buffer<char16_t>& scratch) {
  const uint8_t* const end = text + size;
  if (is_plain<kEscapes>(text, end, limit)) return {text, size, false};
  char16_t* const units = scratch.reserve(size + kBlockSize);
  auto* const bytes = reinterpret_cast<uint8_t*>(units);
  if (const uint8_t* last = to_latin1<kEscapes>(text, end, limit, bytes)) return {bytes, distance(bytes, last), false};
  return {units, distance(units, to_utf16<kEscapes>(text, end, limit, units)), true};
}

}  // namespace jsonlane::JSONLANE_TARGET
