// The kernel for any CPU, in plain scalar code.
#include "kernels/prelude.h"

#define JSONLANE_TARGET fallback

#include "kernels/scalar.h"

namespace jsonlane::fallback {
namespace {

constexpr IndexFunction* index_window = index_bytewise;

size_t find_invalid_utf8(const uint8_t* text, size_t size) {
  return distance(text, first_invalid_utf8(text, text + size));
}

size_t minify(const uint8_t* text, size_t size, bool& in_string, uint8_t* out) {
  size_t length = 0;
  bool inside = in_string;
  bool escaped = false;
  for (size_t i = 0; i < size; ++i) {
    const uint8_t c = text[i];
    inside ^= c == '"' && !escaped;
    escaped = c == '\\' && !escaped;
    out[length] = c;
    length += static_cast<size_t>(inside || !is_space(c));
  }
  in_string = inside;
  return length;
}

bool is_ascii(const uint8_t* text, size_t size) {
  uint8_t merged = 0;
  for (size_t i = 0; i < size; ++i) merged |= text[i];
  return merged < 0x80;
}

template <bool kEscapes>
JsText decode(const uint8_t* text, size_t size, const uint8_t* /*limit*/, Buffer<char16_t>& scratch) {
  if (is_ascii(text, size) && (!kEscapes || std::memchr(text, '\\', size) == nullptr)) {
    return {text, size, false};
  }
  char16_t* const units = scratch.reserve(size + kOutputSlack);
  char16_t* out = units;
  const uint8_t* const end = text + size;
  for (const uint8_t* p = text; p < end;) {
    if (kEscapes && *p == '\\') {
      *out++ = read_escape(p, end);
    } else {
      read_character(p, end, out);
    }
  }
  const size_t length = distance(units, out);
  if (std::any_of(units, out, [](char16_t unit) { return unit > 0xFF; })) return {units, length, true};
  auto* const bytes = reinterpret_cast<uint8_t*>(units);
  for (size_t i = 0; i < length; ++i) bytes[i] = static_cast<uint8_t>(units[i]);
  return {bytes, length, false};
}

void advance(Position& position, const uint8_t* text, size_t size) { position.advance(text, text + size); }

size_t encode(const char16_t* units, size_t count, uint8_t* out) {
  uint8_t* const first = out;
  for (const char16_t* const end = units + count; units < end;) write_character(units, end, out);
  return distance(first, out);
}

}  // namespace
}  // namespace jsonlane::fallback

#include "kernels/entry_points.h"

const jsonlane::Kernel* jsonlane::fallback_kernel() { return &fallback::kFunctions; }
