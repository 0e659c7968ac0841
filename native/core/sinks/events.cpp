#include "core/sinks/events.h"

#include "core/sinks/portable.h"

namespace jsonlane {
namespace {

constexpr ptrdiff_t kEscapeBytes = 6;

// Where the first piece of a long string ends: not inside a character or an escape, nor after a high surrogate.
const uint8_t* end_of_piece(const uint8_t* begin, const uint8_t* end) {
  const uint8_t* cut = begin + kLongestPiece;
  for (int back = 0; back < 3 && is_continuation(*cut); ++back) --cut;
  const uint8_t* after_high = nullptr;
  for (const uint8_t* p = std::find(begin, cut, '\\'); p < cut; p = std::find(p, cut, '\\')) {
    const uint8_t* const escape = p;
    const char16_t unit = read_escape(p, end);
    if (p > cut) {
      cut = escape;
      break;
    }
    if (is_high_surrogate(unit)) after_high = p;
  }
  if (cut == after_high) return cut - kEscapeBytes;
  const bool is_after_raw_high = cut[-3] == 0xED && (cut[-2] & 0xF0) == 0xA0;
  return is_after_raw_high ? cut - 3 : cut;
}

class EventSink {
 public:
  EventSink(const Scanner& scanner, EventList& list)
      : list_(list), limit_(scanner.text + scanner.size), out_(list.end) {}

  void pause() { list_.end = out_; }

  void open_object(const uint8_t* /*at*/) { add(Event::kObjectStart); }
  void close_object(const uint8_t* /*at*/) { add(Event::kObjectEnd); }
  void open_array(const uint8_t* /*at*/) { add(Event::kArrayStart); }
  void close_array(const uint8_t* /*at*/) { add(Event::kArrayEnd); }

  JSONLANE_INLINE void key(const uint8_t* begin, const uint8_t* end) { add(Event::kKey, slot_of(begin, end)); }

  JSONLANE_INLINE void string(const uint8_t* begin, const uint8_t* end) {
    begin = add_pieces(begin, end);
    add(Event::kString, list_.wants_strings ? slot_of(begin, end) : 0);
  }

  JSONLANE_INLINE void number(const Number& number) {
    add(Event::kNumber, list_.wants_numbers ? slot_of(number.begin, number.end) : 0);
  }

  void literal(Literal literal, const uint8_t* /*at*/) {
    add(literal == Literal::kNull ? Event::kNull : literal == Literal::kFalse ? Event::kFalse : Event::kTrue);
  }

  // Adds every piece that more text follows, and returns where the rest begins.
  JSONLANE_INLINE const uint8_t* add_pieces(const uint8_t* begin, const uint8_t* end) {
    while (JSONLANE_UNLIKELY(distance(begin, end) > kLongestPiece)) {
      const uint8_t* const cut = end_of_piece(begin, end);
      if (list_.wants_strings) add(Event::kPiece, slot_of(begin, cut));
      begin = cut;
    }
    return begin;
  }

 private:
  JSONLANE_INLINE Word slot_of(const uint8_t* begin, const uint8_t* end) {
    return list_.tape.add_string(begin, distance(begin, end), limit_) >> 2;
  }

  JSONLANE_INLINE void add(Event event, Word slot = 0) { *out_++ = slot << 4 | static_cast<Word>(event); }

  EventList& list_;
  const uint8_t* const limit_;
  Word* out_;
};

// Lists the pieces of the string that the scanner stopped in, as far as that is known to be valid.
void read_open_string(Scanner& scanner, EventList& list) {
  const bool has_failed = scanner.status == Status::kFailed;
  const size_t valid_to = has_failed ? std::min(scanner.fault.offset, scanner.checked_to) : scanner.cursor;
  if (valid_to <= scanner.string_start + kLongestPiece) return;
  const uint8_t* const begin = scanner.text + scanner.string_start;
  const uint8_t* end = scanner.text + valid_to;
  if (scanner.options.forbid_lone_surrogates) {
    // The grammar looks for these when a string ends, by when the pieces are gone. The last may yet get its other half.
    const uint8_t* const lone = first_lone_surrogate(begin, end);
    if (!has_failed && end - lone > kEscapeBytes) scanner.fail(Problem::kLoneSurrogate, distance(scanner.text, lone));
    end = lone;
  }
  EventSink sink(scanner, list);
  scanner.string_start = distance(scanner.text, sink.add_pieces(begin, end));
  sink.pause();
}

}  // namespace

void read_events(Scanner& scanner, EventList& list) {
  // A piece is longer than a window, so only a string that began in an earlier one can have any.
  static_assert(kLongestPiece > kWindowSize);
  const bool was_in_string = scanner.state == State::kRestOfString;
  const Word* const first = list.end;
  portable::read_window<EventSink>(scanner, list);
  const bool is_same_string = was_in_string && list.end == first;
  if (scanner.state == State::kRestOfString && is_same_string) read_open_string(scanner, list);
}

}  // namespace jsonlane
