// Gathers the numbers in nested arrays from a node tape. Compiled for each instruction set; see Kernel::gather_numbers.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

struct DoubleSink {
  double* next;

  JSONLANE_INLINE void number(const Number& number) { *next++ = number.to_double(); }
};

inline size_t gather_numbers(std::span<const uint8_t> text, std::span<const uint32_t> words, double*& out) {
  const uint8_t* const limit = text.data() + text.size();
  const ShortNumberRange range(text.data(), text.size());
  DoubleSink sink{out};
  size_t at = 0;
  for (; at < words.size() && words[at] < text.size(); ++at) {
    const uint8_t* const p = text.data() + words[at];
    if (*p == '[') {
      ++at;
    } else if (*p != ']' && JSONLANE_UNLIKELY(!range.has(p) || !read_short_number(p, sink))) {
      Number number;
      if (!read_number(p, limit, number)) break;
      sink.number(number);
    }
  }
  out = sink.next;
  return at;
}

}  // namespace jsonlane::JSONLANE_TARGET
