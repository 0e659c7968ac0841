// SHA-256, by FIPS 180-4.
#pragma once

#include <array>
#include <string_view>

#include "core/base.h"

namespace jsonlane::tables {

// The first half of a hash.
using Digest = std::array<uint8_t, 16>;

// Of `head` followed by `rest`.
Digest sha256(std::string_view head, std::string_view rest = {});

}  // namespace jsonlane::tables
