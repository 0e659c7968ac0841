#include "core/tokens.h"

#include "core/characters.h"

namespace jsonlane {
namespace {

// Whether none of these eight bytes is a quote, a backslash, a control character or beyond ASCII.
bool are_plain(uint64_t bytes) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  const uint64_t borrows = ((bytes ^ '"' * kOnes) - kOnes) | ((bytes ^ '\\' * kOnes) - kOnes) | (bytes - ' ' * kOnes);
  return ((borrows | bytes) & 0x80 * kOnes) == 0;
}

// Moves `p` to the string's closing quote and returns true, or else to its first fault or to `end`.
bool find_closing_quote(const uint8_t*& p, const uint8_t* end, bool check_utf8) {
  while (p < end) {
    if (end - p >= 8 && are_plain(load_as<uint64_t>(p))) {
      p += 8;
      continue;
    }
    uint8_t c = *p;
    while (c >= ' ' && c < 0x80 && c != '"' && c != '\\') {
      if (++p == end) return false;
      c = *p;
    }
    if (c == '"') return true;
    const int length = c < ' ' ? kMalformed : c == '\\' ? escape_length(p, end) : check_utf8 ? utf8_length(p, end) : 1;
    if (length <= 0) break;
    p += length;
  }
  return false;
}

}  // namespace

size_t index_bytewise(const uint8_t* text, size_t size, bool check_utf8, Carry& carry, Tokens& tokens) {
  const uint8_t* const end = text + size;
  const uint8_t* p = text;
  size_t count = 0;
  const auto add = [&](uint8_t byte) {
    tokens.bytes[count] = byte;
    tokens.offsets[count] = static_cast<uint16_t>(p - text);
  };
  bool in_string = carry.in_string;
  bool in_bare_run = carry.in_bare_run;
  bool after_string = false;
  while (p < end) {
    if (in_string) {
      if (!find_closing_quote(p, end, check_utf8)) break;
      in_string = false;
      after_string = true;
    } else {
      const uint8_t c = *p;
      const uint8_t kind = kByteClasses[c];
      add(c);
      count += static_cast<size_t>(after_string || (kind == kBare ? !in_bare_run : kind != kSpace));
      in_string = kind == kQuote;
      in_bare_run = kind == kBare;
      after_string = false;
    }
    ++p;
  }
  add(' ');
  tokens.count = count + static_cast<size_t>(after_string);
  carry = {in_string, in_bare_run};
  return distance(text, p);
}

}  // namespace jsonlane
