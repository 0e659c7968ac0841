// What went wrong, and where. src/errors/ turns this into words; src/native/fault.ts mirrors the enums.
#pragma once

#include "core/base.h"

namespace jsonlane {

// What the grammar expects next.
enum class State : uint8_t {
  kDocument,
  kFirstItem,  // or `]`
  kItem,
  kAfterItem,
  kFirstKey,  // or `}`
  kKey,
  kRestOfKey,
  kColon,
  kMember,
  kAfterMember,
  kRestOfString,
  kEnd,
};

enum class Problem : uint8_t {
  kNone,
  kEarlyEnd,
  kToken,
  kNumber,
  kControl,
  kEscape,
  kUtf8,
  kLoneSurrogate,
  kDepth,
  kDuplicateKey,
  kForbiddenKey,
  kUnsafeInteger,
  kLongString,
  kLongArray,
  kLargeObject,
  kLongInteger,
  kHeap,
  kLongTape,
  kMismatch,
  kMissingField,
  kLongRecord,
};

struct Fault {
  Problem problem = Problem::kNone;
  State state = State::kDocument;
  size_t offset = 0;
  size_t read_to = 0;   // how far the grammar got: past the key for a key's fault, else `offset`
  uint32_t detail = 0;  // what a mismatched type accepts, or the place of a missing field in the schema's program
};

}  // namespace jsonlane
