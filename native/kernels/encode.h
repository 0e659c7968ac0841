// Turns UTF-16 into UTF-8, for string inputs. ASCII goes a register at a time.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

inline size_t encode(const char16_t* units, size_t count, uint8_t* out) {
  static constexpr auto kBeyondAscii =
      in_every_lane({0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF, 0x80, 0xFF});
  uint8_t* const first = out;
  const char16_t* const end = units + count;
  while (distance(units, end) >= kWidth) {
    const Vec a = load(units);
    const Vec b = load(units + kWidth / 2);
    store(out, narrow(a, b));
    size_t run = kWidth;
    if (any(both(either(a, b), table(kBeyondAscii)))) {
      const size_t in_a = lowest_bit(~bits(is<0>(both(a, table(kBeyondAscii)))));
      run = (in_a < kWidth ? in_a : kWidth + lowest_bit(~bits(is<0>(both(b, table(kBeyondAscii)))))) / 2;
    }
    units += run;
    out += run;
    if (run == kWidth) continue;
    while (units < end && *units >= 0x80) write_character(units, end, out);
  }
  while (units < end) write_character(units, end, out);
  return distance(first, out);
}

}  // namespace jsonlane::JSONLANE_TARGET
