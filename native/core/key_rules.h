// The optional rules about keys: no duplicates, and nothing that reaches a prototype.
#pragma once

#include <string>
#include <vector>

#include "core/fault.h"

namespace jsonlane {

// Follows the objects of one document. It copies the keys it needs, so the text may move between calls.
class KeyRules {
 public:
  void reset(bool forbid_duplicates, bool forbid_prototypes);

  // `is_member`: the object is the value of the key last seen, and not an array's item or the document.
  JSONLANE_INLINE void open_object(bool is_member) {
    objects_.push_back({keys_.size(), is_member && after_constructor_});
  }

  JSONLANE_INLINE void close_object() {
    if (keys_.size() > objects_.back().first_key) drop_keys();
    objects_.pop_back();
  }

  // Takes the text between the key's quotes.
  JSONLANE_INLINE Problem check_key(const uint8_t* begin, const uint8_t* end) {
    after_constructor_ = false;
    const bool is_watched = forbid_prototypes_ && may_be_watched(begin, distance(begin, end));
    return is_watched || forbid_duplicates_ ? check_name(begin, end) : Problem::kNone;
  }

 private:
  struct Object {
    size_t first_key;
    bool is_constructor;
  };

  // The keys of all open objects form one chained hash table. Keys leave in the reverse of the order they came, so
  // the one that leaves is always first in its chain.
  struct Key {
    uint64_t hash;
    size_t offset;  // in `names_`
    size_t size;
    size_t next;  // index + 1, or 0
  };

  // No spelling of a watched key is shorter than `__proto__`, or longer than `constructor` all in \u escapes. Each
  // starts with two of its letters, or has an escape there.
  static JSONLANE_INLINE bool may_be_watched(const uint8_t* key, size_t size) {
    if (size < 9 || size > 66) return false;
    const std::string_view start(reinterpret_cast<const char*>(key), 2);
    return start == "__" || start == "co" || start == "pr" || key[0] == '\\' || key[1] == '\\';
  }

  Problem check_name(const uint8_t* begin, const uint8_t* end);
  void drop_keys();
  bool add_key(std::string_view name);
  void link(size_t index);

  bool forbid_duplicates_ = false;
  bool forbid_prototypes_ = false;
  bool after_constructor_ = false;
  std::vector<Object> objects_;
  std::vector<Key> keys_;
  std::vector<size_t> chains_;
  std::string names_;
  std::string scratch_;
};

}  // namespace jsonlane
