// The sink that writes the node tape. The text is shorter than 4 GiB; so must the tape be, which the caller checks.
#pragma once

#include "core/node_tape.h"
#include "core/sinks/null_sink.h"

namespace jsonlane {

class NodeSink {
 public:
  JSONLANE_INLINE NodeSink(const Scanner& scanner, NodeTape& tape)
      : tape_(tape),
        text_(scanner.text),
        words_(tape.words.reserve(tape.count + 2 * scanner.tokens.count + 1)),
        out_(words_ + tape.count),
        open_(tape.open) {}

  JSONLANE_INLINE void pause() {
    tape_.count = distance(words_, out_);
    tape_.open = open_;
  }

  JSONLANE_INLINE void open_object(const uint8_t* at) { open_array(at); }
  JSONLANE_INLINE void close_object(const uint8_t* at) { close_array(at); }

  JSONLANE_INLINE void open_array(const uint8_t* at) {
    out_[1] = open_;
    open_ = static_cast<uint32_t>(out_ - words_);
    add(at);
    ++out_;
  }

  JSONLANE_INLINE void close_array(const uint8_t* at) {
    add(at);
    uint32_t& link = words_[size_t{open_} + 1];
    open_ = link;
    link = static_cast<uint32_t>(out_ - words_);
  }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* /*end*/) { add(begin - 1); }
  JSONLANE_INLINE void string(const uint8_t* begin, const uint8_t* /*end*/) { add(begin - 1); }
  JSONLANE_INLINE void number(const Number& number) { add(number.begin); }
  JSONLANE_INLINE void literal(Literal /*literal*/, const uint8_t* at) { add(at); }

 private:
  JSONLANE_INLINE void add(const uint8_t* at) { *out_++ = static_cast<uint32_t>(at - text_); }

  NodeTape& tape_;
  const uint8_t* const text_;
  uint32_t* const words_;
  uint32_t* out_;
  uint32_t open_;
};

}  // namespace jsonlane
