// Cuts a text of any length, which arrives in pieces, into records.
//
// Most streams have a record on each line, so a whole line is first simply tried as one. Anything else goes through
// the grammar with a Selector, which finds where records end and what is wrong, and only then to the RecordReader.
#pragma once

#include "core/stream/record_reader.h"
#include "core/stream/selector.h"

namespace jsonlane {

enum class Framing : uint32_t {
  kAuto,    // documents one after another, with white space, record separators or one comma between
  kLines,   // one on each line that is not blank
  kSingle,  // exactly one
};

enum class OnFault : uint32_t {
  kStop,
  kSkip,
  kReport,  // skip, but give the whole line, and the fault's place
};

enum class PassEnd : uint32_t {
  kStarved,  // more text is needed
  kFull,     // the harvest is large enough; there is more in this text
  kOver,
};

// Used by one thread at a time, except for `cancel`.
class Splitter {
 public:
  struct Settings {
    Framing framing = Framing::kAuto;
    OnFault on_fault = OnFault::kStop;
    uint64_t max_bytes = 0;  // of a record, or of anything else that has to be held
    std::vector<PathStep> path;
    bool spreads_arrays = false;  // the path is `$[*]`, and it holds only for as long as the documents are arrays
    std::string indent;           // for Product::kPrinted
  };

  // Starts on a new stream, with the reader's settings as they are.
  void start(Settings settings);

  // `text` is that of the last pass from `keep_from()` on, and then whatever is new. It is shorter than 4 GiB.
  PassEnd run(std::span<const uint8_t> text, bool is_last, Harvest& harvest);

  size_t keep_from() const { return keep_from_; }

  // The place that the last pass reached for good: no later entry starts before it.
  size_t settled() const { return counted_; }
  const Position& position() const { return position_; }

  // Makes the pass that is under way end soon, with a harvest of no use. Safe on any thread.
  void cancel() { is_cancelled_ = true; }

  RecordReader reader{is_cancelled_};

 private:
  enum class Phase : uint8_t { kBetween, kDocument, kFaulted, kSkippingLine, kOver };

  // Each of these four returns false if it needs more text.
  bool find_document();
  bool continue_document();
  bool report_fault();
  bool skip_line();

  bool try_line();
  bool may_skip_line() const;
  bool is_doomed();
  void doom_open_containers(const Fault& fault);
  void open_document(Framing framing);
  bool supply_scanner();
  bool holds_too_much(size_t supplied_to) const;
  bool take_records();
  void end_document(size_t end);
  void fail(const Fault& fault);
  void add_entry(Span span, uint32_t kind, size_t node);
  size_t next_line_feed(size_t from);
  size_t held_from() const;
  void count_to(size_t offset);
  void drop(size_t count);

  std::atomic<bool> is_cancelled_ = false;
  Settings settings_;
  Scanner scanner_;
  Selector selector_;
  std::optional<Printer> printer_;

  // The pass.
  std::span<const uint8_t> text_;
  bool is_last_ = false;
  Harvest* harvest_ = nullptr;
  bool is_window_open_ = false;  // the scanner's tokens may serve the next document too
  size_t tried_to_ = 0;          // the end of the last line that was not a record
  size_t printed_whole_ = 0;     // the size of the output after the last whole document

  Phase phase_ = Phase::kOver;
  Framing framing_ = Framing::kAuto;  // of this document
  size_t at_ = 0;                     // where the document starts, or where to look for the next
  Span no_feed_{};                    // has no line feed in it
  size_t bare_to_ = 0;                // a long number is known to go on to here
  size_t glance_ = 0;                 // if less than a window, the most of the document that the scanner gets next
  size_t keep_from_ = 0;
  SyntaxFault fault_;
  std::vector<size_t> doomed_;  // where containers start that are known to run into a fault, the nearest last

  Position position_;
  size_t counted_ = 0;

  bool has_document_ = false;
  bool may_take_comma_ = false;
  bool is_after_comma_ = false;
  bool is_on_new_line_ = true;
  bool are_lines_ = true;  // each document so far stood on a line of its own
};

}  // namespace jsonlane
