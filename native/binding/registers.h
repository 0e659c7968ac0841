// The memory that JS and the engine share, for what would be slow to pass as arguments and results.
// src/native/memory.ts mirrors it.
#pragma once

#include "core/documents.h"

namespace jsonlane {

enum class InputKind : uint32_t {
  kBytes,       // the first argument is a Uint8Array
  kString,      // it is a string
  kEncoded,     // the string has been encoded already; the engine has it
  kKeptString,  // a Uint8Array of what the engine once made of a string
};

enum Flag : uint32_t {
  kStrict = 1,
  kForbidDuplicateKeys = 2,
  kForbidPrototypeKeys = 4,
  kForbidUnsafeIntegers = 8,
  kUnsafeAsBigInt = 16,
  kUnsafeAsString = 32,
  kFirstKeyWins = 64,
  kWithSchema = 128,  // the one last set
  kInRanges = 256,    // the documents are the ranges last set, and not [start, end)
  kReadAhead = 512,   // a second thread may help
};

// Which sink writes the value tape.
enum class Reading : uint32_t { kValues, kNumberTexts, kGivenNumbers, kSources };

struct Registers {
  // Set by JS.
  InputKind input;
  uint32_t mark;   // the length of the byte-order mark
  uint32_t start;  // of the document. If it is not the whole text, it is a valid value
  uint32_t end;
  uint32_t kernel;
  uint32_t flags;
  uint32_t max_depth;
  Reading reading;

  // Set by the engine, for each batch.
  Outcome outcome;
  Word result;
  uint32_t word_count;
  uint32_t place_count;
  uint32_t narrow_count;  // these three are of notes
  uint32_t wide_count;
  uint32_t made_count;
  uint32_t text_size;  // after indexNodes
};

inline ScanOptions scan_options_of(const Registers& registers) {
  const uint32_t flags = registers.flags;
  return {
      .max_depth = registers.max_depth,
      .check_utf8 = registers.input == InputKind::kBytes || (flags & kStrict) != 0,
      .forbid_lone_surrogates = (flags & kStrict) != 0,
      .forbid_duplicate_keys = (flags & kForbidDuplicateKeys) != 0,
      .forbid_prototype_keys = (flags & kForbidPrototypeKeys) != 0,
      .forbid_unsafe_integers = (flags & kForbidUnsafeIntegers) != 0,
      .has_schema = (flags & kWithSchema) != 0,
      .first_key_wins = (flags & kFirstKeyWins) != 0,
  };
}

inline BigInts big_ints_of(const Registers& registers) {
  if ((registers.flags & kUnsafeAsBigInt) != 0) return BigInts::kBigInt;
  return (registers.flags & kUnsafeAsString) != 0 ? BigInts::kString : BigInts::kDouble;
}

struct SharedMemory {
  Registers registers;
  TapeMemory tape;
};

}  // namespace jsonlane
