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
  uint64_t source_bytes;  // for each value, if a reviver is to get its source; else 0
  uint64_t number_bytes;  // for each number, beside its text; 0 if numbers do not reach JS as text
  bool keeps_big_ints;    // unsafe integers become bigints or strings
};

struct Scale {
  explicit Scale(Limits given) : limits(given) {}

  uint64_t weight() const { return bytes + passing_bytes; }

  Limits limits;
  uint64_t bytes = 0;          // that the value keeps
  uint64_t passing_bytes = 0;  // that building its largest container takes besides
  Fault fault;                 // the first limit that was passed

  struct Container {
    uint64_t count = 0;
    uint64_t doubles = 0;  // which are boxed unless all its items are numbers
    bool has_others = false;
    uint64_t layout = 0;   // a hash of its named keys, in their order
    uint64_t indexes = 0;  // keys that are array indexes
    uint64_t greatest_index = 0;
  };
  std::vector<Container> open = std::vector<Container>(1);

  // Hashes of recent strings, keys and layouts, to tell those that will be shared from new ones.
  std::array<uint32_t, 4096> strings{};
  std::array<uint32_t, 4096> keys{};
  std::array<uint32_t, 65536> layouts{};
  size_t batch_load = 0;  // how full the batch is, as bytes of kBatchBytes
};

// Reads the next window onto the scale, and fails the scanner if a limit is passed.
void weigh_window(Scanner& scanner, Scale& scale);

}  // namespace jsonlane
