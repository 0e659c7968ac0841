// A schema as src/schema/program.ts compiles it, and the state of checking a document against it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/fault.h"

namespace jsonlane {

// What a type takes. The last three take anything, and say what becomes of it.
enum Accepts : uint32_t {
  kAcceptsNull = 1,
  kAcceptsBoolean = 2,
  kAcceptsNumber = 4,
  kAcceptsBigInt = 8,
  kAcceptsString = 16,
  kAcceptsArray = 32,
  kAcceptsRecord = 64,
  kAcceptsShape = 128,
  kBuildsAnything = 256,
  kCopiesAnything = 512,
  kSkipsAnything = 1024,
};

// A program is 32-bit words. Types and fields refer to each other by their place in it; the root type is first.
struct SchemaType {
  uint32_t accepts;
  uint32_t inner;  // the type of an array's items or a record's values; of a shape, its number
  // The rest is for a shape: an object with listed fields.
  uint32_t fields;  // in the schema's order
  uint32_t sorted;  // their numbers, by size and then by bytes
  uint32_t count;
  uint32_t required;
  uint32_t sieve[2];  // bit (size + 7 × first byte) % 64 of each name, which turns most other keys away
};

struct SchemaField {
  uint32_t name;  // its UTF-8, with 32 readable bytes at least
  uint32_t size;
  uint32_t type;
  uint32_t is_required;
};

class SchemaCheck {
 public:
  static constexpr uint32_t kNoField = UINT32_MAX;

  // A container that the schema describes.
  struct Level {
    const SchemaType* type;
    uint64_t serial;  // marks the fields that it has had
    uint32_t present = 0;
    uint32_t required = 0;
    uint32_t mask = 0;  // which of the first 32
    uint32_t guess = 0;
  };

  // Copies the program, which is trusted.
  void load(std::span<const uint32_t> program);

  // Starts on a document.
  void reset();

  template <class T>
  const T* at(uint32_t place) const {
    return reinterpret_cast<const T*>(program_.data() + place);
  }

  void open(const SchemaType* type) { levels.push_back({type, ++serial_}); }

  // The number of the shape's field with this name, or kNoField.
  uint32_t find(const SchemaType& shape, std::string_view name) const;

  // Notes a field of the innermost shape. Returns false if it has been there before.
  JSONLANE_INLINE bool mark(Level& level, uint32_t number, const SchemaField& field) {
    uint64_t& stamp = stamps_[level.type->fields + number];
    if (stamp == level.serial) return false;
    stamp = level.serial;
    ++level.present;
    level.required += field.is_required;
    level.mask |= uint32_t{1} << (number & 31);
    return true;
  }

  // The place of the first required field that the innermost shape has not had.
  uint32_t first_missing() const;

  std::vector<Level> levels;
  const SchemaType* expected = nullptr;  // of the next value
  uint32_t accepts = 0;                  // `expected`'s, or kSkipsAnything
  size_t free_depth = 0;                 // open containers that the schema does not describe
  size_t copy_from = 0;                  // where the outermost of them starts
  Fault fault;
  std::string scratch;

 private:
  std::vector<uint32_t> program_;
  std::vector<uint64_t> stamps_;
  uint64_t serial_ = 0;
};

}  // namespace jsonlane
