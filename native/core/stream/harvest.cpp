#include "core/stream/harvest.h"

#include <utility>

namespace jsonlane {

void Harvest::clear() {
  entries.clear();
  faults.clear();
  batches.clear();
  nodes.count = printed_size = frozen_size_ = 0;
  heaviest = 0;
  nodes.words.trim();
  printed.trim();
  frozen_.trim();
}

FrozenBatch::Part Harvest::append(const void* data, size_t size) {
  const size_t offset = frozen_size_;
  std::memcpy(frozen_.reserve(offset + size + 1) + offset, data, size);
  frozen_size_ += size;
  return {offset, size};
}

void Harvest::freeze(const ValueTape& tape) {
  const TapeMemory& memory = tape.memory;
  frozen_size_ += (0 - frozen_size_) % alignof(Slot);
  FrozenBatch batch{};
  batch.slots = append(tape.slots, tape.slot_count * sizeof(Slot));
  batch.doubles = append(memory.doubles, distance(memory.doubles, tape.cursor.real) * sizeof(double));
  batch.words = append(memory.words, tape.word_count() * sizeof(Word));
  batch.place_count = tape.place_count;
  // The tree may be cleared, on another thread, before JS has seen these.
  batch.keys.offset = frozen_size_;
  for (const Slot& slot : std::span(tape.slots, tape.slot_count)) {
    if (slot.in_layout) batch.keys.size += append(slot.text, slot.size).size;
  }
  batches.push_back(batch);
}

std::span<const Slot> Harvest::thaw(const FrozenBatch& batch, TapeMemory& memory) {
  uint8_t* const base = frozen_.data();
  std::memcpy(memory.doubles, base + batch.doubles.offset, batch.doubles.size);
  std::memcpy(memory.words, base + batch.words.offset, batch.words.size);
  const std::span slots(reinterpret_cast<Slot*>(base + batch.slots.offset), batch.slots.size / sizeof(Slot));
  const uint8_t* key = base + batch.keys.offset;
  for (Slot& slot : slots.first(batch.keys.size == 0 ? 0 : slots.size())) {
    if (slot.in_layout) slot.text = std::exchange(key, key + slot.size);
  }
  return slots;
}

}  // namespace jsonlane
