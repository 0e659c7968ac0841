// Reads a number of up to 19 digits with no loop over them, so that its length costs no mispredicted branch.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

// From one to eight digits. The first is in the lowest byte; they become pairs, then fours, then one number.
JSONLANE_INLINE uint64_t few_digits_at(const uint8_t* p, size_t count) {
  uint64_t digits = load_as<uint64_t>(p) << (64 - 8 * count);
  digits = (digits & 0x0F0F0F0F0F0F0F0F) * (10 * 0x100 + 1) >> 8;
  digits = (digits & 0x00FF00FF00FF00FF) * (100 * 0x10000 + 1) >> 16;
  return (digits & 0x0000FFFF0000FFFF) * (10'000 * 0x100000000 + 1) >> 32;
}

// Returns false for any other number, for one that is invalid, and near either end of the text.
JSONLANE_INLINE bool read_short_number(const uint8_t* p, const uint8_t* text, const uint8_t* limit, Number& number) {
  if (JSONLANE_UNLIKELY(p - text < 33 || limit - p < 34)) return false;
  number.begin = p;
  number.negative = *p == '-';
  number.fits = true;
  const auto sign = static_cast<size_t>(number.negative);
  const uint64_t others = ~digit_bits_32(p) & ~uint64_t{sign};
  const uint8_t* end = p + lowest_bit(others);
  const size_t whole = lowest_bit(others) - sign;
  // There must be a digit, and only one if it is a zero.
  if (JSONLANE_UNLIKELY(whole - 1 > kMoreDigits[p[sign] & 15])) return false;

  if (*end == '.') {
    const size_t length = lowest_bit(others & (others - 1));
    const size_t count = length - sign - 1;
    if (JSONLANE_UNLIKELY(count == whole || count > 19)) return false;
    end = p + length;
    number.digits = digits_before(end, count - whole, count);
    number.power = static_cast<int64_t>(whole - count);
    number.integer = false;
  } else {
    number.digits = whole <= 8 ? few_digits_at(p + sign, whole) : digits_before(end, whole, whole);
    number.power = 0;
    number.integer = true;
  }

  if (JSONLANE_UNLIKELY(is_bare(*end))) {
    if ((*end | 0x20) != 'e') return false;
    const bool downward = *++end == '-';
    end += static_cast<size_t>(downward || *end == '+');
    const uint8_t* const start = end;
    int64_t exponent = 0;
    for (; end - start < 4 && is_digit(*end); ++end) exponent = exponent * 10 + (*end - '0');
    if (end == start || is_bare(*end)) return false;
    number.power += downward ? -exponent : exponent;
    number.integer = false;
  }
  number.end = end;
  return true;
}

}  // namespace jsonlane::JSONLANE_TARGET
