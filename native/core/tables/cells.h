// The cell tape: rows as they wait for the end of the input, when their columns' types are known.
//
// A row is its cells, in any order, and then a kEndOfRow. A null has no cell. A cell is a word and some text:
//
//   size << 18 | kind << 14 | column        if the size is kLongCell, the true one is the next word
//
// Numbers stay as they were written, so a column can widen to any type without loss.
#pragma once

#include <string_view>

#include "core/buffer.h"

namespace jsonlane::tables {

// src/native/shredder.ts mirrors these two.
enum class CellKind : uint8_t {
  kNull,
  kBoolean,
  kInteger,       // within ±(2^53 − 1)
  kWideInteger,   // within 64 bits
  kLongInteger,   // beyond
  kFraction,      // any other number that a double keeps
  kLongFraction,  // or does not
  kPlainText,     // has nothing that JSON escapes
  kText,
  kBrokenText,  // has lone surrogates, as three bytes each
  kJson,
  kEmptyObject,
  kEmptyArray,
  kEndOfRow,
};

enum class ColumnType : uint8_t { kBoolean, kInt64, kDouble, kDecimal, kText, kJson, kTimestamp };

constexpr bool is_string(CellKind kind) { return kind >= CellKind::kPlainText && kind <= CellKind::kBrokenText; }

// The columns that are ours. Those of the data follow.
enum OwnColumn : uint32_t { kIdColumn, kParentColumn, kIndexColumn, kTimestampColumn, kFirstDataColumn };

inline constexpr uint32_t kLongCell = (1U << 14) - 1;

// Whoever reads a cell tape may read this far past its end.
inline constexpr size_t kCellSlack = 16;

struct Cell {
  const uint8_t* text = nullptr;
  uint32_t size = 0;
  uint16_t column = 0;
  CellKind kind = CellKind::kNull;
};

JSONLANE_INLINE Cell read_cell(const uint8_t*& p) {
  const auto word = load_as<uint32_t>(p);
  uint32_t size = word >> 18;
  p += 4;
  if (JSONLANE_UNLIKELY(size == kLongCell)) {
    size = load_as<uint32_t>(p);
    p += 4;
  }
  p += size;
  return {p - size, size, static_cast<uint16_t>(word & kLongCell), static_cast<CellKind>(word >> 14 & 15)};
}

// Copies 16 bytes at a time, so both sides need that much slack.
JSONLANE_INLINE void copy_loosely(uint8_t* to, const uint8_t* from, size_t size) {
  std::memcpy(to, from, 16);
  for (size_t at = 16; at < size; at += 16) std::memcpy(to + at, from + at, 16);
}

inline const uint8_t* bytes_in(std::string_view text) { return reinterpret_cast<const uint8_t*>(text.data()); }

struct CellTape {
  // Where to write a cell's text, of at most `most` bytes. There is slack behind it.
  JSONLANE_INLINE uint8_t* open(size_t most) { return bytes.reserve(size + most + 8 + kCellSlack) + size + 4; }

  JSONLANE_INLINE void close(uint32_t column, CellKind kind, size_t length) {
    uint8_t* const at = bytes.data() + size;
    const auto count = static_cast<uint32_t>(length);
    const uint32_t word = std::min(count, kLongCell) << 18 | static_cast<uint32_t>(kind) << 14 | column;
    std::memcpy(at, &word, 4);
    size += 4 + length;
    if (JSONLANE_LIKELY(count < kLongCell)) return;
    std::memmove(at + 8, at + 4, length);
    std::memcpy(at + 4, &count, 4);
    size += 4;
  }

  JSONLANE_INLINE void add(uint32_t column, CellKind kind, std::string_view text) {
    std::memcpy(open(text.size()), text.data(), text.size());
    close(column, kind, text.size());
  }

  Buffer<uint8_t> bytes;
  size_t size = 0;
};

}  // namespace jsonlane::tables
