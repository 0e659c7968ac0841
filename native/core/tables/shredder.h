// Turns records into the rows of related tables, on cell tapes.
#pragma once

#include "core/tables/outline.h"
#include "kernels/kernel.h"

namespace jsonlane::tables {

enum class Arrays : uint8_t { kSmart, kSeparate, kInline, kSkip };

// What becomes of an integer outside ±(2^53 − 1).
enum class WideIntegers : uint8_t { kExact, kDouble, kText };

// The shredder calls itself for each level. What is deeper stays JSON text.
inline constexpr uint32_t kDeepest = 256;

// Whole rows of one table.
struct Chunk {
  size_t table;
  std::unique_ptr<CellTape> cells;
};

class Shredder {
 public:
  struct Settings {
    const Kernel* kernel = nullptr;
    Arrays arrays = Arrays::kSmart;
    IdKind ids = IdKind::kSequence;
    WideIntegers wide_integers = WideIntegers::kExact;
    uint32_t depth = kDeepest;
    bool first_key_wins = false;
    std::string timestamp;  // for every row, unless it is empty
  };

  struct Record {
    uint32_t node;
    uint32_t end;
    uint64_t offset;  // in the whole input
  };

  // The text and tape of the records to come. Text that was encoded from strings may have raw lone surrogates.
  void supply(const NodeView& nodes, bool is_from_strings);

  // With IdKind::kFields, sets `digest`; or else, adding nothing, returns the place of a field that the record lacks.
  // Once `outline.excess` is set, the shredder is of no more use.
  std::optional<size_t> add(const Record& record, Digest& digest);

  // Moves the rows of all tables to `chunks`: if `is_last`, or if there are many.
  void flush(bool is_last);

  Settings settings;
  IdMaker ids;
  Outline outline;
  std::deque<Chunk> chunks;

 private:
  struct Member {
    Path* path;
    uint32_t node;
  };

  // These return false past a limit.
  bool add_row(Table& table, uint32_t node, const uint8_t* end);
  bool add_value(Path& path, uint32_t node, const uint8_t* end);
  bool add_container(Path& path, uint32_t node, const uint8_t* end);
  bool add_members(Path& path, uint32_t node);
  bool add_items(Path& path, uint32_t node);

  void add_string(Path& path, const uint8_t* p, const uint8_t* end);
  void add_escaped_string(Path& path, const uint8_t* p, const uint8_t* end);
  void add_bare(Path& path, const uint8_t* p, const uint8_t* end);
  void add_json(Path& path, const uint8_t* p, const uint8_t* end);
  bool holds_objects(uint32_t array) const;
  void seal(Table& table);

  NodeView nodes_;
  uint8_t suspect_ = '\\';  // with the backslash, the byte that makes a string worth a closer look
  std::vector<Member> members_;
  uint64_t objects_ = 0;
  Buffer<uint8_t> minified_;
};

}  // namespace jsonlane::tables
