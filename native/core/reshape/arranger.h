// Applies a plan to a tree, from the leaves up: everything but the joining of flat keys.
#pragma once

#include "core/reshape/flat_keys.h"
#include "core/reshape/rewriter.h"

namespace jsonlane::reshape {

class Arranger {
 public:
  Arranger(const Plan& plan, const FlatKeys& keys, Tree& tree, Rewriter& rewriter, Refusal& refusal)
      : plan_(plan), keys_(keys), tree_(tree), rewriter_(rewriter), refusal_(refusal) {}

  // False if it refuses. To flatten, members with equal keys are left side by side: their flat keys may yet differ.
  bool run(size_t max_depth);

  bool has_left_equal_keys() const { return has_left_equal_keys_; }

 private:
  // A branch on the way to the last flat key's value.
  struct Step {
    Id branch;
    size_t end;  // of its segment and the separator after it
  };

  // arranger.cpp
  bool finish_scalar(Node& node);
  bool finish_container(Id id);
  bool settle(Id id, bool may_have_equal_keys);
  void drop_removed(Node& parent);
  bool collide(Id first, Id later);

  // nesting.cpp
  bool nest(Id object);
  bool place(Id member, Id object);
  bool name_segment(Node& node, size_t from, size_t to, bool has_backslash, Id parent);
  Id enter_branch(const Node& named, Id parent);
  bool finish_branch(Id id);
  bool fill_gaps(Id array);
  void rank(Id id);

  const Plan& plan_;
  const FlatKeys& keys_;
  Tree& tree_;
  Rewriter& rewriter_;
  Refusal& refusal_;
  std::vector<Id> open_;
  bool has_left_equal_keys_ = false;

  size_t max_depth_ = 0;
  uint64_t gaps_ = 0;
  KeyTable branches_;
  Id first_branch_ = 0;
  std::vector<Id> parents_;  // of each branch
  std::vector<Step> steps_;
  Node previous_{};  // the last member, with its flat key
  std::string segment_;
  std::vector<uint32_t> ranks_;  // for Collisions::kLast: by node, the last member that reached it
  uint32_t members_ = 0;
};

}  // namespace jsonlane::reshape
