// Reads JSON numbers.
#pragma once

#include "core/characters.h"
#include "core/rounding.h"

namespace jsonlane {

struct Number {
  const uint8_t* begin;
  const uint8_t* end;
  uint64_t digits;  // with `power`, the magnitude: digits × 10^power
  int64_t power;
  bool negative;
  bool integer;  // written with no fraction and no exponent
  bool fits;     // `digits` and `power` hold the number; if not, only its text does

  JSONLANE_INLINE bool is_unsafe_integer() const { return integer && (!fits || digits >= uint64_t{1} << 53); }

  JSONLANE_INLINE double to_double() const {
    uint64_t bits = 0;
    if (JSONLANE_UNLIKELY(!fits || !round_quickly(digits, power, bits))) bits = round_exactly(begin, end);
    return std::bit_cast<double>(bits | static_cast<uint64_t>(negative) << 63);
  }
};

// How many bytes from a number's start read_short_number may touch.
inline constexpr ptrdiff_t kNumberReach = 64;

// Appends the run of digits at `p` to `value`, eight at a time, and stops after 24.
JSONLANE_INLINE void take_digits(const uint8_t*& p, uint64_t& value) {
  static constexpr uint64_t kScales[] = {1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  // Eight digits, the first in the lowest byte, become pairs, then fours, then one number.
  const auto combine = [](uint64_t digits) {
    digits = (digits * (10 * 0x100 + 1) >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * (100 * 0x10000 + 1) >> 16) & 0x0000FFFF0000FFFF;
    return digits * (10'000 * 0x100000000 + 1) >> 32;
  };
  for (int round = 0; round < 3; ++round) {
    const uint64_t digits = load_as<uint64_t>(p) ^ 0x3030303030303030;
    const uint64_t others = ((digits + 0x7676767676767676) | digits) & 0x8080808080808080;
    if (others != 0) {
      const size_t count = lowest_bit(others) / 8;
      value = value * kScales[count] + combine(digits << 8 << (56 - 8 * count));
      p += count;
      return;
    }
    value = value * kScales[8] + combine(digits);
    p += 8;
  }
}

// Reads the number at `p` if it is valid and of ordinary length. Needs kNumberReach readable bytes.
JSONLANE_INLINE bool read_short_number(const uint8_t* p, Number& number) {
  number.begin = p;
  number.negative = *p == '-';
  p += static_cast<size_t>(number.negative);
  const uint8_t* const first = p;
  number.digits = 0;
  number.power = 0;
  number.integer = true;
  take_digits(p, number.digits);
  ptrdiff_t count = p - first;
  // There must be a digit, and only one if it is a zero.
  if (JSONLANE_UNLIKELY(static_cast<size_t>(count - 1) > (*first == '0' ? 0U : 24U))) return false;
  if (*p == '.') {
    const uint8_t* const fraction = ++p;
    take_digits(p, number.digits);
    if (JSONLANE_UNLIKELY(p == fraction)) return false;
    number.power = fraction - p;
    number.integer = false;
    count += p - fraction;
  }
  if (JSONLANE_UNLIKELY(is_bare(*p))) {
    if ((*p | 0x20) != 'e') return false;
    const bool downward = *++p == '-';
    p += static_cast<size_t>(downward || *p == '+');
    const uint8_t* const start = p;
    int64_t exponent = 0;
    for (; p - start < 4 && is_digit(*p); ++p) exponent = exponent * 10 + (*p - '0');
    if (p == start || is_bare(*p)) return false;
    number.power += downward ? -exponent : exponent;
    number.integer = false;
  }
  number.end = p;
  number.fits = count <= 19;
  return true;
}

// Reads any number. Returns false if the run of bare bytes at `p` is not one; `end` is then where it stopped fitting.
bool read_number(const uint8_t* p, const uint8_t* limit, Number& number);

}  // namespace jsonlane
