// UTF-8 validation. The method and its tables are explained in tables.h.
#pragma once

#include "kernels/block.h"

namespace jsonlane::JSONLANE_TARGET {

// Takes blocks in order. The last must end in ASCII, which a partial block does.
class Utf8Checker {
 public:
  JSONLANE_INLINE Utf8Checker() : errors_(splat(0)), before_(splat(0)), unfinished_(splat(0)) {}

  JSONLANE_INLINE void check(const Block& block) {
    if (is_ascii(block.merged())) return skip_ascii();
    check_all(block);
  }

  JSONLANE_INLINE void check_all(const Block& block) {
    for (const Vec& v : block.vecs) check(v);
    unfinished_ = minus_to_zero(before_, load(kGreatestComplete.data() + kBlockSize - kWidth));
  }

  JSONLANE_INLINE void skip_ascii() {
    errors_ = either(errors_, unfinished_);
    before_ = splat(0);
  }

  JSONLANE_INLINE bool has_failed() const { return any(errors_); }

 private:
  JSONLANE_INLINE void check(Vec v) {
    const Vec first = shift_in<1>(v, before_);
    const Vec broken = both(
        both(lookup(table(kByFirstHigh), shift_right<4>(first)), lookup(table(kByFirstLow), both(first, splat(15)))),
        lookup(table(kBySecondHigh), shift_right<4>(v)));
    // The top bit is set two bytes after a lead of three or four, and three after a lead of four.
    const Vec late = either(minus_to_zero(shift_in<2>(v, before_), splat(0xE0 - 0x80)),
                            minus_to_zero(shift_in<3>(v, before_), splat(0xF0 - 0x80)));
    errors_ = either(errors_, differ(broken, both(late, splat(0x80))));
    before_ = v;
  }

  Vec errors_;
  Vec before_;
  Vec unfinished_;
};

inline size_t find_invalid_utf8(const uint8_t* text, size_t size) {
  // Errors are looked for once a stretch; the scalar code then finds the place.
  constexpr size_t kStretch = 8192;
  Utf8Checker checker;
  size_t at = 0;
  for (;;) {
    const size_t start = at;
    const size_t stop = std::min(size, at + kStretch);
    for (; at + 2 * kBlockSize <= stop; at += 2 * kBlockSize) {
      const Block first(text + at);
      const Block second(text + at + kBlockSize);
      if (is_ascii(either(first.merged(), second.merged()))) {
        checker.skip_ascii();
      } else {
        checker.check_all(first);
        checker.check_all(second);
      }
    }
    if (stop == size) {
      for (; at + kBlockSize <= size; at += kBlockSize) checker.check(Block(text + at));
      checker.check(Block(text + at, size - at));
    }
    if (checker.has_failed()) {
      // The fault may be in the character that ends the stretch before.
      size_t from = start == 0 ? 0 : start - 1;
      while (from > 0 && start - from < 4 && is_continuation(text[from])) --from;
      return distance(text, first_invalid_utf8(text + from, text + size));
    }
    if (stop == size) return size;
  }
}

}  // namespace jsonlane::JSONLANE_TARGET
