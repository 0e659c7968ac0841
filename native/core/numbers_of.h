// Gathers the numbers in nested arrays from a node tape. Compiled for each instruction set; see Kernel::gather_numbers.
#pragma once

namespace jsonlane::JSONLANE_TARGET {

inline size_t gather_numbers(std::span<const uint8_t> text, std::span<const uint32_t> words, double*& out) {
  const uint8_t* const limit = text.data() + text.size();
  double* next = out;
  size_t at = 0;
  for (; at < words.size() && words[at] < text.size(); ++at) {
    const uint8_t* const p = text.data() + words[at];
    if (*p == '[') {
      ++at;
    } else if (*p != ']') {
      Number number;
      if (JSONLANE_UNLIKELY(!read_short_number(p, text.data(), limit, number))) {
        Number unusual;
        if (!read_number(p, limit, unusual)) break;
        number = unusual;
      }
      *next++ = number.to_double();
    }
  }
  out = next;
  return at;
}

}  // namespace jsonlane::JSONLANE_TARGET
