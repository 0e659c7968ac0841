// The node tape: where each value of a text starts, and how far each container reaches. It is what a lazy document
// keeps beside its text. src/document/tape.ts has the format, and reads it.
#pragma once

#include "core/buffer.h"

namespace jsonlane {

// What fits in one typed array on every version of Node.
inline constexpr size_t kMostNodeWords = (size_t{1} << 30) - 1;

struct NodeTape {
  Buffer<uint32_t> words;
  size_t count = 0;
  uint32_t open = 0;  // the innermost open container. Until it closes, its second word is the one around it
};

}  // namespace jsonlane
