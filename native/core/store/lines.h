// Writes records as the lines of a store's log.
#pragma once

#include <span>

#include "kernels/kernel.h"

namespace jsonlane::store {

// The room that write_line needs for a record of this size.
constexpr size_t most_line_bytes(size_t size, bool may_have_surrogates) {
  return (may_have_surrogates ? 2 * size : size) + 1 + kOutputSlack;
}

// Copies a valid value and adds a line feed. One that spans lines is minified, and a raw lone surrogate (WTF-8) is
// escaped, so that the line is UTF-8. Returns its size.
size_t write_line(const Kernel& kernel, std::span<const uint8_t> record, bool may_have_surrogates, uint8_t* out);

}  // namespace jsonlane::store
