// Writes a tree as one object of flat keys.
#pragma once

#include "core/reshape/flat_keys.h"

namespace jsonlane::reshape {

// Each flat key repeats its whole path, so a small document can have a huge flat form. That may take this many bytes,
// or this many times the document's. src/reshape/refusals.ts and docs/reshape.md state both.
inline constexpr uint64_t kFlatAllowance = uint64_t{64} << 20;
inline constexpr uint64_t kMostGrowth = 256;

class Flattener {
 public:
  Flattener(const Plan& plan, const FlatKeys& keys, const Tree& tree, Refusal& refusal)
      : plan_(plan), keys_(keys), tree_(tree), refusal_(refusal) {}

  // The root is not a leaf. False if it refuses.
  bool write(Output& out, bool has_equal_keys);

 private:
  struct Level {
    Id next;
    uint32_t index;
    size_t path_size;
    bool is_array;
  };

  // A member of the output. It ends where the next starts.
  struct Entry {
    size_t start;
    size_t value;
    uint32_t at;
    uint32_t next_equal;  // 0 if there is none
    uint32_t last_equal;
  };

  void write_segment(const Node& node, const Level& level, Output& out);
  void write_leaf(const Node& node, const Level& level, Output& out);
  uint32_t write_indexes(Level root, Output& out);
  bool fits();
  bool resolve_collisions(Output& out, size_t start);

  const Plan& plan_;
  const FlatKeys& keys_;
  const Tree& tree_;
  Refusal& refusal_;
  Output path_;  // the opening quote, and each segment with its separator
  Output separator_;
  std::vector<Level> levels_;
  bool keeps_entries_ = false;
  bool may_collide_ = false;
  std::vector<Entry> entries_;
  KeyTable table_;
};

}  // namespace jsonlane::reshape
