// Follows the keys and indexes that lead to where the grammar is, for the pointer in an error.
#pragma once

#include <string>
#include <vector>

#include "core/scanner.h"

namespace jsonlane {

struct Trail {
  struct Step {
    bool is_object;
    size_t index;      // of the item being read
    size_t key_begin;  // offsets of the last key's text
    size_t key_end;
  };

  // The RFC 6901 pointer to the value that is being read in `state`, or else to the container around that place.
  // Where the keys on the way pass a megabyte, it stops at the container before them.
  std::u16string pointer(const uint8_t* text, State state) const;

  std::vector<Step> steps;
};

// Reads the next window into the trail.
void follow_window(Scanner& scanner, Trail& trail);

}  // namespace jsonlane
