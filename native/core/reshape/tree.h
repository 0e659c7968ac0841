// One document as linked nodes that can be renamed, dropped and moved. Scalars stay text, as they were written.
#pragma once

#include "core/characters.h"
#include "core/reshape/key_table.h"
#include "core/reshape/output.h"
#include "core/scanner.h"

namespace jsonlane::reshape {

// A node's number. The root is nobody's child or sibling, so its number also ends a list.
using Id = uint32_t;
inline constexpr Id kRoot = 0;
inline constexpr Id kNoNode = 0;

enum class Kind : uint8_t { kObject, kArray, kString, kNull, kOtherScalar, kGap };

enum Mark : uint8_t {
  kOwnKey = 1,     // the key is in the tree's store, and may hold characters that JSON escapes
  kOwnText = 2,    // the text is in the store
  kRemoved = 4,    // its parent is yet to drop it
  kCollected = 8,  // an array of the values whose keys collided
  kBranch = 16,    // a container that flat keys imply
  kHasName = 32,   // a branch with a child that is not an index
  kLeftOver = 64,  // a branch that only removed values implied
};

struct Node {
  bool is_container() const { return kind <= Kind::kArray; }
  bool is_leaf() const { return !is_container() || size == 0; }
  bool has(uint8_t any) const { return (marks & any) != 0; }

  uint32_t key;  // where the key's characters are: WTF-8, with no escapes
  uint32_t key_size;
  uint32_t value;  // where a scalar's JSON is, or a container's first child
  uint32_t size;   // of that JSON; or how many children, or how many nulls fill a gap
  Id last;         // child
  Id next;
  uint32_t at;  // where the member or item starts in the document
  Kind kind;
  uint8_t marks;
};

// Digits with no leading zero, however many.
inline bool looks_like_index(std::string_view key) {
  if (key.empty() || (key[0] == '0' && key.size() > 1)) return false;
  return std::all_of(begin_of(key), end_of(key), [](uint8_t c) { return is_digit(c); });
}

// JS lists the keys up to this first, in ascending order.
inline constexpr uint64_t kLastJsIndex = 0xFFFFFFFE;
inline constexpr uint64_t kNoIndex = kLastJsIndex + 1;

// The number that a key spells if it is at most kLastJsIndex, or else kNoIndex.
inline uint64_t index_of(std::string_view key) {
  if (key.size() > 10 || !looks_like_index(key)) return kNoIndex;
  uint64_t index = 0;
  for (const char c : key) index = 10 * index + static_cast<uint8_t>(c - '0');
  return std::min(index, kNoIndex);
}

// References to nodes last until the next `add`, and views of the store until the next `set_key` or `set_text`.
class Tree {
 public:
  // Reads the document that a started scanner has, all of its text. Objects get the members that `parse` would give
  // them, in its order, unless they are wanted `as_written`. False for a fault.
  bool read(Scanner& scanner, bool as_written = false);

  JSONLANE_INLINE Node& operator[](Id id) const { return nodes_.data()[id]; }
  size_t count() const { return count_; }
  size_t text_size() const { return distance(text_, text_end_); }

  JSONLANE_INLINE std::string_view key(const Node& node) const {
    return view_of((node.has(kOwnKey) ? store_.data() : text_) + node.key, node.key_size);
  }

  JSONLANE_INLINE std::string_view text(const Node& node) const {
    return view_of((node.has(kOwnText) ? store_.data() : text_) + node.value, node.size);
  }

  // For a key that is not the tree's own. `out` has room, here and below.
  JSONLANE_INLINE uint8_t* copy_key(uint8_t* out, const Node& node) const {
    return copy(out, text_ + node.key, node.key_size, text_end_);
  }

  // Writes `size` bytes, or two for an empty container.
  JSONLANE_INLINE uint8_t* copy_leaf(uint8_t* out, const Node& node) const {
    if (JSONLANE_UNLIKELY(node.is_container())) return std::copy_n(node.kind == Kind::kObject ? "{}" : "[]", 2, out);
    if (JSONLANE_UNLIKELY(node.has(kOwnText))) return std::copy_n(store_.data() + node.value, node.size, out);
    return copy(out, text_ + node.value, node.size, text_end_);
  }

  Id add(Node node);

  JSONLANE_INLINE void append(Node& parent, Id child) const {
    (parent.size++ == 0 ? parent.value : (*this)[parent.last].next) = child;
    parent.last = child;
    (*this)[child].next = kNoNode;
  }

  // Leaves a container empty, and returns its first child. Read a child's `next` before appending it anywhere.
  static Id take_children(Node& parent) {
    const Id first = parent.value;
    parent.value = parent.size = parent.last = 0;
    return first;
  }

  // The arguments are not in the store. A string's text is its characters, and any other's is its JSON.
  void set_key(Node& node, std::string_view key);
  void set_text(Node& node, Kind kind, std::string_view text);

  // Gives `to` the value of `from`, and leaves its key and its place.
  static void move_value(Node& to, const Node& from);

  bool has_equal_keys(const Node& parent);

  // Calls `merge(first, later)` for each child with the key of an earlier one, and drops it. Stops if that is false.
  template <class Merge>
  bool merge_equal_keys(Id parent, Merge merge) {
    table_.reset((*this)[parent].size);
    for (Id id = take_children((*this)[parent]), next = kNoNode; id != kNoNode; id = next) {
      next = (*this)[id].next;
      const Id first = (*this)[id].kind == Kind::kGap ? id : first_with_key(id);
      if (first == id) {
        append((*this)[parent], id);
      } else if (!merge(first, id)) {
        return false;
      }
    }
    return true;
  }

  // Moves the children whose keys are indexes to the front, in ascending order, as JS does. The sort is stable.
  void sort_indexes(Node& parent);

  // The keys and indexes that lead to the node at this offset, as a JSON array. The tree is as it was written.
  void write_path(uint32_t at, Output& out) const;

 private:
  friend class TreeSink;

  Id first_with_key(Id id);
  void decode_key(Node& node);
  void resolve_duplicates(Id object);
  uint32_t stored_since(size_t offset) const;

  const uint8_t* text_ = nullptr;
  const uint8_t* text_end_ = nullptr;
  Buffer<Node> nodes_;
  size_t count_ = 0;
  Output store_;
  KeyTable table_;
  std::vector<std::pair<uint64_t, Id>> sorted_;
  std::string scratch_;

  // What the sink keeps between windows.
  struct Reading {
    Id open;       // the innermost container. Until it closes, its `next` is the one around it
    bool has_key;  // the next node has its key already
    bool as_written;
    const uint8_t* backslash;  // no key before this has one
  } reading_{};
};

}  // namespace jsonlane::reshape
