// What a reshaping is to do, and why it may refuse. src/native/reshaper.ts mirrors the enums.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base.h"

namespace jsonlane::reshape {

enum class Mode : uint32_t { kFlatten, kUnflatten, kClean };
enum class Collisions : uint32_t { kError, kCollect, kLast };

enum Switch : uint32_t {
  kEscapeKeys = 1 << 0,
  kLowercaseKeys = 1 << 1,
  kRemoveNulls = 1 << 2,
  kRemoveEmptyStrings = 1 << 3,
  kRemoveEmptyObjects = 1 << 4,
  kRemoveEmptyArrays = 1 << 5,
  kConvertDates = 1 << 6,
  kConvertNulls = 1 << 7,
  kConvertBooleans = 1 << 8,
  kConvertNumbers = 1 << 9,
  kDecimalPoint = 1 << 10,
  kDecimalComma = 1 << 11,
  kHostRenames = 1 << 12,  // these two: the replacements are the Host's, and not in the plan
  kHostReplaces = 1 << 13,

  kAnyRemoval = kRemoveNulls | kRemoveEmptyStrings | kRemoveEmptyObjects | kRemoveEmptyArrays,
  kAnyConversion = kConvertDates | kConvertNulls | kConvertBooleans | kConvertNumbers,
};

// Both are UTF-8.
struct Replacement {
  std::string pattern;
  std::string text;
};

struct Plan {
  bool has(uint32_t any) const { return (switches & any) != 0; }
  bool changes_keys() const { return has(kLowercaseKeys | kHostRenames) || !key_replacements.empty(); }
  bool changes_values() const { return has(kAnyConversion | kHostReplaces) || !value_replacements.empty(); }

  Mode mode = Mode::kClean;
  Collisions collisions = Collisions::kError;
  uint32_t switches = 0;
  uint32_t max_array_index = 0;
  std::string separator = ".";  // UTF-8, and never empty
  std::vector<Replacement> key_replacements;
  std::vector<Replacement> value_replacements;
};

// Does what has to follow the rules of JS: regular expressions, and lower case outside ASCII.
class Host {
 public:
  virtual ~Host() = default;

  // Applies all the options for a key, or the replacements for a value. Both texts are WTF-8.
  virtual void rewrite(bool is_key, std::string_view text, std::string& result) = 0;
};

enum class Objection : uint32_t {
  kNone,
  kSyntax,
  kNeedsHost,
  kCollision,
  kValueAndParent,
  kFarIndex,
  kManyGaps,
  kDepth,
  kGrowth,
};

struct Refusal {
  // Returns false, for the caller to return.
  bool raise(Objection why, uint32_t where = 0, uint32_t other = 0) {
    objection = why;
    at = where;
    other_at = other;
    return false;
  }

  Objection objection = Objection::kNone;
  uint32_t at = 0;  // the offset of a member's key, or of an item
  uint32_t other_at = 0;
  std::string key;  // what two keys became, as a JSON string
};

}  // namespace jsonlane::reshape
