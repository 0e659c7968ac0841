#include "core/tables/vectors.h"

#include <utility>

#include "core/number.h"
#include "core/tables/strings.h"

namespace jsonlane::tables {
namespace {

constexpr bool has_bytes(ColumnType type) { return type >= ColumnType::kDecimal && type <= ColumnType::kJson; }
constexpr size_t width_of(ColumnType type) { return type == ColumnType::kBoolean ? 1 : has_bytes(type) ? 4 : 8; }

template <class T>
JSONLANE_INLINE void store(uint8_t* values, size_t row, T value) {
  std::memcpy(values + row * sizeof value, &value, sizeof value);
}

// In two's complement.
JSONLANE_INLINE uint64_t integer_in(const Cell& cell) {
  const bool is_negative = *cell.text == '-';
  uint64_t value = 0;
  for (size_t i = is_negative ? 1 : 0; i < cell.size; ++i) value = value * 10 + (cell.text[i] - '0');
  return is_negative ? 0 - value : value;
}

double double_in(const Cell& cell) {
  Number number{};
  read_number(cell.text, cell.text + cell.size, number);
  return number.to_double();
}

}  // namespace

VectorBatch::VectorBatch(Rows& rows, const Plan& plan, size_t enough)
    : places(plan.types.size()), rows_(rows), plan_(plan) {
  size_t row_bytes = 0;
  for (const ColumnType type : plan.types) row_bytes += 1 + width_of(type);
  const uint8_t* p = rows.at;
  for (; p < rows.end && row_count * row_bytes + distance(rows.at, p) < enough; ++row_count) {
    for (Cell cell = read_cell(p); cell.kind != CellKind::kEndOfRow; cell = read_cell(p)) {
      const uint32_t place = plan.places[cell.column];
      if (place < places.size()) places[place].byte_count += as_text(cell, plan.types[place], scratch_).size;
    }
  }
  rows.at = rows_.end = p;

  const auto allot = [this](size_t bytes) { return std::exchange(size, size + (bytes + 7) / 8 * 8); };
  for (size_t i = 0; i < places.size(); ++i) {
    VectorPlace& place = places[i];
    if (!has_bytes(plan.types[i])) place.byte_count = 0;
    place.present = allot(row_count);
    place.values = allot((row_count + 1) * width_of(plan.types[i]));
    place.bytes = allot(place.byte_count + kCellSlack);
  }
}

void VectorBatch::fill(uint8_t* block, int64_t timestamp) {
  std::vector<uint32_t> ends(places.size());
  const uint8_t* p = rows_.at;
  for (size_t row = 0; row < row_count; ++row) {
    for (Cell cell = read_cell(p); cell.kind != CellKind::kEndOfRow; cell = read_cell(p)) {
      const uint32_t column = plan_.places[cell.column];
      if (column == places.size()) continue;
      const VectorPlace place = places[column];
      const ColumnType type = plan_.types[column];
      uint8_t* const values = block + place.values;
      block[place.present + row] = 1;
      if (has_bytes(type)) {
        const Cell text = as_text(cell, type, scratch_);
        copy_loosely(block + place.bytes + ends[column], text.text, text.size);
        store(values, row + 1, ends[column] += text.size);
      } else if (type == ColumnType::kInt64) {
        store(values, row, integer_in(cell));
      } else if (type == ColumnType::kDouble) {
        store(values, row, double_in(cell));
      } else if (type == ColumnType::kBoolean) {
        values[row] = *cell.text == 't' ? 1 : 0;
      } else {
        store(values, row, timestamp);
      }
    }
  }

  // A null ends where the row before it does.
  for (size_t column = 0; column < places.size(); ++column) {
    if (!has_bytes(plan_.types[column])) continue;
    uint8_t* const offsets = block + places[column].values;
    uint32_t end = 0;
    for (size_t row = 1; row <= row_count; ++row) {
      end = std::max(end, load_as<uint32_t>(offsets + 4 * row));
      store(offsets, row, end);
    }
  }
}

}  // namespace jsonlane::tables
