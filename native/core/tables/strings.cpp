#include "core/tables/strings.h"

#include "core/characters.h"

namespace jsonlane::tables {
namespace {

bool is_raw_surrogate(const uint8_t* p, const uint8_t* end) { return *p == 0xED && end - p >= 3 && p[1] >= 0xA0; }

// Reads an escape or a raw surrogate.
char16_t read_unit(const uint8_t*& p, const uint8_t* end) {
  if (*p == '\\') return read_escape(p, end);
  p += 3;
  return static_cast<char16_t>(0xD000 | (p[-2] & 63) << 6 | (p[-1] & 63));
}

bool starts_unit(const uint8_t* p, const uint8_t* end) { return *p == '\\' || is_raw_surrogate(p, end); }

void write_unit_escape(char16_t unit, uint8_t*& out) {
  *out++ = '\\';
  *out++ = 'u';
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = static_cast<uint8_t>("0123456789abcdef"[unit >> shift & 15]);
}

// The letter that follows the backslash for a byte that JSON escapes, or 0.
constexpr auto kEscapeLetters = [] {
  std::array<uint8_t, 256> letters{};
  for (size_t c = 0; c < 0x20; ++c) letters[c] = 'u';
  for (const char letter : std::string_view("\"\\bfnrt")) {
    letters[kEscapeValues[static_cast<uint8_t>(letter)]] = static_cast<uint8_t>(letter);
  }
  return letters;
}();

}  // namespace

size_t write_unescaped(const uint8_t* p, const uint8_t* end, uint8_t* out, size_t& lone_surrogates) {
  const uint8_t* const first = out;
  while (p < end) {
    if (!starts_unit(p, end)) {
      *out++ = *p++;
      continue;
    }
    char16_t units[2] = {read_unit(p, end), 0};
    if (is_high_surrogate(units[0]) && p < end && starts_unit(p, end)) {
      const uint8_t* after = p;
      units[1] = read_unit(after, end);
      if (is_low_surrogate(units[1])) p = after;
    }
    if (is_low_surrogate(units[0]) || (is_high_surrogate(units[0]) && !is_low_surrogate(units[1]))) ++lone_surrogates;
    const char16_t* unit = units;
    write_character(unit, units + 2, out);
  }
  return distance<uint8_t>(first, out);
}

size_t write_well_formed(const uint8_t* text, size_t size, uint8_t* out) {
  const uint8_t* const first = out;
  for (const uint8_t* const end = text + size; text < end;) {
    if (is_raw_surrogate(text, end)) {
      write_unit_escape(read_unit(text, end), out);
    } else {
      *out++ = *text++;
    }
  }
  return distance<uint8_t>(first, out);
}

size_t write_quoted(const uint8_t* text, size_t size, uint8_t* out) {
  const uint8_t* const first = out;
  *out++ = '"';
  for (const uint8_t* const end = text + size; text < end;) {
    const uint8_t letter = kEscapeLetters[*text];
    if (letter == 'u') {
      write_unit_escape(*text++, out);
    } else if (letter != 0) {
      *out++ = '\\';
      *out++ = letter;
      ++text;
    } else if (is_raw_surrogate(text, end)) {
      write_unit_escape(read_unit(text, end), out);
    } else {
      *out++ = *text++;
    }
  }
  *out++ = '"';
  return distance<uint8_t>(first, out);
}

Cell rewritten(Cell cell, ColumnType type, Buffer<uint8_t>& scratch) {
  const bool is_json = type == ColumnType::kJson;
  uint8_t* const out = scratch.reserve(most_quoted(cell.size) + kCellSlack);
  const size_t size = (is_json ? write_quoted : write_well_formed)(cell.text, cell.size, out);
  return {out, static_cast<uint32_t>(size), cell.column, is_json ? CellKind::kJson : CellKind::kText};
}

}  // namespace jsonlane::tables
