// Every place at which the records so far have had a value, and the tables and columns that those make.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <unordered_map>

#include "core/hash.h"
#include "core/tables/ids.h"

namespace jsonlane::tables {

// The limit that an input has passed. src/native/shredder.ts mirrors it, and the figures.
enum class Excess : uint8_t { kNone, kColumns, kTables, kPaths };

inline constexpr uint32_t kMostColumns = 10'000;  // of one table
inline constexpr size_t kMostTables = 10'000;
inline constexpr size_t kMostPaths = 250'000;
inline constexpr size_t kMostNameBytes = size_t{32} << 20;  // of all paths, each spelt out in full

struct Table;

// A key of an object, or else the rows of a table: the records, or the items of an array.
struct Path {
  // What finding it by its key looks at.
  const Path* parent = nullptr;
  uint64_t head = 0;
  uint64_t tail = 0;
  std::string key;  // WTF-8

  // The last object that had it, and its place among the members being read.
  uint64_t object = 0;
  size_t member = 0;

  Table* table = nullptr;
  Table* items = nullptr;
  uint32_t depth = 0;

  // Its column, once it has one.
  uint32_t column = 0;
  uint32_t kinds = 0;  // a bit for each CellKind
  uint64_t values = 0;
  size_t longest = 0;
  size_t longest_escaped = 0;  // of the strings that have escapes, as JSON
  uint64_t broken_values = 0;

  size_t number = 0;
  size_t name_bytes = 0;
};

struct Table {
  size_t number = 0;
  Path* root = nullptr;
  std::string pointer;  // from a row of its parent to the array
  uint32_t columns = kFirstDataColumn;
  uint64_t rows = 0;
  Id id{};  // of the row being written
  std::unique_ptr<CellTape> cells = std::make_unique<CellTape>();
};

// What is added stays where it is. Past a limit, a function sets `excess` and `culprit`, and gives null or false.
class Outline {
 public:
  Outline();

  // [key, end) is the text between a key's quotes. Bytes up to `limit` may be read.
  JSONLANE_INLINE Path* member(Path& object, const uint8_t* key, const uint8_t* end, const uint8_t* limit) {
    const size_t size = distance(key, end);
    const Sample sample(key, size, limit);
    Path** const pair = &recent_[(sample.hash + object.number * 0x9E37) % (kRecent / 2) * 2];
    for (Path* const path : {pair[0], pair[1]}) {
      const bool is_alike =
          path->parent == &object && path->head == sample.head && path->tail == sample.tail && path->key.size() == size;
      if (JSONLANE_LIKELY(is_alike && (size <= 16 || std::memcmp(path->key.data(), key, size) == 0))) return path;
    }
    return look_up(object, view_of(key, end), sample, pair);
  }

  bool add_column(Path& path);
  bool add_table(Path& array);

  std::deque<Path> paths;
  std::deque<Table> tables;
  Excess excess = Excess::kNone;
  const Path* culprit = nullptr;

 private:
  static constexpr size_t kRecent = 16384;

  using Name = std::pair<const Path*, std::string_view>;
  struct NameHash {
    size_t operator()(const Name& name) const;
  };

  Path* look_up(Path& object, std::string_view written, const Sample& sample, Path** pair);
  Path* add_path(const Path& parent, std::string_view key);
  bool exceed(Excess limit, const Path& at);

  std::unordered_map<Name, Path*, NameHash> members_;
  std::vector<Path*> recent_;  // a cache of those whose keys were written with no escape
  size_t name_bytes_ = 0;
  Buffer<uint8_t> unescaped_;
};

}  // namespace jsonlane::tables
