// Keeps batches of the value tape until JS is ready for them. It is plain memory, so any thread can fill it.
#pragma once

#include <span>
#include <vector>

#include "core/value_tape.h"

namespace jsonlane {

class Freezer {
 public:
  size_t size() const { return batches_.size(); }
  void clear();

  // Copies the tape's batch, which has ended.
  void freeze(const ValueTape& tape);

  // Copies a batch into `memory`. Its slots point into the text, and into this.
  Batch thaw(size_t index, TapeMemory& memory);

 private:
  struct Part {
    size_t offset;
    size_t size;  // in bytes
  };
  struct Frozen {
    Part doubles, slots, words;
    Part keys;  // of the slots that were in the layout tree, end to end
    size_t place_count;
  };

  Part append(const void* data, size_t size);

  std::vector<Frozen> batches_;
  Buffer<uint8_t> bytes_;
  size_t used_ = 0;
};

}  // namespace jsonlane
