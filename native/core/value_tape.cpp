#include "core/value_tape.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/characters.h"

namespace jsonlane {
namespace {

// V8 gives an array of more than 16,382 items fresh pages of its own.
constexpr ptrdiff_t kLongestPart = 8192;

// After this many objects with new sequences of keys, and few others, the next is taken for a dictionary. V8 would
// make a hidden class for each of its keys.
constexpr size_t kMuchNovelty = 1024;
constexpr size_t kWordsThatOffsetNovelty = 128;

}  // namespace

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

ValueTape::ValueTape(TapeMemory& tape_memory) : memory(&tape_memory), out(tape_memory.words) {
  frames_.reserve(1);
  reset();
}

void ValueTape::grow_frames(size_t tokens) {
  const size_t depth = distance(frames_.data(), frame);
  const size_t spilled = distance(frames_.data(), floor);
  frames_.reserve(depth + tokens + 1);
  frame = frames_.data() + depth;
  floor = frames_.data() + spilled;
}

void ValueTape::begin_batch() {
  novelty_ -= std::min(novelty_, (word_count() + kWordsThatOffsetNovelty - 1) / kWordsThatOffsetNovelty);
  out = memory->words;
  slot_count = 0;
  place_count = kFirstPlace;
  cursor.top = document_ = pending;
  cursor.real = memory->doubles;
  if (layouts.is_stale()) renew_layouts();
}

// Starts a new tree with only the layouts of the open containers, unless those are too many.
void ValueTape::renew_layouts() {
  const size_t depth = distance(frames_.data(), frame);
  if (depth > LayoutTree::kMaxAdopted) return;
  std::vector<Layout**> in_use = {&cursor.layout};
  for (Frame* open = frame; open != frames_.data(); --open) {
    if (open->prefix != nullptr) in_use.push_back(&open->prefix);
    in_use.push_back(&open->outer);
  }
  size_t keys = 0;
  for (Layout** layout : in_use) keys += (*layout)->count;
  if (keys > LayoutTree::kMaxAdopted) return;

  const LayoutTree old = std::exchange(layouts, LayoutTree());
  for (Layout** layout : in_use) *layout = layouts.adopt(*layout);
  add_record(kForget, 0, 0);
  for (const Layout& layout : layouts.added()) define(layout);
}

void ValueTape::abandon_document() {
  add_record(kAbandon, 0, 0);
  cursor.top = document_;
  reset();
}

void ValueTape::keep_only_layouts() {
  slot_count =
      distance(slots, std::remove_if(slots, slots + slot_count, [](const Slot& slot) { return !slot.in_layout; }));
}

Word ValueTape::add_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end) {
  // No string is sampled like this, as it would have to hold control characters.
  const auto place = static_cast<uint16_t>(place_count++);
  slots[slot_count++] = {begin, 1, 2, static_cast<uint32_t>(end - begin), place, kind, false};
  return make_word(kPlace, place);
}

void ValueTape::copy_numbers(const Word* first, const Word* last, double* to) const {
  // Integers and doubles come in no order that a branch could learn.
  for (; first < last; ++first) {
    const uint64_t is_double = 0 - uint64_t{*first & kDouble};
    const auto integer = std::bit_cast<uint64_t>(static_cast<double>(static_cast<int32_t>(*first) >> 2));
    const auto real = load_as<uint64_t>(memory->doubles + (*first >> 2 & is_double));
    *to++ = std::bit_cast<double>((real & is_double) | (integer & ~is_double));
  }
}

