// What code with no vector layer uses in place of kernels/block.h.
#pragma once

#include "core/base.h"

namespace jsonlane::JSONLANE_TARGET {

JSONLANE_INLINE bool same_bytes(const uint8_t* known, const uint8_t* text, size_t size, const uint8_t* /*limit*/) {
  return std::memcmp(known, text, size) == 0;
}

}  // namespace jsonlane::JSONLANE_TARGET
