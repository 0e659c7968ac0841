#include "core/documents.h"

namespace jsonlane {

void Ranges::start_next(Scanner& scanner) {
  scanner.size = std::min<size_t>(bounds_[1], scanner.reach);
  scanner.restart(std::min<size_t>(bounds_[0], scanner.size));
  bounds_ = bounds_.subspan(2);
}

Ending fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read, size_t most_bytes) {
  const size_t stop = scanner.cursor + most_bytes;
  tape.begin_batch();
  while (scanner.running() && !tape.is_full() && scanner.cursor < stop) read(scanner, tape);
  // Only white space may follow a whole value, which has to stay pending.
  while (scanner.running() && scanner.state == State::kEnd) read(scanner, tape);
  if (scanner.status == Status::kDone) return {Outcome::kOneValue, tape.pending[0]};
  if (scanner.running()) {
    tape.spill();
    return {Outcome::kMore, 0};
  }
  tape.keep_only_layouts();
  return {Outcome::kFault, 0};
}

bool fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read, Ranges& ranges) {
  tape.begin_batch();
  for (size_t bytes = 0; bytes < kBatchBytes && !tape.is_full();) {
    if (!scanner.running()) {
      if (!ranges.has_next()) break;
      ranges.start_next(scanner);
      tape.begin_document();
    }
    const size_t from = scanner.cursor;
    read(scanner, tape);
    bytes += scanner.window_end - from;
    if (scanner.status == Status::kFailed) {
      tape.abandon_document();
      *tape.cursor.top++ = make_word(kPlace, kFailedPlace);
    }
  }
  tape.spill();
  return scanner.running() || ranges.has_next();
}

}  // namespace jsonlane
