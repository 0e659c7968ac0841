// A hash set of numbers that stand for keys. Its hashes are seeded, so no input can make it slow.
#pragma once

#include <string_view>
#include <vector>

#include "core/hash.h"

namespace jsonlane::reshape {

class KeyTable {
 public:
  // Empties it. It grows if there turn out to be more keys.
  void reset(size_t expected) {
    slots_.assign(std::bit_ceil(2 * expected + 2), Slot{});
    count_ = 0;
  }

  // The number of an earlier key in the same `scope` for which `is_same(number)`; or else `number`, which is added.
  template <class IsSame>
  JSONLANE_INLINE uint32_t find_or_add(std::string_view key, uint32_t scope, uint32_t number, IsSame is_same) {
    const auto hash = static_cast<uint32_t>(hash_bytes(key.data(), key.size(), seed_ + scope * kOddNumber));
    const size_t mask = slots_.size() - 1;
    size_t place = hash & mask;
    for (; slots_[place].successor != 0; place = (place + 1) & mask) {
      if (slots_[place].hash == hash && is_same(slots_[place].successor - 1)) return slots_[place].successor - 1;
    }
    slots_[place] = {hash, number + 1};
    if (++count_ > mask / 2) grow();
    return number;
  }

 private:
  static constexpr uint64_t kOddNumber = 0x9E3779B97F4A7C15;

  struct Slot {
    uint32_t hash;
    uint32_t successor;  // of the number, so that an empty slot is zero
  };

  JSONLANE_NOINLINE void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    const size_t mask = slots_.size() - 1;
    for (const Slot slot : old) {
      if (slot.successor == 0) continue;
      size_t place = slot.hash & mask;
      while (slots_[place].successor != 0) place = (place + 1) & mask;
      slots_[place] = slot;
    }
  }

  std::vector<Slot> slots_;
  size_t count_ = 0;
  uint64_t seed_ = secret_seed();
};

}  // namespace jsonlane::reshape
