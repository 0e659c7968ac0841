#include "binding/slots.h"

namespace jsonlane {
namespace {

constexpr size_t kLongestSlice = 12;
constexpr size_t kNarrowBlockSlot = 3;
constexpr size_t kWideBlockSlot = 4;

Word make_note(size_t slot, Note note, size_t length = 0) { return static_cast<Word>(slot << 6 | note << 4 | length); }

// Whether these bytes hold neither a backslash nor anything beyond ASCII.
bool are_plain(uint64_t bytes) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  return ((((bytes ^ '\\' * kOnes) - kOnes) | bytes) & 0x80 * kOnes) == 0;
}

}  // namespace

napi_value make_string(napi_env env, JsText text) {
  napi_value string = nullptr;
  check(env, text.is_wide ? napi_create_string_utf16(env, static_cast<const char16_t*>(text.data), text.length, &string)
                          : napi_create_string_latin1(env, static_cast<const char*>(text.data), text.length, &string));
  return string;
}

napi_value make_slots(Napi::Env env, Engine& engine, std::span<const Slot> slots, const uint8_t* limit) {
  const Kernel& kernel = engine.kernel();
  Word* const notes = engine.tape.memory.notes;
  const size_t count = slots.size();
  const napi_value undefined = env.Undefined();
  napi_value* const handles = engine.handles.reserve(count);
  uint8_t* narrow = engine.narrow_block.reserve(count * kLongestSlice);
  char16_t* wide = engine.wide_block.reserve(count * kLongestSlice);
  Word* note = notes;
  bool has_long = false;

  std::fill_n(handles, count, undefined);
  for (size_t i = kFirstSlot; i < count; ++i) {
    const Slot& slot = slots[i];
    if (slot.kind == SlotKind::kString && slot.size <= kLongestSlice && are_plain(slot.head) && are_plain(slot.tail)) {
      std::memcpy(narrow, &slot.head, 8);
      std::memcpy(narrow + std::max<size_t>(slot.size, 8) - 8, &slot.tail, 8);
      narrow += slot.size;
      *note++ = make_note(i, kNarrowSlice, slot.size);
      continue;
    }
    if (slot.kind == SlotKind::kGiven) {
      *note++ = make_note(i, kTakeGiven);
      continue;
    }
    Kernel::Decode* const decode = slot.kind == SlotKind::kString ? kernel.decode_string : kernel.decode_text;
    const JsText text = decode(slot.text, slot.size, slot.in_layout ? slot.text + slot.size : limit, engine.units);
    if (text.length > kLongestSlice || slot.kind == SlotKind::kBigInt) {
      handles[i] = make_string(env, text);
      has_long = true;
      if (slot.kind == SlotKind::kBigInt) *note++ = make_note(i, kMakeBigInt);
    } else if (text.is_wide) {
      wide = std::copy_n(static_cast<const char16_t*>(text.data), text.length, wide);
      *note++ = make_note(i, kWideSlice, text.length);
    } else {
      narrow = std::copy_n(static_cast<const uint8_t*>(text.data), text.length, narrow);
      *note++ = make_note(i, kNarrowSlice, text.length);
    }
  }
  engine.registers.slot_count = static_cast<uint32_t>(count);
  engine.registers.note_count = static_cast<uint32_t>(note - notes);

  const size_t narrow_length = distance(engine.narrow_block.data(), narrow);
  const size_t wide_length = distance(engine.wide_block.data(), wide);
  if (narrow_length > 0)
    handles[kNarrowBlockSlot] = make_string(env, {engine.narrow_block.data(), narrow_length, false});
  if (!has_long && wide_length == 0) return handles[kNarrowBlockSlot];
  if (wide_length > 0) handles[kWideBlockSlot] = make_string(env, {engine.wide_block.data(), wide_length, true});
  return engine.make_array(env, {handles, count});
}

}  // namespace jsonlane
