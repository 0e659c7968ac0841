#include "core/reshape/output.h"

#include <string>

namespace jsonlane::reshape {
namespace {

constexpr size_t kLongestEscape = 6;

bool is_surrogate(const uint8_t* p, const uint8_t* end) { return *p == 0xED && end - p >= 3 && p[1] >= 0xA0; }

uint8_t* write_unit(uint8_t* out, uint32_t unit) {
  *out++ = '\\';
  *out++ = 'u';
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = static_cast<uint8_t>("0123456789abcdef"[unit >> shift & 15]);
  return out;
}

uint8_t* write_surrogate(uint8_t* out, const uint8_t* p) {
  return write_unit(out, 0xD000 | (p[1] & 63U) << 6 | (p[2] & 63U));
}

}  // namespace

void Output::put_escaped(std::string_view text) {
  constexpr std::string_view kShortOnes = "\"\\\b\f\n\r\t";
  constexpr size_t kPiece = 4096;
  const uint8_t* const end = end_of(text);
  for (const uint8_t* p = begin_of(text); p < end;) {
    const uint8_t* const stop = p + std::min(kPiece, distance(p, end));
    uint8_t* out = room(kLongestEscape * distance(p, stop));
    for (; p < stop; ++p) {
      const uint8_t c = *p;
      if (is_surrogate(p, end)) {
        out = write_surrogate(out, p);
        p += 2;
      } else if (c >= ' ' && c != '"' && c != '\\') {
        *out++ = c;
      } else if (const size_t place = kShortOnes.find(static_cast<char>(c)); place != std::string_view::npos) {
        *out++ = '\\';
        *out++ = static_cast<uint8_t>("\"\\bfnrt"[place]);
      } else {
        out = write_unit(out, c);
      }
    }
    end_at(out);
  }
}

void Output::put_quoted(std::string_view text) {
  put('"');
  put_escaped(text);
  put('"');
}

void Output::escape_surrogates(size_t offset) {
  const size_t first = from(offset).find('\xED');
  if (first == std::string_view::npos) return;
  const std::string rest(from(offset + first));
  size = offset + first;
  uint8_t* out = room(2 * rest.size());
  for (const uint8_t* p = begin_of(rest); p < end_of(rest);) {
    if (is_surrogate(p, end_of(rest))) {
      out = write_surrogate(out, p);
      p += 3;
    } else {
      *out++ = *p++;
    }
  }
  end_at(out);
}

}  // namespace jsonlane::reshape
