// The part of the Arranger that turns flat keys into branches. Branches with the same key are one; values are only
// put in their place, and `settle` then finds what collides, as it does for any renamed keys.
#include "core/reshape/arranger.h"

namespace jsonlane::reshape {
namespace {

size_t common_prefix(std::string_view one, std::string_view other) {
  const size_t size = std::min(one.size(), other.size());
  size_t at = 0;
  for (; at + 8 <= size; at += 8) {
    const uint64_t difference = load_as<uint64_t>(one.data() + at) ^ load_as<uint64_t>(other.data() + at);
    if (difference != 0) return at + lowest_bit(difference) / 8;
  }
  while (at < size && one[at] == other[at]) ++at;
  return at;
}

}  // namespace

bool Arranger::nest(Id object) {
  first_branch_ = static_cast<Id>(tree_.count());
  branches_.reset(std::min<size_t>(tree_[object].size, 1024));
  parents_.clear();
  steps_.clear();
  previous_ = {};
  for (Id id = Tree::take_children(tree_[object]), next = kNoNode; id != kNoNode; id = next) {
    next = tree_[id].next;
    if (!place(id, object)) return false;
  }
  // A branch is made after its parent, so this goes from the leaves up.
  for (size_t i = parents_.size(); i-- > 0;) {
    if (!finish_branch(first_branch_ + static_cast<Id>(i))) return false;
  }
  // Only the root can stand for an array. Any other object was written as one.
  if (object != kRoot) tree_[object].marks |= kHasName;
  return finish_branch(object);
}

bool Arranger::place(Id member, Id object) {
  const Node flat = tree_[member];
  // Neighbours share most of their path, which need not be looked up again.
  const size_t shared = common_prefix(tree_.key(flat), tree_.key(previous_));
  while (!steps_.empty() && steps_.back().end > shared) steps_.pop_back();
  previous_ = flat;
  ++members_;
  for (size_t from = steps_.empty() ? 0 : steps_.back().end;; from = steps_.back().end) {
    const Id parent = steps_.empty() ? object : steps_.back().branch;
    bool has_backslash = false;
    const size_t to = keys_.find_end(tree_.key(flat), from, has_backslash);
    Node named = flat;
    if (!name_segment(named, from, to, has_backslash, parent)) return false;
    if (to == flat.key_size) {
      tree_[member] = named;
      tree_.append(tree_[parent], member);
      rank(member);
      return true;
    }
    if (open_.size() + steps_.size() + 2 > max_depth_) return refusal_.raise(Objection::kDepth, flat.at);
    steps_.push_back({enter_branch(named, parent), to + plan_.separator.size()});
  }
}

// Narrows a node's flat key to one segment.
JSONLANE_INLINE bool Arranger::name_segment(Node& node, size_t from, size_t to, bool has_backslash, Id parent) {
  node.key += static_cast<uint32_t>(from);
  node.key_size = static_cast<uint32_t>(to - from);
  if (has_backslash) {
    keys_.read(tree_.key(node), segment_);
    tree_.set_key(node, segment_);
  } else if (looks_like_index(tree_.key(node))) {
    return true;
  }
  tree_[parent].marks |= kHasName;
  return !plan_.changes_keys() || rewriter_.rewrite_key(node);
}

Id Arranger::enter_branch(const Node& named, Id parent) {
  const std::string_view key = tree_.key(named);
  const auto fresh = static_cast<Id>(tree_.count());
  const Id branch = branches_.find_or_add(key, parent, fresh, [&](Id known) {
    return parents_[known - first_branch_] == parent && tree_.key(tree_[known]) == key;
  });
  if (branch == fresh) {
    const auto marks = static_cast<uint8_t>((named.marks & kOwnKey) | kBranch);
    tree_.add({named.key, named.key_size, 0, 0, kNoNode, kNoNode, named.at, Kind::kObject, marks});
    tree_.append(tree_[parent], branch);
    parents_.push_back(parent);
  }
  rank(branch);
  return branch;
}

void Arranger::rank(Id id) {
  if (plan_.collisions != Collisions::kLast) return;
  if (ranks_.size() <= id) ranks_.resize(2 * tree_.count());
  ranks_[id] = members_;
}

bool Arranger::finish_branch(Id id) {
  Node& node = tree_[id];
  if (node.has(kHasName)) return settle(id, true);
  node.kind = Kind::kArray;
  Id child = node.value;
  for (uint64_t index = 0; child != kNoNode && index_of(tree_.key(tree_[child])) == index; ++index) {
    child = tree_[child].next;
  }
  return child == kNoNode ? settle(id, false) : fill_gaps(id) && settle(id, true);
}

// Puts the items in order, with one node for each run of missing ones.
bool Arranger::fill_gaps(Id array) {
  tree_.sort_indexes(tree_[array]);
  const Node top = tree_[tree_[array].last];
  const uint64_t top_index = index_of(tree_.key(top));
  uint64_t expected = 0;
  for (Id id = Tree::take_children(tree_[array]), next = kNoNode; id != kNoNode; id = next) {
    next = tree_[id].next;
    const uint64_t index = index_of(tree_.key(tree_[id]));
    if (index > expected) {
      if (top_index > plan_.max_array_index) return refusal_.raise(Objection::kFarIndex, top.at);
      gaps_ += index - expected;
      if (gaps_ > plan_.max_array_index) return refusal_.raise(Objection::kManyGaps, tree_[id].at);
      const auto size = static_cast<uint32_t>(index - expected);
      const uint8_t marks = plan_.has(kRemoveNulls) ? kRemoved : 0;
      const Id gap = tree_.add({0, 0, 0, size, kNoNode, kNoNode, tree_[id].at, Kind::kGap, marks});
      tree_.append(tree_[array], gap);
    }
    tree_.append(tree_[array], id);
    expected = index + 1;
  }
  return true;
}

}  // namespace jsonlane::reshape
