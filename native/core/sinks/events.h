// The sink behind SaxParser: a word for each event. src/native/events.ts is its other half.
#pragma once

#include "core/scanner.h"
#include "core/value_tape.h"

namespace jsonlane {

// A word is slot << 4 | Event. The slot holds the text of a key, a string, a piece or a number.
enum class Event : Word {
  kObjectStart,
  kObjectEnd,
  kArrayStart,
  kArrayEnd,
  kKey,
  kString,  // all of one, or its last piece
  kPiece,
  kNumber,
  kNull,
  kFalse,
  kTrue,
};

// A string that takes more bytes than this is cut into pieces, at places that do not depend on how the text arrives.
inline constexpr size_t kLongestPiece = size_t{1} << 16;

// A window has fewer tokens than this, by more than the pieces that it can complete.
inline constexpr size_t kMaxEvents = Tokens::kCapacity;

struct EventList {
  ValueTape& tape;  // only its slots are used
  Word* end;        // with room for kMaxEvents
  bool wants_strings;
  bool wants_numbers;
};

// Reads the next window into the list. In a string, `scanner.string_start` moves past the pieces that were listed.
void read_events(Scanner& scanner, EventList& list);

}  // namespace jsonlane
