// Which types can hold a number without changing it.
#pragma once

#include "core/tables/cells.h"

namespace jsonlane::tables {

// For a valid JSON number. A double keeps one if, printed to as many digits as were written, it gives those digits.
CellKind kind_of_number(const uint8_t* p, const uint8_t* end);

}  // namespace jsonlane::tables
