#include "core/reshape/tree.h"

#include "core/sinks/portable.h"

namespace jsonlane::reshape {

class TreeSink {
 public:
  JSONLANE_INLINE TreeSink(const Scanner& scanner, Tree& tree)
      : tree_(tree),
        text_(scanner.text),
        nodes_(tree.nodes_.reserve(tree.count_ + scanner.tokens.count + 2)),
        count_(static_cast<Id>(tree.count_)),
        state_(tree.reading_) {}

  JSONLANE_INLINE void pause() {
    tree_.count_ = count_;
    tree_.reading_ = state_;
  }

  JSONLANE_INLINE void open_object(const uint8_t* at) { open(Kind::kObject, at); }
  JSONLANE_INLINE void open_array(const uint8_t* at) { open(Kind::kArray, at); }

  JSONLANE_INLINE void close_object(const uint8_t* at) {
    if (nodes_[state_.open].size > 1 && !state_.as_written) tree_.resolve_duplicates(state_.open);
    close_array(at);
  }

  JSONLANE_INLINE void close_array(const uint8_t* /*at*/) {
    Node& node = nodes_[state_.open];
    state_.open = node.next;
    node.next = kNoNode;
  }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* end) {
    Node& node = nodes_[count_];
    node.key = offset(begin);
    node.key_size = static_cast<uint32_t>(end - begin);
    node.at = node.key - 1;
    node.marks = 0;
    state_.has_key = true;
    if (JSONLANE_LIKELY(state_.backslash >= end)) return;
    const void* const found = std::memchr(begin, '\\', distance(begin, tree_.text_end_));
    state_.backslash = found == nullptr ? tree_.text_end_ : static_cast<const uint8_t*>(found);
    if (state_.backslash < end) tree_.decode_key(node);
  }

  JSONLANE_INLINE void string(const uint8_t* begin, const uint8_t* end) { scalar(Kind::kString, begin - 1, end + 1); }
  JSONLANE_INLINE void number(const Number& number) { scalar(Kind::kOtherScalar, number.begin, number.end); }

  JSONLANE_INLINE void literal(Literal literal, const uint8_t* at) {
    scalar(literal == Literal::kNull ? Kind::kNull : Kind::kOtherScalar, at, at + spelling(literal).size());
  }

 private:
  JSONLANE_INLINE uint32_t offset(const uint8_t* p) const { return static_cast<uint32_t>(p - text_); }

  JSONLANE_INLINE Node& add(Kind kind, const uint8_t* at) {
    const Id id = count_++;
    Node& node = nodes_[id];
    if (!state_.has_key) {
      node.key = node.key_size = 0;
      node.at = offset(at);
      node.marks = 0;
    }
    state_.has_key = false;
    node.kind = kind;
    node.next = node.last = kNoNode;
    if (JSONLANE_UNLIKELY(id == kRoot)) return node;
    Node& parent = nodes_[state_.open];
    (parent.size++ == 0 ? parent.value : nodes_[parent.last].next) = id;
    parent.last = id;
    return node;
  }

  JSONLANE_INLINE void scalar(Kind kind, const uint8_t* begin, const uint8_t* end) {
    Node& node = add(kind, begin);
    node.value = offset(begin);
    node.size = static_cast<uint32_t>(end - begin);
  }

  JSONLANE_INLINE void open(Kind kind, const uint8_t* at) {
    Node& node = add(kind, at);
    node.value = node.size = 0;
    node.next = state_.open;
    state_.open = count_ - 1;
  }

  Tree& tree_;
  const uint8_t* const text_;
  Node* const nodes_;
  Id count_;
  Tree::Reading state_;
};

bool Tree::read(Scanner& scanner, bool as_written) {
  text_ = scanner.text;
  text_end_ = text_ + scanner.size;
  count_ = store_.size = 0;
  store_.room(0);
  reading_ = {kRoot, false, as_written, text_};
  while (scanner.running()) portable::read_window<TreeSink>(scanner, *this);
  return scanner.status == Status::kDone;
}

Id Tree::add(Node node) {
  if (count_ >= UINT32_MAX - 1) throw std::bad_alloc();
  nodes_.reserve(count_ + 1)[count_] = node;
  return static_cast<Id>(count_++);
}

uint32_t Tree::stored_since(size_t offset) const {
  if (store_.size > UINT32_MAX) throw std::bad_alloc();
  return static_cast<uint32_t>(store_.size - offset);
}

void Tree::set_key(Node& node, std::string_view key) {
  node.key = static_cast<uint32_t>(store_.size);
  store_.put(key);
  node.key_size = stored_since(node.key);
  node.marks |= kOwnKey;
}

