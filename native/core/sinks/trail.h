// Follows the keys and indexes that lead to where the grammar is, for the pointer in an error.
#pragma once

#include <string>
#include <vector>

#include "core/scanner.h"

namespace jsonlane {

struct Trail {
  struct Step {
    bool is_object;
    bool is_key_copied = false;
    size_t index = 0;      // of the item being read
    size_t key_begin = 0;  // offsets of the last key's text
    size_t key_end = 0;
  };

  void open(bool is_object) { steps.push_back({is_object}); }

  void close() {
    steps.pop_back();
    end_value();
  }

  void set_key(size_t begin, size_t end) { steps.back() = {true, false, 0, begin, end}; }

  void end_value() {
    if (!steps.empty()) ++steps.back().index;
  }

  // Makes the trail independent of the text read so far.
  void copy_keys(const uint8_t* text);

  // The RFC 6901 pointer to the value that is being read in `state`, or else to the container around that place.
  // Where the keys on the way pass a megabyte, it stops at the container before them.
  std::u16string pointer(const uint8_t* text, State state) const;

  std::vector<Step> steps;
  std::vector<std::u16string> copied_keys;  // by step
};

// Reads the next window into the trail.
void follow_window(Scanner& scanner, Trail& trail);

}  // namespace jsonlane
