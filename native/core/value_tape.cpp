#include "core/value_tape.h"

#include <algorithm>

#include "core/characters.h"

namespace jsonlane {

int64_t array_index(const uint8_t* p, const uint8_t* end) {
  int64_t index = -1;
  while (p < end) {
    const char16_t c = *p == '\\' ? read_escape(p, end) : *p++;
    if (c < '0' || c > '9' || index == 0) return -1;
    index = std::max<int64_t>(index, 0) * 10 + (c - '0');
    if (index >= UINT32_MAX) return -1;
  }
  return index;
}

void ValueTape::begin_batch() {
  command_words = 0;
  has_spilled = false;
  if (layouts.is_stale()) {
    layouts.clear();
    command(kForget);
  }
  // No string has this size, so the reserved slots never match.
  for (slot_count = 0; slot_count < kFirstSlot; ++slot_count)
    slots[slot_count] = {nullptr, 0, 0, UINT32_MAX, {}, false};
  document_ = pending;
  frames[0] = {pending, layouts.loose(), nullptr};
  cursor = {pending, memory.words, memory.doubles, frames, layouts.loose(), kRecord};
}

void ValueTape::abandon_document() {
  command(kAbandon, is_document_spilled_ ? 1 : 0);
  cursor.top = document_;
  cursor.frame = frames;
  cursor.layout = layouts.loose();
}

// The keys of layouts are slots too, and short; any other might be too long for JS to make.
void ValueTape::keep_only_layouts() {
  if (command_words == 0) slot_count = kFirstSlot;
  for (size_t i = kFirstSlot; i < slot_count; ++i) {
    if (slots[i].kind != SlotKind::kString || slots[i].size > LayoutTree::kMaxKeySize) slots[i] = {};
  }
}

void ValueTape::command(Command name, Word first, Word second) {
  memory.commands[command_words++] = name;
  memory.commands[command_words++] = first;
  memory.commands[command_words++] = second;
}

Word ValueTape::add_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end) {
  // No string is sampled like this, as it would have to hold control characters.
  slots[slot_count] = {begin, 1, 2, static_cast<uint32_t>(end - begin), kind, false};
  return make_word(kSlot, slot_count++);
}

void ValueTape::add_part(const Word* first, const Word* last) {
  has_spilled = true;
  if (first == last) return;
  command(kPart, make_word(kRecord, distance(memory.words, cursor.out)));
  Word tags = 0;
  for (const Word* word = first; word < last; ++word) tags |= *word;
  *cursor.out++ = std::min<Word>(tags & 3, kValues);
  *cursor.out++ = static_cast<Word>(last - first);
  cursor.out = std::copy(first, last, cursor.out);
}

// Tells JS a layout's keys, unless it has them.
void ValueTape::introduce(Layout* layout) {
  if (layout->uses != 0) return;
  layout->uses = 1;
  command(kDefine, layout->id, make_word(kRecord, distance(memory.words, cursor.out)));
  *cursor.out++ = kValues;
  *cursor.out++ = layout->count;
  for (const Layout* at = layout; at->count > 0; at = at->parent) {
    cursor.out[at->count - 1] = add_string(at->key, at->key_size, at->key + at->key_size, true);
    layouts.charge(at->key_size + 32);
  }
  cursor.out += layout->count;
}

void ValueTape::spill() {
  if (cursor.frame != frames) is_document_spilled_ = true;
  for (Frame* frame = frames; frame <= cursor.frame; ++frame) {
    const bool innermost = frame == cursor.frame;
    if (frame->prefix != nullptr) {
      Layout* layout = innermost ? cursor.layout : frame[1].outer;
      if (layout == layouts.loose()) layout = frame->prefix;
      introduce(layout);
      command(kOpenObject, layout->id);
    } else if (frame != frames) {
      command(kOpenArray);
    }
    add_part(frame->first, innermost ? cursor.top : frame[1].first);
  }
  cursor.top = document_ = pending;
  cursor.frame = frames;
  cursor.layout = layouts.loose();
}

void ValueTape::close_spilled(Command close, Word shape) {
  add_part(pending, cursor.top);
  command(close, shape);
  cursor.top = pending;
}

void ValueTape::add_unexpected_key(const uint8_t* begin, const uint8_t* end, const uint8_t* limit) {
  const int64_t index = array_index(begin, end);
  Layout* const parent = cursor.layout;
  if (parent != layouts.loose()) {
    Layout* const child = index < 0 ? layouts.child(parent, begin, distance(begin, end), limit) : nullptr;
    if (child != nullptr) {
      (parent == layouts.root() ? cursor.frame->outer->inner : parent->next) = child;
      cursor.layout = child;
      return;
    }
    cursor.frame->prefix = parent;
    cursor.layout = layouts.loose();
  }
  if (index < 0) {
    *cursor.top++ = add_string(begin, distance(begin, end), limit);
  } else if (index < 1 << 29) {
    *cursor.top++ = make_word(kInteger, static_cast<size_t>(index));
  } else {
    *cursor.top++ = make_word(kDouble, distance(memory.doubles, cursor.real));
    *cursor.real++ = static_cast<double>(index);
  }
}

// An object that is loose, or whose layout is not hot yet.
void ValueTape::close_unusual_object() {
  if (cursor.frame == frames) return close_spilled();
  const Frame& frame = *cursor.frame--;
  const bool is_loose = cursor.layout == layouts.loose();
  Layout* const layout = is_loose ? frame.prefix : cursor.layout;
  introduce(layout);
  if (!is_loose && ++layout->uses == kHotUses) command(kCompile, layout->id);

  const Word record = make_word(kRecord, distance(memory.words, cursor.out));
  if (is_loose) {
    *cursor.out++ = kPairs;
    *cursor.out++ = layout->id;
    *cursor.out++ = static_cast<Word>(cursor.top - frame.first);
  } else {
    *cursor.out++ = kFirstLayout + layout->id;
  }
  cursor.out = std::copy(frame.first, cursor.top, cursor.out);
  cursor.top = frame.first;
  *cursor.top++ = record;
  cursor.layout = frame.outer;
  cursor.tags = kRecord;
}

}  // namespace jsonlane
