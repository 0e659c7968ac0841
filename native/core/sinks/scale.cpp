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
constexpr uint64_t kHeaderBytes = 16;       // of a string, an array's items, or a boxed double
constexpr uint64_t kEntryBytes = 48;        // of a dictionary, which is at most two thirds full
constexpr uint64_t kNewKeyBytes = 16;       // beside its text
constexpr uint64_t kLayoutBytes = 176;      // a hidden class, with its descriptors and the way to it
constexpr uint64_t kElementsBytes = 160;    // the least that an object with index keys takes for them
constexpr uint64_t kPageBytes = 250 << 10;  // that objects can use
constexpr uint64_t kMaxFastMembers = 127;
constexpr uint64_t kMaxItems = (1 << 27) - 8;
constexpr uint64_t kMaxMembers = (1 << 23) - 8;  // past this, V8 renumbers all properties at each new one
constexpr size_t kMaxBigIntDigits = 300'000'000;

// What the characters between a string's quotes take: one byte each, or two each if any is beyond Latin-1.
uint64_t character_bytes(const uint8_t* p, const uint8_t* end) {
  uint8_t greatest = 0;
  for (const uint8_t* at = p; at < end; ++at) greatest = std::max<uint8_t>(greatest, *at == '\\' ? 0xFF : *at);
  if (greatest < 0x80) return distance(p, end);
  if (greatest < 0xFF) return count_units(p, end) * (greatest >= 0xC4 ? 2 : 1);
  const size_t length = unescaped_length(p, end);
  while (p < end) {
    if (*p == '\\' ? read_escape(p, end) > 0xFF : *p++ >= 0xC4) return 2 * length;
  }
  return length;
}

// Index keys get an array with room to grow, or a dictionary if they are far apart. See src/native/objects.ts.
uint64_t elements_bytes(const Scale::Container& object) {
  if (object.indexes == 0) return 0;
  if (object.greatest_index > 16 * object.indexes) return kElementsBytes + (object.indexes - 1) * kEntryBytes;
  return kElementsBytes + object.greatest_index * kPointerBytes * 3 / 2;
}

class ScaleSink : public NullSink {
 public:
  ScaleSink(const Scanner& scanner, Scale& scale)
      : NullSink(scanner), text_(scanner.text), limit_(scanner.text + scanner.reach), scale_(scale) {}

  void open_object(const uint8_t* at) { open(at); }
  void open_array(const uint8_t* at) { open(at); }

  void close_object(const uint8_t* at) {
    const Scale::Container object = close();
    scale_.bytes += (object.count == 0 ? kEmptyObjectBytes : kObjectBytes) + object.doubles * kHeaderBytes;
    scale_.bytes += elements_bytes(object);
    if (at != nullptr) check_heap(at, State::kAfterMember);
  }

  void close_array(const uint8_t* at) {
    const Scale::Container array = close();
    scale_.bytes += kArrayBytes + (array.count == 0 ? 0 : kHeaderBytes);
    if (array.has_others) scale_.bytes += array.doubles * kHeaderBytes;
    check_heap(at, State::kAfterItem);
  }

  void key(const uint8_t* begin, const uint8_t* end) {
    Scale::Container& object = scale_.open.back();
    if (object.count >= kMaxMembers) refuse(Problem::kLargeObject, begin - 1, State::kKey);
    if (object.count >= kMaxFastMembers) scale_.bytes += kEntryBytes;
    if (const int64_t index = array_index(begin, end); index >= 0) {
      ++object.indexes;
      object.greatest_index = std::max(object.greatest_index, static_cast<uint64_t>(index));
      return;
    }
    const uint64_t hash = hash_of(begin, end);
    if (is_new(scale_.keys, hash)) scale_.bytes += kNewKeyBytes + string_bytes(begin, end, State::kKey);
    object.layout = fold(object.layout ^ hash, 0x9E3779B97F4A7C15);
    if (object.count < kMaxFastMembers && is_new(scale_.layouts, object.layout)) scale_.bytes += kLayoutBytes;
  }

  void string(const uint8_t* begin, const uint8_t* end) {
    // Strings are shared only within a batch, which ends after so many bytes, slots or words.
    if (scale_.batch_load >= kBatchBytes) {
      scale_.batch_load = 0;
      scale_.strings.fill(0);
    }
    scale_.batch_load += distance(begin, end);
    if (distance(begin, end) > kBatchBytes || is_new(scale_.strings, hash_of(begin, end))) {
      scale_.bytes += string_bytes(begin, end, State::kItem);
      scale_.batch_load += kBatchBytes / kBatchSlots;
    } else if (scale_.limits.source_bytes != 0) {
      scale_.bytes += distance(begin, end) / 2;  // its source is never shared, but is in only one of the two trees
    }
    add(begin - 1).has_others = true;
  }

  void number(const Number& number) {
    const size_t size = distance(number.begin, number.end);
    if (number.integer && size > kMaxBigIntDigits) refuse(Problem::kLongInteger, number.begin, State::kItem);
    if (scale_.limits.keeps_big_ints && number.is_unsafe_integer()) return as_text(number.begin, number.end);
    if (scale_.limits.number_bytes != 0) {
      scale_.bytes += scale_.limits.number_bytes;
      return as_text(number.begin, number.end);
    }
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
  // The low half is the tape's own hash, so that strings push each other out of the table here as they do there. The
  // high half covers every byte: to take a new string for a shared one would leave it out of the sum.
  uint64_t hash_of(const uint8_t* begin, const uint8_t* end) const {
    const size_t size = distance(begin, end);
    const uint64_t hash = Sample(begin, size, limit_).hash;
    return size <= 16 ? hash : hash ^ hash_bytes(begin, size, secret_seed()) << 32;
  }

  template <size_t kSize>
  static bool is_new(std::array<uint32_t, kSize>& recent, uint64_t hash) {
    const auto mark = static_cast<uint32_t>(hash >> 32);
    return std::exchange(recent[hash % recent.size()], mark) != mark;
  }

  uint64_t string_bytes(const uint8_t* begin, const uint8_t* end, State state) {
    const size_t longest = scale_.limits.string_length;
    if (distance(begin, end) > longest && unescaped_length(begin, end) > longest) {
      refuse(Problem::kLongString, begin - 1, state);
    }
    const uint64_t size = kHeaderBytes + (character_bytes(begin, end) + 7) / 8 * 8;
    // Where only a few fit on a page, the rest of it is lost.
    return size > kPageBytes / 16 && size < kPageBytes / 2 ? kPageBytes / (kPageBytes / size) : size;
  }

  Scale::Container& add(const uint8_t* at) {
    Scale::Container& container = scale_.open.back();
    scale_.bytes += kPointerBytes + scale_.limits.source_bytes;
    scale_.batch_load += kBatchBytes / kBatchWords;
    if (++container.count > kMaxItems) refuse(Problem::kLongArray, at, State::kAfterItem);
    // A large container is gathered in parts, and then copied into one.
    scale_.passing_bytes = std::max(scale_.passing_bytes, container.count * kPointerBytes);
    check_heap(at, State::kItem);
    return container;
  }

  void check_heap(const uint8_t* at, State state) {
    if (scale_.weight() > scale_.limits.heap_bytes) refuse(Problem::kHeap, at, state);
  }

  void open(const uint8_t* at) {
    add(at).has_others = true;
    scale_.open.emplace_back();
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