void ValueTape::add_parts(Record kind, const Word* first, const Word* last) {
  while (first < last || kind == kFirstPart) {
    const Word* const end = first + std::min(last - first, kLongestPart);
    Word tags = 0;
    Word common_tags = kDouble;
    for (const Word* word = first; word < end; ++word) {
      tags |= *word;
      common_tags &= *word;
    }
    if ((tags & 3) == kDouble) {
      Word* const run = add_record(kind, kNumbers, 2);
      // A new layout's key, or a document that was taken back, may have left a double among those of these words.
      run[0] = common_tags == kDouble ? run_of(first, end, cursor.real) : copy_run(first, end, cursor.real);
      run[1] = static_cast<Word>(end - first);
    } else {
      std::copy(first, end, add_record(kind, std::min<Word>(tags & 3, kValues), distance(first, end)));
    }
    first = end;
    kind = kPart;
  }
}

void ValueTape::spill() {
  for (const Frame* open = floor; open <= frame; ++open) {
    const Word* const last = open == frame ? cursor.top : open[1].first;
    add_parts(open == floor ? kPart : kFirstPart, open == floor ? pending : open->first, last);
  }
  floor = frame;
  cursor.top = document_ = pending;
}

void ValueTape::close_spilled(Word kind, Word argument) {
  add_parts(kPart, pending, cursor.top);
  Word* const body = add_record(kJoin, place_count, 2);
  body[0] = kind;
  body[1] = argument;
  --floor;
  leave(pending, cursor);
}

// The word for a key: a number if it is an array index.
Word ValueTape::add_key(const uint8_t* key, size_t size, const Sample& sample, bool in_layout) {
  const int64_t index = size == 0 || (!is_digit(*key) && *key != '\\') ? -1 : array_index(key, key + size);
  if (index < 0) return add_string(key, size, sample, in_layout);
  if (index < 1 << 29) return make_word(kInteger, static_cast<size_t>(index));
  *cursor.real = static_cast<double>(index);
  return make_word(kDouble, distance(memory->doubles, cursor.real++));
}

void ValueTape::define(const Layout& layout) {
  const Sample sample(layout.key, layout.key_size, layout.key + layout.key_size);
  Word* const body = add_record(kDefine, layout.id, 2);
  body[0] = layout.parent->id;
  body[1] = add_key(layout.key, layout.key_size, sample, true);
}

void ValueTape::add_unexpected_key(const uint8_t* begin, const uint8_t* end, const uint8_t* limit) {
  const size_t size = distance(begin, end);
  const Sample sample(begin, size, limit);
  Layout* const parent = cursor.layout;
  if (parent != layouts.loose()) {
    const KeyPath path = extend(parent->path, sample.hash);
    Layout* child = layouts.find(parent, path, begin, size);
    const bool is_novel = child == nullptr && !layouts.has_seen(path);
    if (child == nullptr && !is_novel) {
      child = layouts.add(parent, path, begin, size);
      if (child != nullptr) define(*child);
    }
    if (child != nullptr) {
      parent->other = parent->next;
      (parent == layouts.root() ? frame->outer->inner : parent->next) = child;
      cursor.layout = child;
      return;
    }
    *frame = {frame->first, frame->outer, parent, path, parent->count, is_novel};
    cursor.layout = layouts.loose();
  } else if (frame->count < LayoutTree::kMaxKeys) {
    ++frame->count;
    frame->path = extend(frame->path, sample.hash);
    frame->is_novel = !layouts.has_seen(frame->path);
  }
  *cursor.top++ = add_key(begin, size, sample, false);
}

// An object that is loose or spilled.
void ValueTape::close_unusual_object() {
  if (cursor.layout != layouts.loose()) return close_spilled(kFirstLayout + cursor.layout->id);
  if (frame->is_novel) novelty_ = std::min(novelty_ + 1, 2 * kMuchNovelty);
  const Record kind = frame->is_novel && novelty_ > kMuchNovelty ? kTable : kPairs;
  if (frame == floor) return close_spilled(kind, frame->prefix->id);
  Word* const body = add_record(kind, place_count, distance(frame->first, cursor.top) + 1);
  *std::copy(frame->first, cursor.top, body) = frame->prefix->id;
  leave(frame->first, cursor);
}

}  // namespace jsonlane
