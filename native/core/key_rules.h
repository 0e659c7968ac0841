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
  void open_object(bool is_member);
  void close_object();

  // Takes the text between the key's quotes.
  Problem check_key(const uint8_t* begin, const uint8_t* end);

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
