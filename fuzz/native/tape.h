// All that the targets know of the value tape. Its words are compared, and never interpreted.
#pragma once

#include <optional>

#include "core/freezer.h"
#include "trial.h"

namespace jsonlane::fuzz {

// It lasts until the next call.
inline ValueTape& fresh_tape() {
  static TapeMemory memory;
  static std::optional<ValueTape> tape;
  return tape.emplace(memory);
}

// Makes the slot's string, as the binding does. The text that it came from ends at `limit`.
inline void add_slot(Transcript& out, const Kernel& kernel, const Slot& slot, const uint8_t* limit) {
  static Buffer<char16_t> scratch;
  if (slot.text == nullptr) return;
  Kernel::Decode* const decode = slot.kind == SlotKind::kString ? kernel.decode_string : kernel.decode_text;
  out.add(slot.kind);
  out.add_text(decode(slot.text, slot.size, slot.in_layout ? slot.text + slot.size : limit, scratch));
}

inline void add_batches(Transcript& out, const Kernel& kernel, Freezer& batches, Bytes text) {
  static TapeMemory memory;
  for (size_t i = 0; i < batches.size(); ++i) {
    const Batch batch = batches.thaw(i, memory);
    // A sanitizer does not see one member overflow into the next.
    require(
        batch.word_count <= std::size(memory.words) && batch.slots.size() <= kMaxSlots && batch.place_count < 1 << 16,
        "a batch fits its memory");
    for (const Slot& slot : batch.slots) add_slot(out, kernel, slot, text.data() + text.size());
    out.add_all(memory.words, batch.word_count);
  }
}

}  // namespace jsonlane::fuzz
