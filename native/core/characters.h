// What single bytes, escapes and UTF-8 sequences mean. Plain scalar code: the kernels are checked against it.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/base.h"

namespace jsonlane {

enum ByteClass : uint8_t { kBare = 0, kSpace = 1, kPunctuation = 2, kQuote = 4 };

inline constexpr auto kByteClasses = [] {
  std::array<uint8_t, 256> classes{};
  for (const char c : std::string_view(" \t\n\r")) classes[static_cast<uint8_t>(c)] = kSpace;
  for (const char c : std::string_view("{}[]:,")) classes[static_cast<uint8_t>(c)] = kPunctuation;
  classes['"'] = kQuote;
  return classes;
}();

JSONLANE_INLINE bool is_space(uint8_t c) { return kByteClasses[c] == kSpace; }
JSONLANE_INLINE bool is_digit(uint8_t c) { return static_cast<uint8_t>(c - '0') <= 9; }
JSONLANE_INLINE bool is_continuation(uint8_t c) { return (c & 0xC0) == 0x80; }

// Numbers and literals are runs of bare bytes: anything but white space, punctuation and quotes.
JSONLANE_INLINE bool is_bare(uint8_t c) { return kByteClasses[c] == kBare; }

inline constexpr uint8_t kNotHex = 0xFF;
inline constexpr auto kHexValues = [] {
  std::array<uint8_t, 256> values{};
  values.fill(kNotHex);
  for (uint8_t i = 0; i < 10; ++i) values['0' + i] = i;
  for (uint8_t i = 0; i < 6; ++i) values['a' + i] = values['A' + i] = 10 + i;
  return values;
}();

// The character that a backslash and this byte stand for, or 0. `\u` is handled apart.
inline constexpr auto kEscapeValues = [] {
  std::array<uint8_t, 256> values{};
  constexpr std::string_view kPairs = "\"\"\\\\//b\bf\fn\nr\rt\t";
  for (size_t i = 0; i < kPairs.size(); i += 2) values[static_cast<uint8_t>(kPairs[i])] = kPairs[i + 1];
  return values;
}();

inline bool is_high_surrogate(uint32_t unit) { return (unit & ~0x3FFU) == 0xD800; }
inline bool is_low_surrogate(uint32_t unit) { return (unit & ~0x3FFU) == 0xDC00; }

// Reads the escape whose backslash is at `p` and moves past it. It stays before `end` whatever the bytes are,
// since another thread may have changed them after they were checked.
JSONLANE_INLINE char16_t read_escape(const uint8_t*& p, const uint8_t* end) {
  if (end - p >= 6 && p[1] == 'u') {
    const int unit = kHexValues[p[2]] << 12 | kHexValues[p[3]] << 8 | kHexValues[p[4]] << 4 | kHexValues[p[5]];
    p += 6;
    return static_cast<char16_t>(unit);
  }
  if (JSONLANE_UNLIKELY(end - p < 2)) return *p++;
  p += 2;
  return kEscapeValues[p[-1]];
}

// Reads the sequence at `p` into one or two UTF-16 units, and moves both pointers. Surrogates written as three bytes
// (WTF-8) come out as themselves. Bounded like read_escape, and never writes more units than it reads bytes.
JSONLANE_INLINE void read_character(const uint8_t*& p, const uint8_t* end, char16_t*& out) {
  const uint32_t lead = *p;
  if (lead >= 0xF0 && end - p >= 4) {
    const uint32_t point = ((lead & 7) << 18 | (p[1] & 63U) << 12 | (p[2] & 63U) << 6 | (p[3] & 63U)) - 0x10000;
    *out++ = static_cast<char16_t>(0xD800 | point >> 10);
    *out++ = static_cast<char16_t>(0xDC00 | (point & 0x3FF));
    p += 4;
  } else if (lead >= 0xE0 && end - p >= 3) {
    *out++ = static_cast<char16_t>(lead << 12 | (p[1] & 63U) << 6 | (p[2] & 63U));
    p += 3;
  } else if (lead >= 0xC0 && end - p >= 2) {
    *out++ = static_cast<char16_t>((lead & 31) << 6 | (p[1] & 63U));
    p += 2;
  } else {
    *out++ = *p++;
  }
}

// Writes the character at `p` as UTF-8 and moves both pointers. A lone surrogate takes three bytes (WTF-8).
JSONLANE_INLINE void write_character(const char16_t*& p, const char16_t* end, uint8_t*& out) {
  uint32_t point = *p++;
  if (point < 0x80) {
    *out++ = static_cast<uint8_t>(point);
    return;
  }
  if (point < 0x800) {
    *out++ = static_cast<uint8_t>(0xC0 | point >> 6);
  } else {
    if (is_high_surrogate(point) && p < end && is_low_surrogate(*p)) {
      point = 0x10000 + ((point & 0x3FF) << 10 | (*p++ & 0x3FFU));
      *out++ = static_cast<uint8_t>(0xF0 | point >> 18);
      *out++ = static_cast<uint8_t>(0x80 | (point >> 12 & 63));
    } else {
      *out++ = static_cast<uint8_t>(0xE0 | point >> 12);
    }
    *out++ = static_cast<uint8_t>(0x80 | (point >> 6 & 63));
  }
  *out++ = static_cast<uint8_t>(0x80 | (point & 63));
}

// What escape_length and utf8_length return instead of a length.
inline constexpr int kMalformed = 0;
inline constexpr int kCutOff = -1;

// The length of the escape whose backslash is at `p`.
int escape_length(const uint8_t* p, const uint8_t* end);

// The length of the UTF-8 sequence at `p`, by table 3-7 of the Unicode Standard.
int utf8_length(const uint8_t* p, const uint8_t* end);

// The first byte of the first sequence that is not UTF-8, or `end`.
const uint8_t* first_invalid_utf8(const uint8_t* p, const uint8_t* end);

// The backslash of the first `\u` escape that is half of a surrogate pair without the other half, or `end`.
const uint8_t* first_lone_surrogate(const uint8_t* p, const uint8_t* end);

// The text between a string's quotes, as UTF-16.
std::u16string unescape(const uint8_t* p, const uint8_t* end);

// The same as UTF-8, in which equal strings have equal bytes. The result points into the text or into `scratch`.
std::string_view unescape(const uint8_t* p, const uint8_t* end, std::string& scratch);

// How many UTF-16 units the text between a string's quotes stands for.
size_t unescaped_length(const uint8_t* p, const uint8_t* end);

}  // namespace jsonlane
