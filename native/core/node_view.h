// Reads a valid text through its node tape. src/document/tape.ts has the format.
#pragma once

#include <string_view>

#include "core/characters.h"

namespace jsonlane {

struct NodeView {
  const uint8_t* start(uint32_t node) const { return text + words[node]; }
  bool is_object(uint32_t node) const { return *start(node) == '{'; }
  bool is_container(uint32_t node) const { return (*start(node) | 0x20) == '{'; }

  // The word after a value.
  uint32_t after(uint32_t node) const { return is_container(node) ? words[node + 1] : node + 1; }

  // The word of a container's closing bracket. Its first child is `node + 2`.
  uint32_t closer(uint32_t node) const { return words[node + 1] - 1; }

  // Where a key or a value ends, unless it is a whole record. That is found from what follows, without reading it.
  JSONLANE_INLINE const uint8_t* end_before(uint32_t next) const {
    const uint8_t* p = start(next);
    while (JSONLANE_UNLIKELY(p[-1] <= ' ')) --p;
    p -= p[-1] == ',' || p[-1] == ':' ? 1 : 0;
    while (JSONLANE_UNLIKELY(p[-1] <= ' ')) --p;
    return p;
  }

  const uint8_t* text = nullptr;
  const uint8_t* limit = nullptr;
  const uint32_t* words = nullptr;
};

inline std::string_view view_of(const uint8_t* p, const uint8_t* end) {
  return {reinterpret_cast<const char*>(p), distance(p, end)};
}

}  // namespace jsonlane
