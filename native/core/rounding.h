// Decimal to binary, correctly rounded (to nearest, ties to even).
//
// The quick way is that of Lemire, "Number Parsing at a Gigabyte per Second" (2021): multiply the digits by the
// leading bits of a power of ten. Where the product is too close to a tie to tell, big integers decide.
#pragma once

#include <array>
#include <cfloat>

#include "core/base.h"

namespace jsonlane {

// With at most 19 digits, lower powers of ten always give zero and higher ones infinity.
inline constexpr int kLeastPower = -343;
inline constexpr int kGreatestPower = 308;

// The leading 128 bits of 10^q, rounded down, at index q - kLeastPower.
extern const std::array<Wide, kGreatestPower - kLeastPower + 1> kPowersOfTen;

// Clinger's case, "How to Read Floating Point Numbers Accurately" (1990): when both the digits and the power of ten are
// doubles exactly, the CPU's own division rounds correctly. Stopping at 15 digits keeps the branch predictable.
JSONLANE_INLINE bool round_by_division(uint64_t digits, int64_t power, bool negative, double& value) {
  // Each power of ten, and then its negative.
  static constexpr auto kDivisors = [] {
    std::array<std::array<double, 2>, 23> divisors{{{1, -1}}};
    for (size_t i = 1; i < divisors.size(); ++i) divisors[i] = {divisors[i - 1][0] * 10, divisors[i - 1][1] * 10};
    return divisors;
  }();
  const auto places = static_cast<uint64_t>(-power);
  if (FLT_EVAL_METHOD != 0 || digits >= 1'000'000'000'000'000 || places >= kDivisors.size()) return false;
  value = static_cast<double>(static_cast<int64_t>(digits)) / kDivisors[places][static_cast<size_t>(negative)];
  return true;
}

// digits × 10^power is a little more than `top` × 2^(exponent - 1086), and `top` has 63 or 64 bits.
struct Scaled {
  uint64_t top;
  uint64_t below;    // the next 64 bits
  int64_t exponent;  // the double's biased exponent, if `top` has 64 bits
};

// `digits` is not zero and `power` is in the table. The true `top` is this one or the next.
JSONLANE_INLINE Scaled scale(uint64_t digits, int64_t power) {
  const int zeros = std::countl_zero(digits);
  const Wide product = multiply(digits << zeros, kPowersOfTen[static_cast<size_t>(power - kLeastPower)].high);
  // 217706 / 2^16 is log2(10), closely enough for every power in the table.
  return {product.high, product.low, ((power * 217706) >> 16) + 1087 - zeros};
}

// Sets `bits` to the double nearest to digits × 10^power, or returns false if one multiplication cannot tell.
JSONLANE_INLINE bool round_quickly(uint64_t digits, int64_t power, uint64_t& bits) {
  if (digits == 0) {
    bits = 0;
    return true;
  }
  // In this range the result is a normal double, whatever the digits.
  if (JSONLANE_UNLIKELY(power < -307 || power > 288)) return false;
  const Scaled scaled = scale(digits, power);
  const uint64_t full = scaled.top >> 63;
  const uint64_t dropped = 10 + full;
  const uint64_t rounded = scaled.top + (uint64_t{512} << full);
  // The dropped bits are one half or just under it: what the product lacks could tip them.
  if (JSONLANE_UNLIKELY(((rounded + 1) << (64 - dropped) >> (64 - dropped)) <= 1)) return false;
  // The leading one adds itself to the exponent, as does a carry out of the fraction.
  const uint64_t fraction = ((scaled.top >> (dropped - 1)) + 1) >> 1;
  bits = ((static_cast<uint64_t>(scaled.exponent) + full - 2) << 52) + fraction;
  return true;
}

// The bits of the double nearest to the JSON number in [p, end), without its sign. Linear in the number's length.
uint64_t round_exactly(const uint8_t* p, const uint8_t* end);

}  // namespace jsonlane
