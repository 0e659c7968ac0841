// The sink that writes the value tape. Compiled for each instruction set, after the set's `same_bytes`.
#pragma once

#include "core/sinks/null_sink.h"
#include "core/value_tape.h"

namespace jsonlane::JSONLANE_TARGET {

class ValueSink {
 public:
  JSONLANE_INLINE ValueSink(const Scanner& scanner, ValueTape& tape)
      : tape_(tape), limit_(scanner.text + scanner.reach) {
    resume();
    tape.make_room(scanner.tokens.count);
  }

  JSONLANE_INLINE void pause() { tape_.cursor.assign(at_); }

  JSONLANE_INLINE void open_object(const uint8_t* /*at*/) {
    Layout* const root = tape_.layouts.root();
    open();
    root->next = at_.layout->inner;
    at_.layout = root;
  }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* end) {
    if (JSONLANE_LIKELY(follow(at_.layout->next, begin, end)) || follow(at_.layout->other, begin, end)) return;
    pause();
    tape_.add_unexpected_key(begin, end, limit_);
    resume();
  }

  JSONLANE_INLINE void close_object(const uint8_t* /*at*/) {
    if (JSONLANE_UNLIKELY(at_.layout == tape_.layouts.loose() || is_spilled())) {
      pause();
      tape_.close_unusual_object();
      return resume();
    }
    close(kFirstLayout + at_.layout->id, 0);
  }

  JSONLANE_INLINE void open_array(const uint8_t* /*at*/) {
    open();
    at_.tags = 0;
  }

  JSONLANE_INLINE void close_array(const uint8_t* /*at*/) {
    if (JSONLANE_UNLIKELY(is_spilled())) return close_spilled(kValues, 0);
    const Word tags = at_.tags & 3;
    if (tags != kDouble) {
      close(std::min<Word>(tags, kValues), 0);
      return;
    }
    const Word* const first = tape_.frame->first;
    const Word run = tape_.run_of(first, at_.top, at_.real);
    Word* const body = tape_.add_record(kNumbers, tape_.place_count, 2);
    body[0] = run;
    body[1] = static_cast<Word>(at_.top - first);
    leave();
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
    push(make_word(kPlace, static_cast<size_t>(literal)));
  }

  // The rest is for a SchemaFilter.

  JSONLANE_INLINE void as_double(const Number& number) {
    push(make_word(kDouble, distance(tape_.memory->doubles, at_.real)));
    *at_.real++ = number.to_double();
  }

  JSONLANE_INLINE void as_big_int(const Number& number) { push_slot(SlotKind::kBigInt, number.begin, number.end); }
  JSONLANE_INLINE void as_text(const uint8_t* begin, const uint8_t* end) { push_slot(SlotKind::kSource, begin, end); }
  JSONLANE_INLINE void field(uint32_t number) { push(make_word(kInteger, number)); }

  JSONLANE_INLINE void close_shape(const SchemaCheck::Level& level) {
    if (JSONLANE_UNLIKELY(is_spilled())) return close_spilled(kShape, level.type->inner);
    const bool has_all = level.present == level.type->count;
    if (JSONLANE_UNLIKELY(!has_all && level.type->count > 30)) {
      Word* const body = close(kShape, 2);
      body[0] = level.type->inner;
      body[1] = kNumberedFields;
      return;
    }
    Word* const body = tape_.add_record(kShape, tape_.place_count, 2 + size_t{level.present});
    body[0] = level.type->inner;
    body[1] = has_all ? kAllFields : level.mask;
    for (const Word* pair = tape_.frame->first; pair < at_.top; pair += 2) {
      const size_t number = pair[0] >> 2;
      body[2 + (has_all ? number : count_bits(level.mask & low_bits(number)))] = pair[1];
    }
    leave();
  }

 protected:
  JSONLANE_INLINE void push_slot(SlotKind kind, const uint8_t* begin, const uint8_t* end) {
    push(tape_.add_slot(kind, begin, end));
  }

 private:
  JSONLANE_INLINE void resume() { at_.assign(tape_.cursor); }

  JSONLANE_INLINE bool follow(Layout* guess, const uint8_t* begin, const uint8_t* end) {
    const size_t size = distance(begin, end);
    if (guess->key_size != size || !same_bytes(guess->key, begin, size, limit_)) return false;
    at_.layout = guess;
    return true;
  }

  JSONLANE_INLINE void push(Word word) {
    *at_.top++ = word;
    at_.tags |= word;
  }

  JSONLANE_INLINE bool is_spilled() const { return tape_.frame == tape_.floor; }

  JSONLANE_INLINE void open() {
    Frame& frame = *++tape_.frame;
    frame.first = at_.top;
    frame.outer = at_.layout;
    frame.prefix = nullptr;
  }

  // Moves the container's words into a record, behind `extra` words that the caller fills in.
  JSONLANE_INLINE Word* close(Word kind, size_t extra) {
    const Word* const first = tape_.frame->first;
    const size_t count = distance<Word>(first, at_.top);
    Word* const body = tape_.add_record(kind, tape_.place_count, extra + count);
    size_t copied = 0;
    do {
      std::memcpy(body + extra + copied, first + copied, 8 * sizeof(Word));
      copied += 8;
    } while (copied < count);
    leave();
    return body;
  }

  JSONLANE_INLINE void close_spilled(Word kind, Word argument) {
    pause();
    tape_.close_spilled(kind, argument);
    resume();
  }

  JSONLANE_INLINE void leave() { tape_.leave(tape_.frame->first, at_); }

  ValueTape& tape_;
  const uint8_t* const limit_;
  TapeCursor at_{};
};

}  // namespace jsonlane::JSONLANE_TARGET
