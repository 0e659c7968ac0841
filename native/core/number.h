// Reads JSON numbers.
#pragma once

#include <algorithm>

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
    double value = 0;
    if (fits && round_by_division(digits, power, negative, value)) return value;
    uint64_t bits = 0;
    if (JSONLANE_UNLIKELY(!fits || !round_quickly(digits, power, bits))) bits = round_exactly(begin, end);
    return std::bit_cast<double>(bits | static_cast<uint64_t>(negative) << 63);
  }
};

// The places in a text at which a kernel's `read_short_number` may start: it reads 34 bytes to either side.
class ShortNumberRange {
 public:
  JSONLANE_INLINE ShortNumberRange(const uint8_t* text, size_t size)
      : first_(reinterpret_cast<uintptr_t>(text) + kMargin), size_(size - std::min(size, 2 * kMargin)) {}

  JSONLANE_INLINE bool has(const uint8_t* p) const { return reinterpret_cast<uintptr_t>(p) - first_ < size_; }

 private:
  static constexpr size_t kMargin = 34;

  uintptr_t first_;
  size_t size_;
};

// Reads any number; kernels/short_number.h is quicker for most. Returns false if the run of bare bytes at `p` is not
// one; `end` is then where it stopped fitting.
bool read_number(const uint8_t* p, const uint8_t* limit, Number& number);

}  // namespace jsonlane
