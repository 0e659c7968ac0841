// Shuffle tables and scalar stand-ins that the instruction sets share.
#pragma once

#include <array>

#include "core/base.h"

namespace jsonlane {

// For each mask of eight bits, the positions of its set bits, one a byte.
inline constexpr auto kPackBytes = [] {
  std::array<uint64_t, 256> shuffles{};
  for (unsigned mask = 0; mask < 256; ++mask) {
    for (unsigned bit = 8; bit-- > 0;) {
      if ((mask >> bit & 1) != 0) shuffles[mask] = shuffles[mask] << 8 | bit;
    }
  }
  return shuffles;
}();

// The same for eight units of two bytes.
alignas(16) inline constexpr auto kPackUnits = [] {
  std::array<std::array<uint8_t, 16>, 256> shuffles{};
  for (size_t mask = 0; mask < 256; ++mask) {
    for (size_t i = 0; i < 16; ++i) {
      shuffles[mask][i] = static_cast<uint8_t>((kPackBytes[mask] >> (i / 2 * 8) & 7) * 2 + i % 2);
    }
  }
  return shuffles;
}();

// kPackBytes for the upper half of a 16-byte register.
inline constexpr auto kPackUpperBytes = [] {
  std::array<uint64_t, 256> shuffles = kPackBytes;
  for (uint64_t& shuffle : shuffles) shuffle += 0x0808080808080808;
  return shuffles;
}();

// Each byte four times. GCC 12 builds a constant register anew at each use, on the port that compares and shuffles
// need. From a table that it cannot see into, that is one load.
extern const std::array<uint32_t, 256> kRepeatedBytes;

// 16 entries, repeated for each lane of the widest register.
using LaneTable = std::array<uint8_t, 64>;

constexpr LaneTable in_every_lane(const std::array<uint8_t, 16>& entries) {
  LaneTable repeated{};
  for (size_t i = 0; i < repeated.size(); ++i) repeated[i] = entries[i % 16];
  return repeated;
}

// 0, step, 2 × step…
template <size_t kSize>
constexpr std::array<uint8_t, kSize> ascending_bytes(size_t step) {
  std::array<uint8_t, kSize> bytes{};
  for (size_t i = 0; i < kSize; ++i) bytes[i] = static_cast<uint8_t>(i * step);
  return bytes;
}

// 0, kSize, 1, kSize + 1…: takes bytes from two registers by turns.
template <size_t kSize>
constexpr std::array<uint8_t, kSize> interleaving_bytes() {
  std::array<uint8_t, kSize> bytes{};
  for (size_t i = 0; i < kSize; ++i) bytes[i] = static_cast<uint8_t>(i / 2 + i % 2 * kSize);
  return bytes;
}

// The 32 bytes from index n on select the last n of 32.
alignas(64) inline constexpr auto kLastBytes = [] {
  std::array<uint8_t, 64> bytes{};
  for (size_t i = 32; i < 64; ++i) bytes[i] = 0xFF;
  return bytes;
}();

JSONLANE_INLINE uint64_t prefix_xor_by_shifts(uint64_t bits) {
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

}  // namespace jsonlane
