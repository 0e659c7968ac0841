// Where in a text an offset is, as people and JS count.
#pragma once

#include "core/base.h"

namespace jsonlane {

// Counts over UTF-8 that may come in pieces. LF, CRLF and a lone CR each end a line.
struct Position {
  void advance(const uint8_t* p, const uint8_t* end);

  uint64_t line = 1;
  uint64_t column = 1;  // in code points
  bool is_after_return = false;
};

// How many UTF-16 units some UTF-8 stands for.
uint64_t count_units(const uint8_t* p, const uint8_t* end);

}  // namespace jsonlane
