// The less usual readings, mostly for `parseNumber` and `reviver`, which need text as it was written.
#pragma once

#include "core/scanner.h"
#include "core/value_tape.h"

namespace jsonlane {

// Each of these three reads the next window into the tape.

// Only the numbers, each as a document of its own that is its text.
void read_number_texts(Scanner& scanner, ValueTape& tape);

// The document, with a kGiven slot for each number.
void read_with_given_numbers(Scanner& scanner, ValueTape& tape);

// The document, with each string, number and literal replaced by its text.
void read_sources(Scanner& scanner, ValueTape& tape);

// Reads the next window through the scanner's schema, and keeps nothing.
void check_typed_window(Scanner& scanner);

}  // namespace jsonlane
