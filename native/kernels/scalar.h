// What code with no vector layer uses in place of block.h and short_number.h.
#pragma once

#include "core/number.h"

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE bool same_bytes(const uint8_t* known, const uint8_t* text, size_t size, const uint8_t* /*limit*/) {
  return std::memcmp(known, text, size) == 0;
}

JSONLANE_INLINE bool has_backslash(const uint8_t* text, size_t size, const uint8_t* /*limit*/) {
  return std::memchr(text, '\\', size) != nullptr;
}

template <class Sink>
JSONLANE_INLINE bool read_short_number(const uint8_t* /*p*/, Sink& /*sink*/) {
  return false;
}

}  // namespace jsonlane::JSONLANE_TARGET
