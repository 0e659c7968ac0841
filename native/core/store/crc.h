// The CRC-32 of gzip, by carry-less multiplication. Node's zlib has it too, but on x86-64 goes by tables.
#pragma once

#include <optional>
#include <span>

#include "kernels/kernel.h"

namespace jsonlane::store {

// Goes on from `crc`, which is 0 at the start. Gives nothing unless the kernel is one whose CPU has the instruction.
std::optional<uint32_t> crc32(const Kernel& kernel, std::span<const uint8_t> bytes, uint32_t crc);

}  // namespace jsonlane::store
