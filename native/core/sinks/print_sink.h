// The sink behind a Printer.
#pragma once

#include "core/sinks/null_sink.h"
#include "core/sinks/printer.h"

namespace jsonlane {

class PrintSink {
 public:
  PrintSink(const Scanner& /*scanner*/, Printer& printer) : to_(printer) {}

  void open_object(const uint8_t* at) { open(at); }
  void open_array(const uint8_t* at) { open(at); }
  void close_object(const uint8_t* at) { close(at); }
  void close_array(const uint8_t* at) { close(at); }

  void key(const uint8_t* begin, const uint8_t* end) {
    string(begin, end);
    write(": ", to_.indent.empty() ? 1 : 2);
    to_.is_after_key = true;
  }

  void string(const uint8_t* begin, const uint8_t* end) { value(begin - 1, distance(begin, end) + 2); }
  void number(const Number& number) { value(number.begin, distance(number.begin, number.end)); }
  void literal(Literal literal, const uint8_t* at) { value(at, spelling(literal).size()); }
  void pause() {}

 private:
  uint8_t* extend(size_t size) {
    to_.size += size;
    return to_.out->reserve(to_.size) + to_.size - size;
  }

  void write(const void* text, size_t size) { std::memcpy(extend(size), text, size); }

  void break_line() {
    if (to_.indent.empty()) return;
    const size_t width = to_.depth * to_.indent.size();
    to_.has_overflowed |= to_.size + width > to_.max_size;
    if (to_.has_overflowed) return;
    uint8_t* const line = extend(1 + width);
    line[0] = '\n';
    if (to_.indent.find_first_not_of(to_.indent[0]) == std::string_view::npos) {
      std::memset(line + 1, to_.indent[0], width);
    } else {
      for (size_t i = 0; i < width; ++i) line[1 + i] = to_.indent[i % to_.indent.size()];
    }
  }

  void value(const uint8_t* text, size_t size) {
    if (to_.depth > 0 && !to_.is_after_key) {
      if (!to_.is_first) write(",", 1);
      break_line();
    }
    to_.is_first = to_.is_after_key = false;
    write(text, size);
  }

  void open(const uint8_t* at) {
    value(at, 1);
    ++to_.depth;
    to_.is_first = true;
  }

  void close(const uint8_t* at) {
    --to_.depth;
    if (!to_.is_first) break_line();
    to_.is_first = false;
    write(at, 1);
  }

  Printer& to_;
};

}  // namespace jsonlane
