#include "core/documents.h"

namespace jsonlane {

void Ranges::start_next(Scanner& scanner) {
  scanner.size = std::min<size_t>(bounds_[1], scanner.reach);
  scanner.restart(std::min<size_t>(bounds_[0], scanner.size));
  bounds_ = bounds_.subspan(2);
}

void fill_batch(Scanner& scanner, ValueTape& tape, WindowReader* read) {
  const size_t stop = scanner.cursor + kBatchBytes;
  tape.begin_batch();
  while (scanner.running() && !tape.is_full() && scanner.cursor < stop) read(scanner, tape);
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
