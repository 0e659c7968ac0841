// The ids of rows. Users store them, so what is hashed must never change: docs/tables.md states it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/node_view.h"
#include "core/tables/cells.h"
#include "core/tables/sha256.h"

namespace jsonlane::tables {

enum class IdKind : uint8_t { kSequence, kRandom, kHash, kFields };

// An id as text. It has the slack that `copy_loosely` needs.
struct Id {
  static Id of_number(uint64_t number);
  static Id of_digest(const Digest& digest);

  std::string_view view() const { return {text, size}; }

  char text[48];
  uint32_t size;
  CellKind kind;
};

class IdMaker {
 public:
  // A version 4 UUID, from the hash of the seed and a count.
  Id random();

  static Digest of_record(uint64_t offset, std::string_view text);

  // `pointer` leads from the parent's value to the array.
  Digest of_child(const Id& parent, std::string_view pointer, uint64_t index);

  // Returns the place among `fields` of the first that the record lacks, if any.
  std::optional<size_t> of_fields(const NodeView& nodes, uint32_t record, Digest& digest);

  std::string seed;
  std::vector<std::vector<std::string>> fields;  // each is the keys or indexes that lead to it
  bool first_key_wins = false;

 private:
  std::optional<uint32_t> find(const NodeView& nodes, uint32_t node, std::string_view step);
  std::string_view unescaped(const uint8_t* quote, const uint8_t* end);
  void append_value(const uint8_t* p, const uint8_t* end);

  uint64_t count_ = 0;
  std::string message_;
  Buffer<uint8_t> unescaped_;
  Buffer<uint8_t> quoted_;
};

}  // namespace jsonlane::tables
