#include "core/freezer.h"

#include <utility>

namespace jsonlane {

void Freezer::clear() {
  batches_.clear();
  used_ = 0;
  bytes_.trim();
}

Freezer::Part Freezer::append(const void* data, size_t size) {
  const size_t offset = used_;
  std::memcpy(bytes_.reserve(offset + size + 1) + offset, data, size);
  used_ += size;
  return {offset, size};
}

void Freezer::freeze(const ValueTape& tape) {
  const TapeMemory& memory = *tape.memory;
  const Batch batch = tape.batch();
  used_ += (0 - used_) % alignof(Slot);
  Frozen frozen{};
  frozen.slots = append(batch.slots.data(), batch.slots.size_bytes());
  frozen.doubles = append(memory.doubles, distance(memory.doubles, tape.cursor.real) * sizeof(double));
  frozen.words = append(memory.words, batch.word_count * sizeof(Word));
  frozen.place_count = batch.place_count;
  // The tree may be replaced, on another thread, before JS has seen these.
  frozen.keys.offset = used_;
  for (const Slot& slot : batch.slots) {
    if (slot.in_layout) frozen.keys.size += append(slot.text, slot.size).size;
  }
  batches_.push_back(frozen);
}

Batch Freezer::thaw(size_t index, TapeMemory& memory) {
  const Frozen& frozen = batches_.at(index);
  uint8_t* const base = bytes_.data();
  std::memcpy(memory.doubles, base + frozen.doubles.offset, frozen.doubles.size);
  std::memcpy(memory.words, base + frozen.words.offset, frozen.words.size);
  const std::span slots(reinterpret_cast<Slot*>(base + frozen.slots.offset), frozen.slots.size / sizeof(Slot));
  const uint8_t* key = base + frozen.keys.offset;
  for (Slot& slot : slots.first(frozen.keys.size == 0 ? 0 : slots.size())) {
    if (slot.in_layout) slot.text = std::exchange(key, key + slot.size);
  }
  return {slots, frozen.words.size / sizeof(Word), frozen.place_count};
}

}  // namespace jsonlane
