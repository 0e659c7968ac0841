// Flattens, unflattens or cleans one document at a time, from text to text.
#pragma once

#include <span>

#include "core/reshape/arranger.h"
#include "core/reshape/flattener.h"

namespace jsonlane::reshape {

// Used by one thread at a time. Its memory grows to fit the largest document that it has had.
class Reshaper {
 public:
  void configure(Plan plan);

  // Appends the result to `out`; or leaves that as it was, sets `refusal` and returns false. The text is shorter than
  // 4 GiB, and `host` may be null.
  bool run(std::span<const uint8_t> text, IndexFunction* index, const ScanOptions& options, Host* host, Output& out);

  // After a refusal of a valid text, which is still there: `[path, other path, key]` as JSON.
  void explain(Output& out);

  Refusal refusal;

 private:
  bool print(Output& out);

  Plan plan_;
  FlatKeys keys_;
  Scanner scanner_;
  Tree tree_;
  Rewriter rewriter_{plan_, tree_, refusal};
  Arranger arranger_{plan_, keys_, tree_, rewriter_, refusal};
  Flattener flattener_{plan_, keys_, tree_, refusal};
  std::vector<Id> open_;
};

}  // namespace jsonlane::reshape
