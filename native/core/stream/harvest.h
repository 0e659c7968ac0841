// What one pass over a stream's text yields. It is plain memory, so any thread can fill it.
// src/native/splitter.ts reads it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/fault.h"
#include "core/node_tape.h"
#include "core/position.h"
#include "core/value_tape.h"

namespace jsonlane {

enum EntryKind : uint32_t {
  kGoodRecord,
  kRefusedRecord,  // valid JSON that breaks a rule, the schema or a limit of JS values. Nothing was made of it
  kFirstFault,     // plus the index of a syntax fault
};

// A record, or the text that a syntax fault spoiled. Offsets are in the pass's text.
struct Entry {
  uint32_t start;
  uint32_t end;
  uint32_t kind;
  uint32_t node;  // its first word in the node tape
  double line;
  double column;
};

struct SyntaxFault {
  Fault fault;
  Position position;
  std::u16string pointer;
  size_t context_end;  // how far a message may look: the same for every chunking
  bool is_skipped;
};

// A batch of the value tape, put aside. Each part is at an offset in the harvest's own memory.
struct FrozenBatch {
  struct Part {
    size_t offset;
    size_t size;  // in bytes
  };
  Part doubles, slots, words;
  Part keys;  // of the slots that were in the layout tree, end to end
  size_t place_count;
};

struct Harvest {
  void clear();

  // Copies the tape's batch, which has been spilled.
  void freeze(const ValueTape& tape);

  // Copies a batch into `memory`, and returns its slots. They point into the pass's text, and into this.
  std::span<const Slot> thaw(const FrozenBatch& batch, TapeMemory& memory);

  std::vector<Entry> entries;
  std::vector<SyntaxFault> faults;
  std::vector<FrozenBatch> batches;
  NodeTape nodes;
  Buffer<uint8_t> printed;
  size_t printed_size = 0;
  uint64_t heaviest = 0;  // the bytes of the largest value among the records that were weighed

 private:
  FrozenBatch::Part append(const void* data, size_t size);

  Buffer<uint8_t> frozen_;
  size_t frozen_size_ = 0;
};

}  // namespace jsonlane
