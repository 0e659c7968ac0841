// What the targets share: how a fuzzer's input becomes a text and settings, and how results are compared.
#pragma once

#include <source_location>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "kernels/kernel.h"

namespace jsonlane::fuzz {

using Bytes = std::span<const uint8_t>;

// Ends the process, which is how a fuzzer is told of a finding.
void require(bool holds, const char* what, std::source_location where = std::source_location::current());

// The kernels that this CPU can run. The last is the fallback.
const std::vector<const Kernel*>& kernels();

// An input is kChoiceBytes of choices, and then a text. Short inputs mutate well but never leave the first window, so
// the first choices may stretch the text: a part of it is repeated, or white space moves it onto a window's edge.
// fuzz/seeds.mjs writes inputs of this form.
class Trial {
 public:
  static constexpr size_t kChoiceBytes = 24;
  static constexpr size_t kLongestText = size_t{1} << 18;

  explicit Trial(Bytes input);

  // The next choice, below `count`, which is at most 256.
  size_t choose(size_t count);
  bool flip() { return choose(2) == 1; }
  ScanOptions choose_options();

  Bytes text() const { return text_; }

  // A copy of some bytes that touches an unreadable page. It lasts until the next call.
  Bytes fenced(Bytes bytes) const;

 private:
  void repeat(size_t from, size_t count, size_t to_size);

  Bytes choices_;
  std::vector<uint8_t> text_;
  bool is_fenced_at_end_;
};

// Everything that a reading gave, to be compared with another's.
struct Transcript {
  template <class... Values>
  void add(Values... values) {
    static_assert((std::is_scalar_v<Values> && ...));
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }

  template <class T>
  void add_all(const T* items, size_t count) {
    add(count);
    if (count > 0) bytes.append(reinterpret_cast<const char*>(items), count * sizeof(T));
  }

  void add_text(JsText text);

  bool operator==(const Transcript&) const = default;

  std::string bytes;
};

// Prints the trial's text if the two differ, and then ends the process.
void require_same(const Transcript& a, const Transcript& b, const Trial& trial, const char* what);

// One of 256 schemas, whose fields are called a, b, c and d.
std::vector<uint32_t> schema_program(size_t number);

}  // namespace jsonlane::fuzz
