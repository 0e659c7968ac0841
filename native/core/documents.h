// The documents of one job, and the batches of their values.
#pragma once

#include <span>

#include "core/scanner.h"
#include "core/value_tape.h"

namespace jsonlane {

// Takes a scanner through a list of ranges of its text, each of which is one valid JSON value.
class Ranges {
 public:
  Ranges() = default;

  // `bounds` is start, end, start, end…, and outlives this.
  explicit Ranges(std::span<const uint32_t> bounds) : bounds_(bounds) {}

  bool has_next() const { return !bounds_.empty(); }

  // The scanner has been started once, and supplied with the whole text.
  void start_next(Scanner& scanner);

 private:
  std::span<const uint32_t> bounds_;
};

using WindowReader = void(Scanner& scanner, ValueTape& tape);

enum class Outcome : uint32_t {
  kOneValue,   // the document ends in this batch
  kLastBatch,  // of a list
  kMore,
  kFault,  // nothing is to be built, but JS still has to learn the layouts that this batch defines
};

struct Ending {
  Outcome outcome;
  Word value;  // for kOneValue
};

// Writes a batch of the running scanner's one document, from about `most_bytes` of its text at most.
Ending fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read, size_t most_bytes);

// Writes and spills a batch of the ranges' documents, and returns whether there are more. One that breaks a rule or the
// schema is given as kFailedPlace.
bool fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read, Ranges& ranges);

}  // namespace jsonlane
