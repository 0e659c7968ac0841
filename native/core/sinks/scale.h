// Weighs the JS value that a document would become, so that one V8 cannot hold is refused before any of it is built.
// V8 answers a full heap or an overlong array by aborting the process.
#pragma once

#include <array>
#include <vector>

#include "core/scanner.h"

namespace jsonlane {

struct Limits {
  uint64_t heap_bytes;
  size_t string_length;
};

struct Scale {
  explicit Scale(Limits given) : limits(given) {}

  Limits limits;
  uint64_t bytes = 0;          // that the value keeps
  uint64_t passing_bytes = 0;  // that building its largest container takes besides
  Fault fault;                 // the first limit that was passed

  struct Container {
    uint64_t count;
    uint64_t doubles;  // which are boxed unless all its items are numbers
    bool has_others;
  };
  std::vector<Container> open{{0, 0, false}};

  // Hashes of recent strings and keys, to tell those that will be shared from new ones.
  std::array<uint32_t, 4096> strings{};
  std::array<uint32_t, 4096> keys{};
  size_t new_strings = 0;
};

// Reads the next window onto the scale, and fails the scanner if a limit is passed.
void weigh_window(Scanner& scanner, Scale& scale);

}  // namespace jsonlane
