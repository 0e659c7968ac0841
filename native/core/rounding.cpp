#include "core/rounding.h"

#include <algorithm>

#include "core/big_integer.h"
#include "core/characters.h"

namespace jsonlane {

// 10^q and 5^q have the same leading bits. For q < 0 they are those of 2^1024 / 5^-q, which keeps over 128 bits, and
// dividing by 5 again and again rounds down just as one division would.
constexpr std::array<Wide, kGreatestPower - kLeastPower + 1> kPowersOfTen = [] {
  std::array<Wide, kGreatestPower - kLeastPower + 1> powers{};
  BigInteger<33> rising(1);
  for (int q = 0; q <= kGreatestPower; ++q) {
    powers[q - kLeastPower] = rising.leading_bits();
    rising.multiply_add(5, 0);
  }
  BigInteger<33> falling(1);
  falling.multiply_power(2, 1024);
  for (int q = -1; q >= kLeastPower; --q) {
    falling.divide(5);
    powers[q - kLeastPower] = falling.leading_bits();
  }
  return powers;
}();

namespace {

constexpr uint64_t kInfinity = uint64_t{0x7FF} << 52;

// A tie between two doubles has at most 768 significant digits, so later ones only matter as "not all zero".
constexpr int kDecisiveDigits = 800;

// The number is 0.d₁d₂d₃… × 10^magnitude, with d₁ not zero.
struct Decimal {
  std::array<uint8_t, kDecisiveDigits> digits;
  int count = 0;
  bool has_more = false;
  int64_t magnitude = 0;

  Decimal(const uint8_t* p, const uint8_t* end) {
    bool in_fraction = false;
    for (; p < end && (*p | 0x20) != 'e'; ++p) {
      const uint8_t c = *p;
      if (c == '.') in_fraction = true;
      if (!is_digit(c)) continue;
      if (count == 0 && c == '0') {
        if (in_fraction) --magnitude;
        continue;
      }
      if (!in_fraction) ++magnitude;
      if (count < kDecisiveDigits) {
        digits[count++] = c - '0';
      } else if (c != '0') {
        has_more = true;
      }
    }
    const bool negative = end - p > 1 && p[1] == '-';
    int64_t exponent = 0;
    for (; p < end; ++p) {
      // No text is long enough for its digits to make up for an exponent this large.
      if (is_digit(*p) && exponent < 1'000'000'000'000'000) exponent = exponent * 10 + (*p - '0');
    }
    magnitude += negative ? -exponent : exponent;
  }
};

// A double that is at most digits × 10^power, and at most two steps below the nearest.
uint64_t round_down(uint64_t digits, int64_t power) {
  const Scaled scaled = scale(digits, power);
  const int full = static_cast<int>(scaled.top >> 63);
  const int64_t exponent = scaled.exponent + full - 1;
  const uint64_t fraction = scaled.top >> (10 + full);
  if (exponent >= 0x7FF) return kInfinity;
  if (exponent >= 1) return (static_cast<uint64_t>(exponent - 1) << 52) + fraction;
  return 1 - exponent >= 64 ? 0 : fraction >> (1 - exponent);
}

// Whether the number rounds to a double above the one with these bits.
bool rounds_above(const Decimal& decimal, uint64_t bits) {
  const auto biased = static_cast<int64_t>(bits >> 52);
  const uint64_t fraction = (bits & low_bits(52)) | (biased == 0 ? 0 : uint64_t{1} << 52);
  // Compare digits × 10^power with the tie, (2 × fraction + 1) × 2^twos. Neither side passes 2,800 bits.
  const int64_t power = decimal.magnitude - decimal.count;
  const int64_t twos = std::max<int64_t>(biased, 1) - 1076;
  BigInteger<128> number(0);
  for (int i = 0; i < decimal.count; ++i) number.multiply_add(10, decimal.digits[i]);
  BigInteger<128> tie(2 * fraction + 1);
  number.multiply_power(5, power);
  tie.multiply_power(5, -power);
  number.multiply_power(2, power - twos);
  tie.multiply_power(2, twos - power);
  const int order = number.compare(tie);
  return order > 0 || (order == 0 && (decimal.has_more || (bits & 1) != 0));
}

}  // namespace

uint64_t round_exactly(const uint8_t* p, const uint8_t* end) {
  const Decimal decimal(p, end);
  if (decimal.count == 0 || decimal.magnitude < -323) return 0;
  if (decimal.magnitude > 309) return kInfinity;

  const int leading = std::min(decimal.count, 19);
  uint64_t digits = 0;
  for (int i = 0; i < leading; ++i) digits = digits * 10 + decimal.digits[i];
  const int64_t power = decimal.magnitude - leading;

  // The number lies between `digits` and `digits + 1`, which nearly always round alike.
  uint64_t bits = 0;
  uint64_t above = 0;
  if (round_quickly(digits, power, bits) && round_quickly(digits + 1, power, above) && bits == above) return bits;

  bits = round_down(digits, power);
  while (bits < kInfinity && rounds_above(decimal, bits)) ++bits;
  return bits;
}

}  // namespace jsonlane
