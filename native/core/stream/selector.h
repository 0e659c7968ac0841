// Follows a document as it goes by, and finds the values at a path without holding anything else.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/sinks/printer.h"
#include "core/sinks/trail.h"

namespace jsonlane {

struct PathStep {
  enum class Kind : uint8_t { kAny, kName, kIndex };
  Kind kind;
  uint64_t index;
  std::string name;  // UTF-8
};

struct Span {
  size_t start;
  size_t end;
};

struct Selector {
  void start_document();

  // Whether the next value is on the path, and whether it is a record: the path's end.
  bool is_on_path() const;
  bool is_at_record() const { return selects && is_on_path() && trail.steps.size() == path.size(); }

  bool selects = true;
  std::vector<PathStep> path;
  Printer* printer = nullptr;  // if set, gets the whole document

  Trail trail;
  size_t path_depth = 0;  // how many of the open containers are on the way to records
  bool key_matches = false;
  std::optional<size_t> record_start;  // of an open container that is a record
  std::vector<Span> found;
  size_t value_end = 0;  // of the last value
  std::string scratch;
};

// Reads the tokens of the scanner's open window into the selector.
void select_in_tokens(Scanner& scanner, Selector& selector);

}  // namespace jsonlane
