// A text that arrives in chunks gives what it gives whole: the same records or events, and the same faults.
#include <array>

#include "core/sinks/events.h"
#include "core/stream/splitter.h"
#include "tape.h"

namespace jsonlane::fuzz {
namespace {

// Where the chunks end. Three sizes take turns; a long text has a large chunk now and then, or it would take too long.
std::vector<size_t> choose_cuts(Trial& trial) {
  const size_t size = trial.text().size();
  const std::array<size_t, 3> sizes = {1 + trial.choose(8), trial.choose(32), trial.choose(256)};
  const size_t kinds = 1 + trial.choose(3);
  std::vector<size_t> cuts;
  for (size_t at = 0; at < size;) {
    const bool leaps = cuts.size() % 8 == 7 && size - at > 512;
    at = std::min(size, at + (leaps ? (size - at) / 2 : sizes[cuts.size() % kinds]));
    cuts.push_back(at);
  }
  // The end is known with the last chunk, or only after it.
  if (trial.flip() || cuts.empty()) cuts.push_back(size);
  return cuts;
}

struct Stream {
  RecordReader::Settings reader;
  Splitter::Settings splitter;
};

std::vector<PathStep> choose_path(Trial& trial) {
  const std::array<PathStep, 4> steps = {{
      {PathStep::Kind::kAny, 0, {}},
      {PathStep::Kind::kName, 0, "a"},
      {PathStep::Kind::kIndex, 1, {}},
      {PathStep::Kind::kName, 0, "b"},
  }};
  const size_t bits = trial.choose(256);
  std::vector<PathStep> path;
  for (size_t i = 0; i + 1 < (bits >> 6); ++i) path.push_back(steps[bits >> (2 * i) & 3]);
  return path;
}

// Outside a record, a token or a line's white space counts against the limit only while it waits for the next chunk.
bool may_hold_too_much(const Stream& stream, Bytes text) {
  if (text.size() <= stream.splitter.max_bytes + kWindowSize) return false;
  return stream.reader.product >= Product::kNothing || !stream.splitter.path.empty() ||
         stream.splitter.framing != Framing::kAuto || stream.splitter.on_fault != OnFault::kStop;
}

// Only what src/stream can ask for.
Stream choose_stream(Trial& trial, const ScanOptions& options) {
  constexpr uint64_t kMaxBytes[] = {1 << 30, 1 << 30, 12, 300, kWindowSize + 10};
  Stream stream;
  stream.reader.scan = options;
  stream.reader.product = static_cast<Product>(trial.choose(5));
  stream.splitter.framing = static_cast<Framing>(trial.choose(3));
  stream.splitter.max_bytes = kMaxBytes[trial.choose(std::size(kMaxBytes))];
  stream.splitter.indent = " ";
  if (stream.reader.product >= Product::kNothing) return stream;
  stream.splitter.on_fault = static_cast<OnFault>(trial.choose(3));
  stream.splitter.path = choose_path(trial);
  stream.reader.scan.has_schema = trial.choose(4) == 3 && stream.reader.product == Product::kValues;
  return stream;
}

// Offsets are counted from the stream's start, which is `base` before the pass's text.
void add_entries(Transcript& out, const Harvest& harvest, const Stream& stream, Bytes text, size_t base) {
  for (const Entry& entry : harvest.entries) {
    require(entry.start <= entry.end && entry.end <= text.size(), "an entry is in the text");
    out.add(std::min<uint32_t>(entry.kind, kFirstFault), base + entry.start, entry.line, entry.column);
    if (entry.kind < kFirstFault || stream.splitter.on_fault == OnFault::kReport) out.add(base + entry.end);
    if (entry.kind == kGoodRecord && stream.reader.product == Product::kNodes) {
      require(harvest.nodes.words.data()[entry.node] == entry.start, "a record's first node is where it starts");
    }
    if (entry.kind < kFirstFault) continue;
    const SyntaxFault& found = harvest.faults.at(entry.kind - kFirstFault);
    out.add(found.fault.problem, found.fault.state, base + found.fault.offset, base + found.context_end);
    out.add(found.position.line, found.position.column, found.is_skipped);
    out.add_all(found.pointer.data(), found.pointer.size());
  }
}

Transcript split(const Trial& trial, const Stream& stream, const std::vector<size_t>& cuts, size_t schema) {
  static Splitter splitter;
  static Harvest harvest;
  splitter.reader.settings = stream.reader;
  if (stream.reader.scan.has_schema) splitter.reader.scanner.schema.load(schema_program(schema));
  splitter.start(stream.splitter);
  Transcript out;
  std::string printed;
  size_t base = 0;
  bool has_fault = false;
  PassEnd end = PassEnd::kStarved;
  for (size_t i = 0; i < cuts.size() && end != PassEnd::kOver; ++i) {
    do {
      const Bytes text = trial.fenced(trial.text().subspan(base, cuts[i] - base));
      end = splitter.run(text, i + 1 == cuts.size(), harvest);
      add_entries(out, harvest, stream, text, base);
      // Batches end where passes do, so they cannot be compared. Their strings must still be readable.
      Transcript unused;
      add_batches(unused, *stream.reader.kernel, harvest.batches, text);
      has_fault = has_fault || !harvest.faults.empty();
      printed.append(harvest.printed.data(), harvest.printed.data() + harvest.printed_size);
      require(splitter.keep_from() <= text.size(), "what is kept is in the text");
      base += splitter.keep_from();
    } while (end == PassEnd::kFull);
  }
  require(end == PassEnd::kOver, "a stream is over when its text is");
  // What was printed of a document before its fault has already gone out.
  if (!has_fault) out.add_all(printed.data(), printed.size());
  return out;
}

// As SaxParser does, this drops the text that the scanner has no more use for.
Transcript list_events(const Trial& trial, const Kernel& kernel, const ScanOptions& options,
                       const std::vector<size_t>& cuts) {
  static Scanner scanner;
  static std::vector<Word> events(kMaxEvents);
  ValueTape& tape = fresh_tape();
  Transcript out;
  size_t base = 0;
  scanner.start(kernel.index, options, 0);
  for (size_t i = 0; i < cuts.size() && scanner.status != Status::kFailed; ++i) {
    const bool is_in_string = scanner.state == State::kRestOfKey || scanner.state == State::kRestOfString;
    const size_t used = is_in_string ? scanner.string_start : scanner.cursor;
    base += used;
    scanner.cursor -= used;
    scanner.string_start = 0;
    const Bytes text = trial.fenced(trial.text().subspan(base, cuts[i] - base));
    const uint8_t* const limit = text.data() + text.size();
    scanner.supply(text.data(), text.size(), i + 1 == cuts.size());
    while (scanner.running()) {
      tape.begin_batch();
      EventList list = {tape, events.data(), true, true};
      read_events(scanner, list);
      for (const Word word : std::span(events.data(), list.end)) {
        out.add(static_cast<uint8_t>(word & 15));
        if (word >> 4 != 0) add_slot(out, kernel, tape.slots[(word >> 4) - kFirstPlace], limit);
      }
    }
  }
  out.add(scanner.status);
  if (scanner.status == Status::kFailed)
    out.add(scanner.fault.problem, scanner.fault.state, base + scanner.fault.offset);
  return out;
}

void run(Trial& trial) {
  ScanOptions options = trial.choose_options();
  const bool is_sax = trial.choose(4) == 0;
  const Kernel& kernel = *kernels()[trial.choose(kernels().size())];
  const std::vector<size_t> whole = {trial.text().size()};
  const std::vector<size_t> cuts = choose_cuts(trial);
  if (is_sax) {
    options.forbid_duplicate_keys = options.forbid_prototype_keys = options.forbid_unsafe_integers = false;
    const Transcript expected = list_events(trial, kernel, options, whole);
    return require_same(expected, list_events(trial, kernel, options, cuts), trial, "chunks give the same events");
  }
  Stream stream = choose_stream(trial, options);
  stream.reader.kernel = &kernel;
  const size_t schema = trial.choose(256);
  const Transcript expected = split(trial, stream, whole, schema);
  const Transcript found = split(trial, stream, cuts, schema);
  if (!may_hold_too_much(stream, trial.text())) require_same(expected, found, trial, "chunks give the same records");
}

}  // namespace
}  // namespace jsonlane::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
  jsonlane::fuzz::Trial trial({data, size});
  jsonlane::fuzz::run(trial);
  return 0;
}
