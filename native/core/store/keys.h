// Finds a record's keys on the node tape, and hashes them.
//
// Values that a filter's `==` finds equal have the same hash. Index files hold these hashes, so a change to them, or
// to hash_bytes, needs a new RUN_VERSION in src/store/run.ts.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/node_view.h"
#include "core/stream/selector.h"

namespace jsonlane::store {

class KeyHasher {
 public:
  KeyHasher(NodeView view, std::vector<PathStep> path, uint64_t seed)
      : view_(view), path_(std::move(path)), seed_(seed) {}

  // Adds the hash of each value that the path leads to from `node`. A wildcard also takes a member that a later one
  // with its name hides, which only costs a look-up a record to turn away.
  void add_keys(uint32_t node, std::vector<uint32_t>& hashes);

 private:
  // Each gives 0, which is never a child, if there is none.
  uint32_t member(uint32_t object, std::string_view name);
  uint32_t item(uint32_t array, uint64_t index) const;

  std::string_view string_at(uint32_t node);
  uint64_t hash_value(uint32_t node, int depth);
  uint64_t hash_number(const uint8_t* text);
  uint64_t hash_array(uint32_t array, int depth);
  uint64_t hash_object(uint32_t object, int depth);
  uint64_t hash_tagged(std::string_view bytes, uint8_t tag) const;

  NodeView view_;
  std::vector<PathStep> path_;
  uint64_t seed_;
  std::vector<std::pair<uint32_t, size_t>> pending_;  // nodes, each with the number of steps that led to it
  std::string scratch_;
};

}  // namespace jsonlane::store
