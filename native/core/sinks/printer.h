// Lays a document out as JSON.stringify does, changing only white space.
#pragma once

#include <string>

#include "core/scanner.h"

namespace jsonlane {

struct Printer {
  Printer(Buffer<uint8_t>& output, std::string_view step, uint64_t most) : out(&output), indent(step), max_size(most) {}

  // Between two documents.
  void end_document() {
    out->reserve(size + 1)[size] = '\n';
    ++size;
  }

  Buffer<uint8_t>* out;
  std::string_view indent;  // if empty, there is no white space at all
  uint64_t max_size;
  bool has_overflowed = false;  // indentation took the output past `max_size`, and was left out from there on
  size_t size = 0;              // of the output
  size_t depth = 0;
  bool is_first = true;  // nothing has been printed in the innermost container
  bool is_after_key = false;
};

// Reads the next window into the printer.
void print_window(Scanner& scanner, Printer& printer);

}  // namespace jsonlane