void Tree::set_text(Node& node, Kind kind, std::string_view text) {
  node.value = static_cast<uint32_t>(store_.size);
  if (kind == Kind::kString) {
    store_.put_quoted(text);
  } else {
    store_.put(text);
  }
  node.size = stored_since(node.value);
  node.kind = kind;
  node.marks |= kOwnText;
}

// Flat keys are full of `\\`, so the escapes of one letter have a path that does not go through UTF-16.
void Tree::decode_key(Node& node) {
  const uint8_t* const begin = text_ + node.key;
  const uint8_t* const end = begin + node.key_size;
  uint8_t* out = store_.room(node.key_size);
  for (const uint8_t* p = begin; p < end;) {
    const uint8_t c = *p++;
    if (c != '\\' || p == end) {
      *out++ = c;
    } else if (*p == 'u') {
      return set_key(node, unescape(begin, end, scratch_));
    } else {
      *out++ = kEscapeValues[*p++];
    }
  }
  node.key = static_cast<uint32_t>(store_.size);
  store_.end_at(out);
  node.key_size = stored_since(node.key);
  node.marks |= kOwnKey;
}

void Tree::move_value(Node& to, const Node& from) {
  to.value = from.value;
  to.size = from.size;
  to.last = from.last;
  to.kind = from.kind;
  to.marks = static_cast<uint8_t>((to.marks & kOwnKey) | (from.marks & ~kOwnKey));
}

Id Tree::first_with_key(Id id) {
  const std::string_view name = key((*this)[id]);
  return table_.find_or_add(name, 0, id, [&](Id other) { return key((*this)[other]) == name; });
}

bool Tree::has_equal_keys(const Node& parent) {
  // A small object is sifted by one bit for each key. Only a key whose bit is taken is compared with those before.
  constexpr size_t kSmall = 64;
  if (parent.size > kSmall) {
    table_.reset(parent.size);
    for (Id id = parent.value; id != kNoNode; id = (*this)[id].next) {
      if (first_with_key(id) != id) return true;
    }
    return false;
  }
  uint64_t taken[16] = {};
  for (Id id = parent.value; id != kNoNode; id = (*this)[id].next) {
    const Node& node = (*this)[id];
    const std::string_view name = key(node);
    const uint8_t* const limit = node.has(kOwnKey) ? store_.data() + store_.size : text_end_;
    const uint64_t bit = Sample(begin_of(name), name.size(), limit).hash >> 54;
    if (JSONLANE_UNLIKELY(taken[bit / 64] >> bit % 64 & 1)) {
      for (Id other = parent.value; other != id; other = (*this)[other].next) {
        if (key((*this)[other]) == name) return true;
      }
    }
    taken[bit / 64] |= uint64_t{1} << bit % 64;
  }
  return false;
}

void Tree::resolve_duplicates(Id object) {
  if (JSONLANE_UNLIKELY(has_equal_keys((*this)[object]))) {
    merge_equal_keys(object, [this](Id first, Id later) {
      move_value((*this)[first], (*this)[later]);
      (*this)[first].at = (*this)[later].at;
      return true;
    });
  }
  sort_indexes((*this)[object]);
}

void Tree::sort_indexes(Node& parent) {
  uint64_t previous = 0;
  Id id = parent.value;
  for (; id != kNoNode; id = (*this)[id].next) {
    const std::string_view name = key((*this)[id]);
    const uint64_t index = name.empty() || !is_digit(*begin_of(name)) ? kNoIndex : index_of(name);
    if (index < previous) break;
    previous = index;
  }
  if (id == kNoNode) return;
  sorted_.clear();
  for (id = take_children(parent); id != kNoNode; id = (*this)[id].next) {
    sorted_.emplace_back(index_of(key((*this)[id])) << 32 | sorted_.size(), id);
  }
  std::sort(sorted_.begin(), sorted_.end());
  for (const auto& entry : sorted_) append(parent, entry.second);
}

void Tree::write_path(uint32_t at, Output& out) const {
  out.put('[');
  for (Id id = kRoot; (*this)[id].at < at && !(*this)[id].is_leaf();) {
    const Node& parent = (*this)[id];
    if (id != kRoot) out.put(',');
    size_t index = 0;
    for (id = parent.value; id != parent.last && (*this)[(*this)[id].next].at <= at; id = (*this)[id].next) ++index;
    out.put_quoted(parent.kind == Kind::kObject ? std::string(key((*this)[id])) : std::to_string(index));
  }
  out.put(']');
}

}  // namespace jsonlane::reshape
