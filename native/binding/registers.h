// The memory that JS and the engine share, for what would be slow to pass as arguments and results.
// src/native/memory.ts mirrors it.
#pragma once

#include "core/value_tape.h"

namespace jsonlane {

enum class InputKind : uint32_t {
  kBytes,    // the first argument is a Uint8Array
  kString,   // it is a string
  kEncoded,  // the string has been encoded already; the engine has it
};

enum Flag : uint32_t {
  kStrict = 1,
  kForbidDuplicateKeys = 2,
  kForbidPrototypeKeys = 4,
  kForbidUnsafeIntegers = 8,
  kUnsafeAsBigInt = 16,
  kUnsafeAsString = 32,
};

// Which sink writes the value tape.
enum class Reading : uint32_t { kValues, kNumberTexts, kGivenNumbers, kSources };

enum class Outcome : uint32_t {
  kOneValue,  // the document is `result`
  kLastBatch,
  kMore,
  kFault,
};

struct Registers {
  // Set by JS.
  InputKind input;
  uint32_t start;  // bytes to skip: a byte-order mark
  uint32_t kernel;
  uint32_t flags;
  uint32_t max_depth;
  Reading reading;

  // Set by the engine, for each batch.
  Outcome outcome;
  Word result;
  uint32_t slot_count;
  uint32_t note_count;
  uint32_t command_words;
};

struct SharedMemory {
  Registers registers;
  TapeMemory tape;
};

}  // namespace jsonlane
