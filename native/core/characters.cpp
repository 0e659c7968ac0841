#include "core/characters.h"

namespace jsonlane {

int escape_length(const uint8_t* p, const uint8_t* end) {
  if (end - p < 2) return kCutOff;
  if (p[1] != 'u') return kEscapeValues[p[1]] != 0 ? 2 : kMalformed;
  for (int i = 2; i < 6; ++i) {
    if (end - p == i) return kCutOff;
    if (kHexValues[p[i]] == kNotHex) return kMalformed;
  }
  return 6;
}

int utf8_length(const uint8_t* p, const uint8_t* end) {
  const uint8_t lead = *p;
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return kMalformed;
  const int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and anything past U+10FFFF.
  uint8_t least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  uint8_t most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (int i = 1; i < length; ++i) {
    if (end - p == i) return kCutOff;
    if (p[i] < least || p[i] > most) return kMalformed;
    least = 0x80;
    most = 0xBF;
  }
  return length;
}

const uint8_t* first_invalid_utf8(const uint8_t* p, const uint8_t* end) {
  while (p < end) {
    if (end - p >= 8 && (load_as<uint64_t>(p) & 0x8080808080808080) == 0) {
      p += 8;
      for (; end - p >= 32; p += 32) {
        const uint64_t merged =
            load_as<uint64_t>(p) | load_as<uint64_t>(p + 8) | load_as<uint64_t>(p + 16) | load_as<uint64_t>(p + 24);
        if ((merged & 0x8080808080808080) != 0) break;
      }
      continue;
    }
    const int length = utf8_length(p, end);
    if (length <= 0) break;
    p += length;
  }
  return p;
}

const uint8_t* first_lone_surrogate(const uint8_t* p, const uint8_t* end) {
  while (p < end) {
    const auto* escape = static_cast<const uint8_t*>(std::memchr(p, '\\', distance(p, end)));
    if (escape == nullptr) break;
    p = escape;
    const char16_t unit = read_escape(p, end);
    if (is_low_surrogate(unit)) return escape;
    if (is_high_surrogate(unit) && (p == end || *p != '\\' || !is_low_surrogate(read_escape(p, end)))) return escape;
  }
  return end;
}

std::u16string unescape(const uint8_t* p, const uint8_t* end) {
  std::u16string units(distance(p, end), u'\0');
  char16_t* out = units.data();
  while (p < end) {
    if (*p == '\\') {
      *out++ = read_escape(p, end);
    } else {
      read_character(p, end, out);
    }
  }
  units.resize(distance(units.data(), out));
  return units;
}

std::string_view unescape(const uint8_t* p, const uint8_t* end, std::string& scratch) {
  const size_t size = distance(p, end);
  if (std::memchr(p, '\\', size) == nullptr) return {reinterpret_cast<const char*>(p), size};
  const std::u16string units = unescape(p, end);
  scratch.resize(units.size() * 3);
  auto* const first = reinterpret_cast<uint8_t*>(scratch.data());
  uint8_t* out = first;
  const char16_t* const last = units.data() + units.size();
  for (const char16_t* unit = units.data(); unit < last;) write_character(unit, last, out);
  return {scratch.data(), distance(first, out)};
}

size_t unescaped_length(const uint8_t* p, const uint8_t* end) {
  size_t length = 0;
  while (p < end) {
    if (*p == '\\') {
      read_escape(p, end);
      ++length;
    } else {
      length += static_cast<size_t>(!is_continuation(*p)) + static_cast<size_t>(*p >= 0xF0);
      ++p;
    }
  }
  return length;
}

}  // namespace jsonlane
