// Finds which bytes of a block are inside strings, after Langdale and Lemire, "Parsing Gigabytes of JSON per Second"
// (2019). In the diagrams the first byte, which is the lowest bit, is on the left.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

class QuoteTracker {
 public:
  JSONLANE_INLINE explicit QuoteTracker(bool in_string) : in_string_(in_string ? ~uint64_t{0} : 0) {}

  JSONLANE_INLINE bool in_string() const { return in_string_ != 0; }
  JSONLANE_INLINE bool may_escape(uint64_t backslashes) const { return (backslashes | escape_next_) != 0; }

  // The bytes that a backslash escapes. In a run of backslashes every other one escapes, from the first. Adding one at
  // a run's start clears the run, which tells those that start on an even bit from the others:
  //
  //   text        \\\"a\\"
  //   even_runs   111.....
  //   escaping    1.1..1..
  //   escaped     .1.1..1.
  JSONLANE_INLINE uint64_t find_escaped(uint64_t backslashes) {
    constexpr uint64_t kEven = 0x5555555555555555;
    backslashes &= ~escape_next_;
    const uint64_t starts = backslashes & ~(backslashes << 1);
    const uint64_t even_runs = backslashes & ~(backslashes + (starts & kEven));
    const uint64_t escaping = backslashes & (even_runs ^ ~kEven);
    const uint64_t escaped = escaping << 1 | escape_next_;
    escape_next_ = escaping >> 63;
    return escaped;
  }

  // From each opening quote up to its closing quote, which is left out:
  //
  //   text     ["ab",""]
  //   quotes   .1..1.11.
  //   inside   .111..1..
  JSONLANE_INLINE uint64_t find_inside(uint64_t quotes) {
    const uint64_t inside = prefix_xor(quotes) ^ in_string_;
    in_string_ = 0 - (inside >> 63);
    return inside;
  }

 private:
  uint64_t in_string_;
  uint64_t escape_next_ = 0;
};

}  // namespace jsonlane::JSONLANE_TARGET
