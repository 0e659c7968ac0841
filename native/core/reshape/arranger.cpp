#include "core/reshape/arranger.h"

namespace jsonlane::reshape {

bool Arranger::run(size_t max_depth) {
  has_left_equal_keys_ = false;
  if (plan_.mode != Mode::kUnflatten && !plan_.changes_keys() && !plan_.changes_values() && !plan_.has(kAnyRemoval)) {
    return true;
  }
  max_depth_ = max_depth;
  gaps_ = members_ = 0;
  open_.clear();
  for (Id id = kRoot;; id = tree_[id].next) {
    for (; !tree_[id].is_leaf(); id = tree_[id].value) open_.push_back(id);
    if (!(tree_[id].is_container() ? finish_container(id) : finish_scalar(tree_[id]))) return false;
    while (tree_[id].next == kNoNode) {
      if (open_.empty()) return true;
      id = open_.back();
      open_.pop_back();
      if (!finish_container(id)) return false;
    }
  }
}

bool Arranger::finish_scalar(Node& node) {
  if (node.kind == Kind::kString && plan_.changes_values() && !rewriter_.rewrite_string(node)) return false;
  if (node.kind == Kind::kNull ? plan_.has(kRemoveNulls)
                               : plan_.has(kRemoveEmptyStrings) && node.kind == Kind::kString && node.size == 2) {
    node.marks |= kRemoved;
  }
  return true;
}

bool Arranger::finish_container(Id id) {
  const Node& node = tree_[id];
  if (node.kind == Kind::kArray || node.size == 0) return settle(id, false);
  if (plan_.mode == Mode::kUnflatten) return nest(id);
  if (!plan_.changes_keys()) return settle(id, false);
  for (Id child = node.value; child != kNoNode; child = tree_[child].next) {
    if (!tree_[child].has(kRemoved) && !rewriter_.rewrite_key(tree_[child])) return false;
  }
  return settle(id, true);
}

// Removal and collisions, for a container whose children are finished.
bool Arranger::settle(Id id, bool may_have_equal_keys) {
  if (plan_.has(kAnyRemoval)) drop_removed(tree_[id]);
  if (may_have_equal_keys && tree_[id].size > 1) {
    if (tree_.has_equal_keys(tree_[id])) {
      has_left_equal_keys_ = plan_.mode == Mode::kFlatten;
      const auto merge = [this](Id first, Id later) { return collide(first, later); };
      if (!has_left_equal_keys_ && !tree_.merge_equal_keys(id, merge)) return false;
    }
    if (tree_[id].kind == Kind::kObject) tree_.sort_indexes(tree_[id]);
  }
  Node& node = tree_[id];
  if (node.size == 0 && plan_.has(node.kind == Kind::kObject ? kRemoveEmptyObjects : kRemoveEmptyArrays)) {
    node.marks |= kRemoved;
  }
  return true;
}

void Arranger::drop_removed(Node& parent) {
  bool is_left_over = parent.has(kBranch);
  for (Id id = Tree::take_children(parent), next = kNoNode; id != kNoNode; id = next) {
    const Node& child = tree_[id];
    next = child.next;
    if (child.has(kRemoved)) continue;
    is_left_over = is_left_over && (child.has(kLeftOver) || child.kind == Kind::kGap);
    tree_.append(parent, id);
  }
  if (is_left_over) parent.marks |= kLeftOver;
}

bool Arranger::collide(Id first, Id later) {
  if (tree_[later].has(kLeftOver)) return true;
  if (tree_[first].has(kLeftOver)) {
    Tree::move_value(tree_[first], tree_[later]);
    tree_[first].at = tree_[later].at;
  } else if (plan_.collisions == Collisions::kLast) {
    // A branch stands where its first key did, but later keys may have added to it.
    if (tree_[first].has(kBranch) && ranks_[first] > ranks_[later]) return true;
    if (tree_[later].has(kBranch)) ranks_[first] = ranks_[later];
    Tree::move_value(tree_[first], tree_[later]);
  } else if (plan_.collisions == Collisions::kCollect) {
    if (!tree_[first].has(kCollected)) {
      const Id item = tree_.add(tree_[first]);
      Node array{};
      array.kind = Kind::kArray;
      array.marks = kCollected;
      Tree::move_value(tree_[first], array);
      tree_.append(tree_[first], item);
    }
    tree_.append(tree_[first], later);
  } else {
    Output key;
    key.put_quoted(tree_.key(tree_[first]));
    refusal_.key = key.from(0);
    const Node& one = tree_[first];
    const Node& other = tree_[later];
    if (one.has(kBranch)) return refusal_.raise(Objection::kValueAndParent, other.at, one.at);
    if (other.has(kBranch)) return refusal_.raise(Objection::kValueAndParent, one.at, other.at);
    return refusal_.raise(Objection::kCollision, other.at, one.at);
  }
  return true;
}

}  // namespace jsonlane::reshape
