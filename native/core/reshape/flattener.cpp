#include "core/reshape/flattener.h"

#include <charconv>

namespace jsonlane::reshape {
namespace {

constexpr size_t kLongestIndex = 10;

}  // namespace

JSONLANE_INLINE void Flattener::write_segment(const Node& node, const Level& level, Output& out) {
  if (level.is_array) {
    auto* const first = reinterpret_cast<char*>(out.room(kLongestIndex));
    out.end_at(reinterpret_cast<uint8_t*>(std::to_chars(first, first + kLongestIndex, level.index).ptr));
  } else {
    may_collide_ |= keys_.write(tree_.key(node), out);
  }
}

JSONLANE_INLINE void Flattener::write_leaf(const Node& node, const Level& level, Output& out) {
  const size_t start = out.size;
  uint8_t* to = out.room(level.path_size);
  for (size_t at = 0; at < level.path_size; at += kSlack) std::memcpy(to + at, path_.data() + at, kSlack);
  out.size += level.path_size;
  write_segment(node, level, out);
  if (keeps_entries_) entries_.push_back({start, out.size + 2, node.at, 0, 0});
  to = out.room(size_t{node.size} + 5);
  *to++ = '"';
  *to++ = ':';
  to = tree_.copy_leaf(to, node);
  *to++ = ',';
  out.end_at(to);
}

// JS lists an object's indexes before its other keys, and only the root's own leaves can have such flat keys. Writes
// those, and returns among how many of the root's first children they are.
uint32_t Flattener::write_indexes(Level root, Output& out) {
  if (!root.is_array && plan_.has(kEscapeKeys)) return 0;
  for (; root.next != kNoNode; root.next = tree_[root.next].next, ++root.index) {
    const Node& node = tree_[root.next];
    if (!root.is_array && index_of(tree_.key(node)) == kNoIndex) break;
    if (node.is_leaf()) write_leaf(node, root, out);
  }
  return root.index;
}

bool Flattener::write(Output& out, bool has_equal_keys) {
  const size_t start = out.size;
  keeps_entries_ = has_equal_keys || !plan_.has(kEscapeKeys);
  may_collide_ = has_equal_keys || plan_.separator.find_first_of("0123456789") != std::string::npos;
  entries_.clear();
  levels_.clear();
  separator_.size = path_.size = 0;
  separator_.put_escaped(plan_.separator);
  path_.put('"');
  out.put('{');

  const Level root = {tree_[kRoot].value, 0, path_.size, tree_[kRoot].kind == Kind::kArray};
  const uint32_t indexes = write_indexes(root, out);

  // Few documents get this far, so only they are measured.
  uint64_t unmeasured = start + (uint64_t{1} << 20) + 8 * uint64_t{tree_.text_size()};
  for (Level level = root;; ++level.index) {
    if (level.next == kNoNode) {
      if (levels_.empty()) break;
      level = levels_.back();
      levels_.pop_back();
      continue;
    }
    const Node& node = tree_[level.next];
    level.next = node.next;
    if (node.is_leaf()) {
      if (level.index >= indexes || !levels_.empty()) write_leaf(node, level, out);
      if (JSONLANE_UNLIKELY(out.size > unmeasured)) {
        if (!fits()) return refusal_.raise(Objection::kGrowth, node.at);
        unmeasured = UINT64_MAX;
      }
    } else {
      path_.size = level.path_size;
      write_segment(node, level, path_);
      const uint8_t* const separator = separator_.data();
      path_.end_at(copy(path_.room(separator_.size), separator, separator_.size, separator + kSlack));
      path_.room(0);
      levels_.push_back(level);
      level = {node.value, UINT32_MAX, path_.size, node.kind == Kind::kArray};  // the loop makes that 0
    }
  }
  if (may_collide_ && !resolve_collisions(out, start)) return false;
  out.data()[out.size - 1] = '}';
  return true;
}

// Adds up the flat keys without writing them.
bool Flattener::fits() {
  const uint64_t most = std::min<uint64_t>(std::max(kFlatAllowance, kMostGrowth * tree_.text_size()), UINT32_MAX);
  std::vector<Level> levels = {{tree_[kRoot].value, 0, 0, tree_[kRoot].kind == Kind::kArray}};
  Output segment;
  for (uint64_t total = 0; !levels.empty();) {
    Level& level = levels.back();
    if (level.next == kNoNode) {
      levels.pop_back();
      continue;
    }
    const Node& node = tree_[level.next];
    segment.size = 0;
    write_segment(node, level, segment);
    const size_t size = level.path_size + segment.size;
    level.next = node.next;
    ++level.index;
    if (node.is_leaf()) {
      total += size;
      if (total > most) return false;
    } else {
      levels.push_back({node.value, 0, size + separator_.size, node.kind == Kind::kArray});
    }
  }
  return true;
}

// Keys are written in one spelling, so equal keys have equal bytes. The output ends with a comma, before and after.
bool Flattener::resolve_collisions(Output& out, size_t start) {
  const auto count = static_cast<uint32_t>(entries_.size());
  const auto key_of = [&](uint32_t i) {
    return view_of(out.data() + entries_[i].start, entries_[i].value - 1 - entries_[i].start);
  };
  bool has_collision = false;
  table_.reset(count);
  for (uint32_t i = 0; i < count; ++i) {
    const std::string_view key = key_of(i);
    const uint32_t first = table_.find_or_add(key, 0, i, [&](uint32_t other) { return key_of(other) == key; });
    if (first != i) {
      if (plan_.collisions == Collisions::kError) {
        refusal_.key = key;
        return refusal_.raise(Objection::kCollision, entries_[i].at, entries_[first].at);
      }
      entries_[entries_[first].last_equal].next_equal = i;
      has_collision = true;
    }
    entries_[first].last_equal = i;
  }
  if (!has_collision) return true;

  const auto value_of = [&](uint32_t i) {
    const size_t end = i + 1 < count ? entries_[i + 1].start : out.size;
    return view_of(out.data() + entries_[i].value, end - entries_[i].value);
  };
  Output merged;
  for (uint32_t i = 0; i < count; ++i) {
    const Entry& entry = entries_[i];
    if (entry.last_equal < i) continue;
    merged.put(key_of(i));
    merged.put(':');
    if (entry.last_equal == i || plan_.collisions == Collisions::kLast) {
      merged.put(value_of(entry.last_equal));
      continue;
    }
    merged.put('[');
    merged.put(value_of(i));
    for (uint32_t equal = entry.next_equal; equal != 0; equal = entries_[equal].next_equal) merged.put(value_of(equal));
    --merged.size;
    merged.put("],");
  }
  out.size = start + 1;
  out.put(merged.from(0));
  return true;
}

}  // namespace jsonlane::reshape
