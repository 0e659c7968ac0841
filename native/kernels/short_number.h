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

// A number whose fraction or whole digits end at `number.end` with a bare byte, which has to start an exponent.
JSONLANE_INLINE bool read_short_exponent(Number& number) {
  const uint8_t* end = number.end;
  if ((*end | 0x20) != 'e') return false;
  const bool downward = *++end == '-';
  end += static_cast<size_t>(downward || *end == '+');
  const uint8_t* const start = end;
  int64_t exponent = 0;
  for (; end - start < 4 && is_digit(*end); ++end) exponent = exponent * 10 + (*end - '0');
  number.end = end;
  number.power += downward ? -exponent : exponent;
  number.integer = false;
  return end != start && !is_bare(*end);
}

// Gives the number at `p` to the sink, and returns true. Returns false for any other number, and for one that is
// invalid. `p` is in the text's ShortNumberRange. Each kind of number has its own call, in which the compiler knows
// which kind it is.
template <class Sink>
JSONLANE_INLINE bool read_short_number(const uint8_t* p, Sink& sink) {
  const bool negative = *p == '-';
  const auto sign = static_cast<size_t>(negative);
  const uint64_t others = ~digit_bits_32(p) - sign;
  const size_t point = lowest_bit(others);
  const size_t whole = point - sign;
  // There must be a digit, and only one if it is a zero.
  if (JSONLANE_UNLIKELY(whole - 1 > kMoreDigits[p[sign] & 15])) return false;

  Number number;
  if (p[point] == '.') {
    const size_t length = lowest_bit(others & (others - 1));
    const size_t count = length - sign - 1;
    if (JSONLANE_UNLIKELY(count == whole || count > 19)) return false;
    const uint64_t digits = digits_before(p + length, count - whole, count);
    number = {p, p + length, digits, static_cast<int64_t>(whole - count), negative, false, true};
    if (JSONLANE_UNLIKELY(is_bare(p[length])) && !read_short_exponent(number)) return false;
  } else {
    const uint64_t digits = whole <= 8 ? few_digits_at(p + sign, whole) : digits_before(p + point, whole, whole);
    number = {p, p + point, digits, 0, negative, true, true};
    if (JSONLANE_LIKELY(!is_bare(p[point]))) {
      sink.number(number);
      return true;
    }
    if (!read_short_exponent(number)) return false;
  }
  sink.number(number);
  return true;
}

}  // namespace jsonlane::JSONLANE_TARGET
