// Just enough unsigned big-integer arithmetic to build the table of powers and to settle close roundings.
#pragma once

#include <array>

#include "core/base.h"

namespace jsonlane {

// The caller keeps the value within kLimbs 32-bit limbs.
template <size_t kLimbs>
class BigInteger {
 public:
  constexpr explicit BigInteger(uint64_t value) {
    for (; value != 0; value >>= 32) limbs_[size_++] = static_cast<uint32_t>(value);
  }

  constexpr void multiply_add(uint32_t factor, uint32_t addend) {
    uint64_t carry = addend;
    for (size_t i = 0; i < size_; ++i) {
      carry += uint64_t{limbs_[i]} * factor;
      limbs_[i] = static_cast<uint32_t>(carry);
      carry >>= 32;
    }
    if (carry != 0) limbs_[size_++] = static_cast<uint32_t>(carry);
  }

  // Multiplies by base^exponent, as many factors at a time as fit a limb.
  constexpr void multiply_power(uint32_t base, int64_t exponent) {
    while (exponent > 0) {
      uint32_t factor = 1;
      for (; exponent > 0 && factor <= UINT32_MAX / base; --exponent) factor *= base;
      multiply_add(factor, 0);
    }
  }

  // Rounds down.
  constexpr void divide(uint32_t divisor) {
    uint64_t rest = 0;
    for (size_t i = size_; i-- > 0;) {
      rest = rest << 32 | limbs_[i];
      limbs_[i] = static_cast<uint32_t>(rest / divisor);
      rest %= divisor;
    }
    while (size_ > 0 && limbs_[size_ - 1] == 0) --size_;
  }

  // The 128 bits that start at the highest set bit. The value is not zero.
  constexpr Wide leading_bits() const {
    const int shift = std::countl_zero(limbs_[size_ - 1]);
    const auto piece = [&](size_t rank) { return (from_top(rank) << 32 | from_top(rank + 1)) << shift >> 32; };
    return {piece(0) << 32 | piece(1), piece(2) << 32 | piece(3)};
  }

  // Negative, zero or positive as this is less than, equal to or greater than `other`.
  constexpr int compare(const BigInteger& other) const {
    if (size_ != other.size_) return size_ < other.size_ ? -1 : 1;
    for (size_t i = size_; i-- > 0;) {
      if (limbs_[i] != other.limbs_[i]) return limbs_[i] < other.limbs_[i] ? -1 : 1;
    }
    return 0;
  }

 private:
  constexpr uint64_t from_top(size_t rank) const { return rank < size_ ? limbs_[size_ - 1 - rank] : 0; }

  std::array<uint32_t, kLimbs> limbs_{};
  size_t size_ = 0;
};

}  // namespace jsonlane
