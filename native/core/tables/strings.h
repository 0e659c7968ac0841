// The forms of a string on its way through a table: as JSON, and as UTF-8 that may have lone surrogates (WTF-8).
#pragma once

#include "core/tables/cells.h"

namespace jsonlane::tables {

// The top bit of each byte of `word` that is `byte`. Above the lowest, others may be set too.
JSONLANE_INLINE uint64_t bytes_equal(uint64_t word, uint8_t byte) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  const uint64_t difference = word ^ kOnes * byte;
  return (difference - kOnes) & ~difference & kOnes << 7;
}

// Copies 8 bytes at a time, so both sides need that much slack. Returns whether none of the text's is one of `bytes`.
template <class... Bytes>
JSONLANE_INLINE bool copy_if_free_of(uint8_t* to, const uint8_t* from, size_t size, Bytes... bytes) {
  uint64_t found = 0;
  for (; size > 8; size -= 8, from += 8, to += 8) {
    const auto word = load_as<uint64_t>(from);
    std::memcpy(to, &word, 8);
    found |= (bytes_equal(word, bytes) | ...);
  }
  const auto word = load_as<uint64_t>(from);
  std::memcpy(to, &word, 8);
  return (found | ((bytes_equal(word, bytes) | ...) & low_bits(size * 8))) == 0;
}

// Writes what the text between a valid string's quotes stands for, which is no longer. Counts its lone surrogates.
size_t write_unescaped(const uint8_t* p, const uint8_t* end, uint8_t* out, size_t& lone_surrogates);

// Writes WTF-8 with each lone surrogate as `\udXXX`: at most twice the size.
size_t write_well_formed(const uint8_t* text, size_t size, uint8_t* out);

// Writes WTF-8 as JSON.stringify would: at most `most_quoted` bytes.
size_t write_quoted(const uint8_t* text, size_t size, uint8_t* out);
constexpr size_t most_quoted(size_t size) { return 6 * size + 2; }

// A cell as a column of this type holds it, in well-formed UTF-8. It points into the cell or `scratch`, with slack.
Cell rewritten(Cell cell, ColumnType type, Buffer<uint8_t>& scratch);

JSONLANE_INLINE Cell as_text(Cell cell, ColumnType type, Buffer<uint8_t>& scratch) {
  const bool changes = cell.kind == CellKind::kBrokenText || (type == ColumnType::kJson && is_string(cell.kind));
  return JSONLANE_UNLIKELY(changes) ? rewritten(cell, type, scratch) : cell;
}

}  // namespace jsonlane::tables
