#include "binding/slots.h"

namespace jsonlane {
namespace {

constexpr size_t kLongestSlice = 12;
constexpr size_t kSlotsAhead = 6;

Word make_note(const Slot& slot, size_t detail) { return static_cast<Word>(size_t{slot.place} << 4 | detail); }

// Zero if these bytes hold neither a backslash nor anything beyond ASCII.
uint64_t odd_bytes(uint64_t bytes) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  return (((bytes ^ '\\' * kOnes) - kOnes) | bytes) & 0x80 * kOnes;
}

}  // namespace

napi_value make_string(napi_env env, const JsText& text) {
  napi_value string = nullptr;
  check(env, text.is_wide ? napi_create_string_utf16(env, static_cast<const char16_t*>(text.data), text.length, &string)
                          : napi_create_string_latin1(env, static_cast<const char*>(text.data), text.length, &string));
  return string;
}

napi_value make_slots(Napi::Env env, Engine& engine, const Batch& batch, const uint8_t* limit) {
  const std::span<const Slot> slots = batch.slots;
  const size_t count = slots.size();
  Word* const notes = engine.shared.notes;
  Word* const others = notes + count;
  Word* const wide_notes = others + count;
  uint8_t* const narrow_block = engine.narrow_block.reserve(count * kLongestSlice + 16);
  char16_t* const wide_block = engine.wide_block.reserve(count * kLongestSlice + 16);
  napi_value* const handles = engine.handles.reserve(count + 2);

  // Short and long strings come in no order that a branch could learn. So each is written as both, and kept as one.
  uint8_t* narrow = narrow_block;
  size_t narrow_count = 0;
  size_t other_count = 0;
  for (size_t i = 0; i < count; ++i) {
    const Slot& slot = slots[i];
    const uint64_t head = slot.head;
    const uint64_t tail = slot.tail;
    const size_t size = std::min<size_t>(slot.size, kLongestSlice);
    const uint64_t unfit = (slot.size ^ size) | static_cast<uint64_t>(slot.kind) | odd_bytes(head) | odd_bytes(tail);
    const auto is_slice = static_cast<size_t>(unfit == 0);
    notes[narrow_count] = make_note(slot, size);
    std::memcpy(narrow, &head, 8);
    std::memcpy(narrow + std::max<size_t>(size, 8) - 8, &tail, 8);
    others[other_count] = static_cast<Word>(i);
    narrow += size & (0 - is_slice);
    narrow_count += is_slice;
    other_count += 1 - is_slice;
  }

  const Kernel& kernel = engine.kernel();
  char16_t* wide = wide_block;
  size_t wide_count = 0;
  size_t made_count = 0;
  for (size_t i = 0; i < other_count; ++i) {
    const Slot& slot = slots[others[i]];
    // The text has left this core's caches, if it was ever there.
    const Slot& later = slots[others[std::min(i + kSlotsAhead, other_count - 1)]];
    prefetch(later.text, 0);
    prefetch(later.text, 64);
    Kernel::Decode* const decode = slot.kind == SlotKind::kString ? kernel.decode_string : kernel.decode_text;
    const JsText text = decode(slot.text, slot.size, slot.in_layout ? slot.text + slot.size : limit, engine.units);
    if (text.length > kLongestSlice || slot.kind >= SlotKind::kBigInt) {
      handles[made_count] = make_string(env, text);
      others[made_count++] = make_note(slot, static_cast<size_t>(slot.kind));
    } else if (text.is_wide) {
      // What is not plain was decoded into scratch memory, which has room beyond it.
      std::memcpy(wide, text.data, 2 * kLongestSlice);
      wide += text.length;
      wide_notes[wide_count++] = make_note(slot, text.length);
    } else {
      narrow = std::copy_n(static_cast<const uint8_t*>(text.data), text.length, narrow);
      notes[narrow_count++] = make_note(slot, text.length);
    }
  }
  std::memmove(notes + narrow_count, others, made_count * sizeof(Word));
  std::memmove(notes + narrow_count + made_count, wide_notes, wide_count * sizeof(Word));
  engine.registers.word_count = static_cast<uint32_t>(batch.word_count);
  engine.registers.place_count = static_cast<uint32_t>(batch.place_count);
  engine.registers.narrow_count = static_cast<uint32_t>(narrow_count);
  engine.registers.wide_count = static_cast<uint32_t>(wide_count);
  engine.registers.made_count = static_cast<uint32_t>(made_count);

  if (narrow_count > 0) handles[made_count++] = make_string(env, {narrow_block, distance(narrow_block, narrow), false});
  if (wide_count > 0) handles[made_count++] = make_string(env, {wide_block, distance(wide_block, wide), true});
  if (made_count <= 1) return made_count == 0 ? nullptr : handles[0];
  return engine.make_array(env, {handles, made_count});
}

}  // namespace jsonlane
