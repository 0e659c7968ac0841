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

// Writes a batch of the running scanner's one document. Does not spill.
void fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read);

// Writes and spills a batch of the ranges' documents, and returns whether there are more. One that breaks a rule or the
// schema is given as kFailedPlace.
bool fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read, Ranges& ranges);

}  // namespace jsonlane
