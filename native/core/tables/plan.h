// How to read a table's cell tape, now that its columns are settled.
#pragma once

#include <span>
#include <vector>

#include "core/tables/cells.h"

namespace jsonlane::tables {

struct Plan {
  // The place in the table of each column of the tape. For one that is left out, it is `types.size()`.
  std::span<const uint32_t> places;
  std::span<const ColumnType> types;
};

// Whole rows, with kCellSlack behind them. A reader moves `at` past those that it takes.
struct Rows {
  const uint8_t* at;
  const uint8_t* end;
};

}  // namespace jsonlane::tables
