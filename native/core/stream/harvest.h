// What one pass over a stream's text yields. It is plain memory, so any thread can fill it.
// src/native/splitter.ts reads it.
#pragma once

#include <string>
#include <vector>

#include "core/fault.h"
#include "core/freezer.h"
#include "core/node_tape.h"
#include "core/position.h"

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

struct Harvest {
  void clear();

  std::vector<Entry> entries;
  std::vector<SyntaxFault> faults;
  Freezer batches;
  NodeTape nodes;
  Buffer<uint8_t> printed;
  size_t printed_size = 0;
  uint64_t heaviest = 0;  // the bytes of the largest value among the records that were weighed
};

}  // namespace jsonlane
