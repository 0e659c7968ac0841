// Hashes of byte strings.
#pragma once

#include <algorithm>

#include "core/base.h"

namespace jsonlane {

JSONLANE_INLINE uint64_t fold(uint64_t a, uint64_t b) {
  const Wide product = multiply(a, b);
  return product.high ^ product.low;
}

// A constant-time summary of a string: all of it up to 16 bytes, else its two ends and its middle.
// Inputs can make these collide at will, so only caches with bounded probing may use them.
struct Sample {
  uint64_t head = 0;
  uint64_t tail = 0;
  uint64_t hash = 0;

  // Bytes up to `limit` may be read.
  JSONLANE_INLINE Sample(const uint8_t* p, size_t size, const uint8_t* limit) {
    uint64_t middle = 0;
    if (JSONLANE_LIKELY(limit - p >= 8)) {
      const size_t last = std::max<size_t>(size, 8) - 8;
      const uint64_t mask = low_bits(size * 8);
      head = load_as<uint64_t>(p) & mask;
      tail = load_as<uint64_t>(p + last) & mask;
      middle = load_as<uint64_t>(p + last / 2) & mask;
    } else {
      for (size_t i = 0; i < size; ++i) head |= uint64_t{p[i]} << (i * 8);
      tail = middle = head;
    }
    hash = fold(head ^ std::rotl(middle, 29) ^ 0x9E3779B97F4A7C15, (tail + size) ^ 0xD1B54A32D192ED03);
  }
};

// A hash of every byte. With a secret `seed`, an input cannot aim at collisions.
inline uint64_t hash_bytes(const void* bytes, size_t size, uint64_t seed) {
  const auto* p = static_cast<const uint8_t*>(bytes);
  const uint64_t multiplier = std::rotl(seed, 32) * 0xD1B54A32D192ED03 | 1;
  uint64_t hash = seed + size;
  for (; size >= 8; size -= 8, p += 8) hash = fold(hash ^ load_as<uint64_t>(p), multiplier);
  uint64_t rest = 0;
  for (size_t i = 0; i < size; ++i) rest |= uint64_t{p[i]} << (i * 8);
  return fold(fold(hash ^ rest, multiplier), 0x9E3779B97F4A7C15);
}

// A random number, chosen once for the process. Safe on any thread.
uint64_t secret_seed();

}  // namespace jsonlane
