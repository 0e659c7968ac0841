// The sink that writes the value tape. Compiled for each instruction set, after the set's `same_bytes`.
#pragma once

#include "core/sinks/null_sink.h"
#include "core/value_tape.h"

namespace jsonlane::JSONLANE_TARGET {

class ValueSink {
 public:
  JSONLANE_INLINE ValueSink(const Scanner& scanner, ValueTape& tape)
      : tape_(tape), limit_(scanner.text + scanner.reach), at_(tape.cursor) {}

  JSONLANE_INLINE void pause() { tape_.cursor = at_; }

  JSONLANE_INLINE void open_object(const uint8_t* /*at*/) {
    Layout* const root = tape_.layouts.root();
    open(root);
    root->next = at_.layout->inner;
    at_.layout = root;
  }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* end) {
    Layout* const guess = at_.layout->next;
    if (JSONLANE_LIKELY(guess->key_size == distance(begin, end) &&
                        same_bytes(guess->key, begin, distance(begin, end), limit_))) {
      at_.layout = guess;
      return;
    }
    pause();
    tape_.add_unexpected_key(begin, end, limit_);
    resume();
  }

  JSONLANE_INLINE void close_object(const uint8_t* /*at*/) {
    if (JSONLANE_UNLIKELY(at_.layout->uses < ValueTape::kHotUses)) {
      pause();
      tape_.close_unusual_object();
      return resume();
    }
    at_.out[0] = kFirstLayout + at_.layout->id;
    close(1);
  }

  JSONLANE_INLINE void open_array(const uint8_t* /*at*/) {
    open(nullptr);
    at_.tags = 0;
  }

  JSONLANE_INLINE void close_array(const uint8_t* /*at*/) {
    if (JSONLANE_UNLIKELY(at_.frame == tape_.frames)) {
      pause();
      tape_.close_spilled();
      return resume();
    }
    at_.out[0] = std::min<Word>(at_.tags & 3, kValues);
    at_.out[1] = static_cast<Word>(at_.top - at_.frame->first);
    close(2);
  }

  JSONLANE_INLINE void string(const uint8_t* begin, const uint8_t* end) {
    push(tape_.add_string(begin, distance(begin, end), limit_));
  }

  JSONLANE_INLINE void number(const Number& number) {
    if (number.integer && number.fits) {
      // Zero is left out when it is negative: -0 is a double.
      const uint64_t sign = number.negative ? 1 : 0;
      if (JSONLANE_LIKELY(number.digits - sign < (uint64_t{1} << 29) - 1)) {
        return push(make_word(kInteger, (number.digits ^ (0 - sign)) + sign));
      }
    }
    if (JSONLANE_UNLIKELY(number.is_unsafe_integer() && tape_.big_ints != BigInts::kDouble)) {
      const SlotKind kind = tape_.big_ints == BigInts::kBigInt ? SlotKind::kBigInt : SlotKind::kSource;
      return push_slot(kind, number.begin, number.end);
    }
    as_double(number);
  }

  JSONLANE_INLINE void literal(Literal literal, const uint8_t* /*at*/) {
    push(make_word(kSlot, static_cast<size_t>(literal)));
  }

  // The rest is for a SchemaFilter.

  JSONLANE_INLINE void as_double(const Number& number) {
    push(make_word(kDouble, distance(tape_.memory.doubles, at_.real)));
    *at_.real++ = number.to_double();
  }

  JSONLANE_INLINE void as_big_int(const Number& number) { push_slot(SlotKind::kBigInt, number.begin, number.end); }
  JSONLANE_INLINE void as_text(const uint8_t* begin, const uint8_t* end) { push_slot(SlotKind::kSource, begin, end); }
  JSONLANE_INLINE void field(uint32_t number) { push(make_word(kInteger, number)); }

  JSONLANE_INLINE void close_shape(const SchemaCheck::Level& level) {
    if (JSONLANE_UNLIKELY(at_.frame == tape_.frames)) {
      pause();
      tape_.close_spilled(kCloseShape, level.type->inner);
      return resume();
    }
    const bool has_all = level.present == level.type->count;
    at_.out[0] = kShape;
    at_.out[1] = level.type->inner;
    if (JSONLANE_UNLIKELY(!has_all && level.type->count > 30)) {
      at_.out[2] = kNumberedFields;
      at_.out[3] = static_cast<Word>(at_.top - at_.frame->first);
      return close(4);
    }
    at_.out[2] = has_all ? kAllFields : level.mask;
    for (const Word* pair = at_.frame->first; pair < at_.top; pair += 2) {
      const size_t number = pair[0] >> 2;
      at_.out[3 + (has_all ? number : count_bits(level.mask & low_bits(number)))] = pair[1];
    }
    leave_reference(3 + level.present);
  }

 protected:
  JSONLANE_INLINE void push_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end) {
    push(tape_.add_slot(kind, begin, end));
  }

 private:
  JSONLANE_INLINE void resume() { at_ = tape_.cursor; }

  JSONLANE_INLINE void push(Word word) {
    *at_.top++ = word;
    at_.tags |= word;
  }

  JSONLANE_INLINE void open(Layout* prefix) {
    if (JSONLANE_UNLIKELY(at_.frame == tape_.frames + kMaxFrames)) {
      pause();
      tape_.spill();
      resume();
    }
    *++at_.frame = {at_.top, at_.layout, prefix};
  }

  // Moves the container's words behind the `header` words of its record.
  JSONLANE_INLINE void close(size_t header) {
    Word* const first = at_.frame->first;
    const size_t count = distance(first, at_.top);
    Word* const body = at_.out + header;
    size_t copied = 0;
    do {
      std::memcpy(body + copied, first + copied, 8 * sizeof(Word));
      copied += 8;
    } while (copied < count);
    leave_reference(header + count);
  }

  JSONLANE_INLINE void leave_reference(size_t record_words) {
    Word* const first = at_.frame->first;
    *first = make_word(kRecord, distance(tape_.memory.words, at_.out));
    at_.out += record_words;
    at_.top = first + 1;
    at_.tags = kRecord;
    at_.layout = at_.frame->outer;
    --at_.frame;
  }

  ValueTape& tape_;
  const uint8_t* const limit_;
  TapeCursor at_;
};

}  // namespace jsonlane::JSONLANE_TARGET
