// The 16-entry tables that the vector kernels look bytes up in, each derived from its rule.
#pragma once

#include <array>
#include <initializer_list>

#include "core/base.h"
#include "simd/shuffles.h"

namespace jsonlane {

using NibbleTable = std::array<uint8_t, 16>;

// Each byte at the index of its low four bits. Other entries hold a byte that cannot be looked up there.
constexpr LaneTable by_low_bits(std::initializer_list<uint8_t> bytes) {
  NibbleTable entries{};
  entries[0] = 1;
  for (const uint8_t byte : bytes) entries[byte & 15] = byte;
  return in_every_lane(entries);
}

inline constexpr auto kBackslashes = [] {
  std::array<uint8_t, 32> bytes{};
  bytes.fill('\\');
  return bytes;
}();

// How many more digits read_short_number takes after a first one, by its value.
inline constexpr NibbleTable kMoreDigits = {0, 18, 18, 18, 18, 18, 18, 18, 18, 18};

// Keiser and Lemire, "Validating UTF-8 in Less Than One Instruction per Byte" (2021): nearly every error shows in two
// bytes in a row, and in just three of their nibbles. A rule is the set of values for each of those; it has one bit,
// which is in all three look-ups only when the pair breaks it.
struct Utf8Rule {
  uint16_t first_high;
  uint16_t first_low;
  uint16_t second_high;
};

constexpr uint16_t nibbles(int first, int last) { return static_cast<uint16_t>((2 << last) - (1 << first)); }

inline constexpr uint16_t kAnyNibble = nibbles(0, 0xF);
inline constexpr uint16_t kContinues = nibbles(0x8, 0xB);

inline constexpr Utf8Rule kUtf8Rules[8] = {
    {nibbles(0xC, 0xF), kAnyNibble, kAnyNibble ^ kContinues},                // a lead that nothing continues
    {nibbles(0x0, 0x7), kAnyNibble, kContinues},                             // ASCII continued
    {nibbles(0xC, 0xC), nibbles(0x0, 0x1), kContinues},                      // two bytes for ASCII
    {nibbles(0xE, 0xE), nibbles(0x0, 0x0), nibbles(0x8, 0x9)},               // three bytes where two would do
    {nibbles(0xE, 0xE), nibbles(0xD, 0xD), nibbles(0xA, 0xB)},               // a surrogate
    {nibbles(0xF, 0xF), kAnyNibble ^ nibbles(0x1, 0x4), nibbles(0x8, 0x8)},  // four for three, or past U+10FFFF
    {nibbles(0xF, 0xF), nibbles(0x4, 0xF), nibbles(0x9, 0xB)},               // past U+10FFFF
    {kContinues, kAnyNibble, kContinues},  // the top bit: right in a third or fourth byte, and only there
};

constexpr LaneTable utf8_table(uint16_t Utf8Rule::* nibble) {
  NibbleTable entries{};
  for (int value = 0; value < 16; ++value) {
    for (int rule = 0; rule < 8; ++rule) {
      entries[value] |= static_cast<uint8_t>((kUtf8Rules[rule].*nibble >> value & 1) << rule);
    }
  }
  return in_every_lane(entries);
}

alignas(64) inline constexpr LaneTable kByFirstHigh = utf8_table(&Utf8Rule::first_high);
alignas(64) inline constexpr LaneTable kByFirstLow = utf8_table(&Utf8Rule::first_low);
alignas(64) inline constexpr LaneTable kBySecondHigh = utf8_table(&Utf8Rule::second_high);

// The greatest byte at each place of a block that does not start a sequence running past its end.
inline constexpr auto kGreatestComplete = [] {
  std::array<uint8_t, 64> bytes{};
  bytes.fill(0xFF);
  bytes[61] = 0xEF;
  bytes[62] = 0xDF;
  bytes[63] = 0xBF;
  return bytes;
}();

}  // namespace jsonlane
