#include "core/sinks/scale.h"

#include <utility>

#include "core/position.h"
#include "core/sinks/portable.h"
#include "core/sinks/schema_filter.h"
#include "core/value_tape.h"

namespace jsonlane {
namespace {

// Sizes in a 64-bit V8 without pointer compression, as Node builds it.
constexpr uint64_t kPointerBytes = 8;
constexpr uint64_t kObjectBytes = 24;
constexpr uint64_t kEmptyObjectBytes = 56;
constexpr uint64_t kArrayBytes = 32;
constexpr uint64_t kHeaderBytes = 16;     // of a string, an array's items, or a boxed double
constexpr uint64_t kEntryBytes = 48;      // of a dictionary, which is at most two thirds full
constexpr uint64_t kNewKeyBytes = 64;     // its hidden class or its entry, beside its text
constexpr uint64_t kElementsBytes = 160;  // the least that an object with index keys takes for them
constexpr uint64_t kMaxItems = (1 << 27) - 8;
constexpr uint64_t kMaxMembers = (1 << 23) - 8;  // past this, V8 renumbers all properties at each new one
constexpr size_t kMaxBigIntDigits = 300'000'000;

class ScaleSink : public NullSink {
 public:
  ScaleSink(const Scanner& scanner, Scale& scale)
      : NullSink(scanner), text_(scanner.text), limit_(scanner.text + scanner.reach), scale_(scale) {}

  void open_object(const uint8_t* at) { open(at); }
  void open_array(const uint8_t* at) { open(at); }

  void close_object(const uint8_t* /*at*/) {
    const Scale::Container object = close();
    scale_.bytes += (object.count == 0 ? kEmptyObjectBytes : kObjectBytes) + object.doubles * kHeaderBytes;
  }

  void close_array(const uint8_t* /*at*/) {
    const Scale::Container array = close();
    scale_.bytes += kArrayBytes + (array.count == 0 ? 0 : kHeaderBytes);
    if (array.has_others) scale_.bytes += array.doubles * kHeaderBytes;
  }

  void key(const uint8_t* begin, const uint8_t* end) {
    Scale::Container& object = scale_.open.back();
    if (object.count >= kMaxMembers) refuse(Problem::kLargeObject, begin - 1, State::kKey);
    if (object.count >= LayoutTree::kMaxKeys) scale_.bytes += kEntryBytes;
    if (begin < end && (is_digit(*begin) || *begin == '\\'))
      scale_.bytes += object.count == 0 ? kElementsBytes : kEntryBytes;
    if (is_new(scale_.keys, begin, end)) scale_.bytes += kNewKeyBytes + string_bytes(begin, end, State::kKey);
  }

  void string(const uint8_t* begin, const uint8_t* end) {
    if (is_new(scale_.strings, begin, end)) {
      scale_.bytes += string_bytes(begin, end, State::kItem);
      // Strings are shared only within a batch.
      if (++scale_.new_strings % kBatchSlots == 0) scale_.strings.fill(0);
    }
    add(begin - 1).has_others = true;
  }

  void number(const Number& number) {
    const size_t size = distance(number.begin, number.end);
    if (number.integer && size > kMaxBigIntDigits) refuse(Problem::kLongInteger, number.begin, State::kItem);
    add(number.begin).doubles += static_cast<uint64_t>(!number.integer || size > 9);
  }

  void literal(Literal /*literal*/, const uint8_t* at) { add(at).has_others = true; }

  void close_shape(const SchemaCheck::Level& /*level*/) { close_object(nullptr); }
  void as_double(const Number& value) { number(value); }

  void as_big_int(const Number& value) {
    number(value);
    scale_.bytes += kHeaderBytes + kPointerBytes + distance(value.begin, value.end) / 2;
  }

  void as_text(const uint8_t* begin, const uint8_t* end) {
    const size_t size = distance(begin, end);
    if (size > scale_.limits.string_length && count_units(begin, end) > scale_.limits.string_length) {
      refuse(Problem::kLongString, begin, State::kItem);
    }
    scale_.bytes += kHeaderBytes + size;
    add(begin).has_others = true;
  }

 private:
  bool is_new(std::array<uint32_t, 4096>& recent, const uint8_t* begin, const uint8_t* end) const {
    // Long strings are hashed whole: to take a new one for a shared one would leave it out of the sum.
    const size_t size = distance(begin, end);
    const uint64_t hash = size <= 24 ? Sample(begin, size, limit_).hash : hash_bytes(begin, size, secret_seed());
    const auto mark = static_cast<uint32_t>(hash >> 32);
    return std::exchange(recent[hash % recent.size()], mark) != mark;
  }

  uint64_t string_bytes(const uint8_t* begin, const uint8_t* end, State state) {
    size_t size = distance(begin, end);
    if (size > scale_.limits.string_length) {
      size = unescaped_length(begin, end);
      if (size > scale_.limits.string_length) refuse(Problem::kLongString, begin - 1, state);
    }
    return kHeaderBytes + (size + 7) / 8 * 8;
  }

  Scale::Container& add(const uint8_t* at) {
    Scale::Container& container = scale_.open.back();
    scale_.bytes += kPointerBytes;
    if (++container.count > kMaxItems) refuse(Problem::kLongArray, at, State::kAfterItem);
    // A large container is gathered in parts, and then copied into one.
    scale_.passing_bytes = std::max(scale_.passing_bytes, container.count * kPointerBytes);
    if (scale_.bytes + scale_.passing_bytes > scale_.limits.heap_bytes) refuse(Problem::kHeap, at, State::kItem);
    return container;
  }

  void open(const uint8_t* at) {
    add(at).has_others = true;
    scale_.open.push_back({0, 0, false});
  }

  Scale::Container close() {
    const Scale::Container container = scale_.open.back();
    scale_.open.pop_back();
    return container;
  }

  void refuse(Problem problem, const uint8_t* at, State state) {
    if (scale_.fault.problem == Problem::kNone)
      scale_.fault = {problem, state, distance(text_, at), distance(text_, at)};
  }

  const uint8_t* text_;
  const uint8_t* limit_;
  Scale& scale_;
};

}  // namespace

void weigh_window(Scanner& scanner, Scale& scale) {
  if (scanner.options.has_schema) {
    portable::read_typed_window<ScaleSink>(scanner, scale);
  } else {
    portable::read_window<ScaleSink>(scanner, scale);
  }
  scanner.overrule(scale.fault);
}

}  // namespace jsonlane
